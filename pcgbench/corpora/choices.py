"""How a user's corpus is to be read: the flags of `pcgbench init`, and their keys in params.yaml."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from pcgbench.errors import PcgError


@dataclass(frozen=True)
class Choices:
    """`table` is relative to the corpus's folder. `file_column` may have the wildcards * and ?."""

    table: str | None = None
    label_column: str | None = None
    file_column: str | None = None
    normal: tuple[str, ...] = ()
    leave_out: tuple[str, ...] = ()
    skip_missing: bool = False

    @classmethod
    def of(cls, entry: Mapping[str, Any]) -> "Choices":
        """Those in an entry of params.yaml."""
        names: dict[str, Any] = {
            key: _text(key, entry[key])
            for key in ("table", "label_column", "file_column")
            if entry.get(key) is not None
        }
        for key in ("normal", "leave_out"):
            if (values := entry.get(key)) is not None:
                names[key] = tuple(_text(key, v) for v in (values if isinstance(values, list) else [values]))
        if not isinstance(skip := entry.get("skip_missing"), bool | None):
            raise PcgError(f"params.yaml: `skip_missing` is {skip!r}. Write true or false.")
        return cls(**names, skip_missing=bool(skip))

    def given(self) -> dict[str, Any]:
        """The keys that differ from the default, as params.yaml holds them."""
        return {key: list(v) if isinstance(v, tuple) else v for key, v in asdict(self).items() if v}

    def relabels(self) -> bool:
        return bool(self.given().keys() - {"skip_missing"})


def _text(key: str, value: object) -> str:
    # YAML reads yes, no, on and off as truth values, after which the word is lost.
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise PcgError(f"params.yaml: YAML read a value of `{key}` as {value!r}. Put it in quotes.")
    return str(value)
