"""A three-way merge of YAML by key, which succeeds where edits only lie on neighbouring lines."""

import io
from contextlib import suppress
from typing import Any

from ruamel.yaml import YAML, YAMLError

_ABSENT: Any = object()


def round_trip() -> YAML:
    """Reads and writes YAML with its comments, unlike OmegaConf."""
    yaml = YAML()
    yaml.width, yaml.preserve_quotes = 1000, True
    yaml.indent(sequence=4, offset=2)
    yaml.representer.add_representer(
        type(None), lambda representer, _: representer.represent_scalar("tag:yaml.org,2002:null", "null")
    )
    return yaml


def merge_yaml(base: bytes, mine: bytes, new: bytes, *, layout: bytes) -> tuple[bytes, list[str]] | None:
    """The merged file, and the keys that both changed, where mine stands. None if one is no YAML mapping.

    Comments and order come from `layout`, a merge by lines, or failing that from `mine`.
    """
    documents = [_load(text) for text in (base, mine, new)]
    if any(document is None for document in documents):
        return None
    clashes: list[str] = []
    merged = _merge(documents[0], documents[1], documents[2], "", clashes)
    for text in (layout, mine):
        if (document := _load(text)) == merged:
            return text, clashes
        if document is not None:
            _make_equal(document, merged)
            # Entries that share an anchor change together, so the result is checked.
            if _load(written := _dump(document)) == merged:
                return written, clashes
    return _dump(merged), clashes


def _merge(base: Any, mine: Any, new: Any, place: str, clashes: list[str]) -> Any:
    if base == new or mine == new:
        return mine
    if base == mine:
        return new
    if isinstance(mine, dict) and isinstance(new, dict) and isinstance(base, dict):
        merged = {}
        for key in [*new, *(key for key in mine if key not in new)]:
            values = [each.get(key, _ABSENT) for each in (base, mine, new)]
            value = _merge(values[0], values[1], values[2], f"{place}.{key}".lstrip("."), clashes)
            if value is not _ABSENT:
                merged[key] = value
        return merged
    if all(isinstance(each, list) for each in (base, mine, new)) and _are_names(base + mine + new):
        kept = [name for name in mine if name in new or name not in base]
        return kept + [name for name in new if name not in base + mine]
    if mine is _ABSENT or base is not _ABSENT or not (isinstance(mine, dict) and isinstance(new, dict)):
        clashes.append(place)
        return mine
    # Both added a section of this name.
    return _merge({}, mine, new, place, clashes)


def _are_names(values: list[Any]) -> bool:
    """Names and paths form a set. Numbers and Hydra's overrides do not."""
    return all(isinstance(value, str) and "=" not in value for value in values)


def _make_equal(document: Any, wanted: dict[Any, Any]) -> None:
    for key in [key for key in document if key not in wanted]:
        del document[key]
    for index, (key, value) in enumerate(wanted.items()):
        if key not in document:
            # The last key holds the comments that follow it, which belong to the next section.
            document.insert(max(0, min(index, len(document) - 1)), key, value)
        elif isinstance(value, dict) and isinstance(document[key], dict):
            _make_equal(document[key], value)
        elif document[key] != value:
            document[key] = value


def _load(text: bytes) -> Any:
    with suppress(YAMLError):
        if isinstance(document := round_trip().load(text), dict):
            return document
    return None


def _dump(document: Any) -> bytes:
    round_trip().dump(document, stream := io.BytesIO())
    return stream.getvalue()
