"""Reading settings from YAML."""

from pathlib import Path
from typing import Any, cast

from omegaconf import OmegaConf


def read_yaml(path: Path) -> dict[str, Any]:
    """A YAML mapping, read as Hydra reads it."""
    return cast(dict[str, Any], OmegaConf.to_container(OmegaConf.load(path), resolve=True))


def flatten(nested: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """`{"a": {"b": 1}}` as `{"a.b": 1}`."""
    flat: dict[str, Any] = {}
    for key, value in nested.items():
        flat |= flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {f"{prefix}{key}": value}
    return flat
