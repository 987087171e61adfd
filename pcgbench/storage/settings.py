"""Reading settings from YAML, and checking them against a dataclass."""

import re
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar, cast

from omegaconf import OmegaConf
from omegaconf.errors import ConfigKeyError, MissingMandatoryValue, OmegaConfBaseException

from pcgbench.errors import PcgError

Settings = TypeVar("Settings")


def read_yaml(path: Path) -> dict[str, Any]:
    """A YAML mapping, read as Hydra reads it."""
    return cast(dict[str, Any], OmegaConf.to_container(OmegaConf.load(path), resolve=True))


def typed(kind: type[Settings], values: Mapping[str, Any], source: str) -> Settings:
    """The dataclass `kind`, filled from `values`, which came from `source`.

    An empty key takes its default. Further keys at the top are the user's own, to refer to from elsewhere.
    """
    names = [each.name for each in fields(cast(Any, kind))]
    known = {name: values[name] for name in names if values.get(name) is not None}
    try:
        return cast(Settings, OmegaConf.to_object(OmegaConf.merge(OmegaConf.structured(kind), known)))
    except OmegaConfBaseException as error:
        place = re.sub(r"\.?[^.]*$", "", error.full_key or "")
        where = f"{source}: `{place}`" if place else source
        if isinstance(error, ConfigKeyError | MissingMandatoryValue):
            fault = "has the unknown key" if isinstance(error, ConfigKeyError) else "lacks the key"
            taken = ", ".join(each.name for each in fields(cast(Any, error.object_type)))
            raise PcgError(f"{where} {fault} {error.key!r}. It takes: {taken}.") from error
        cause = str(error).partition("\n")[0].rstrip(".")
        raise PcgError(f"{source}: `{error.full_key}` is of the wrong kind ({cause}). Correct it.") from error


def flatten(nested: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """`{"a": {"b": 1}}` as `{"a.b": 1}`."""
    flat: dict[str, Any] = {}
    for key, value in nested.items():
        flat |= flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {f"{prefix}{key}": value}
    return flat
