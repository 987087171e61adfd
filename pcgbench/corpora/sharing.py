"""Dealing out choices that were given once for several corpora, each with its own columns and words."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from pcgbench.corpora.choices import Choices
from pcgbench.corpora.own.folder import read_claims
from pcgbench.corpora.own.label_words import read_words
from pcgbench.corpora.readers import open_path, recognise
from pcgbench.errors import PcgError
from pcgbench.inputs.tables.labels import label_word

_COLUMNS = ("table", "label_column", "file_column")


class _Fit(NamedTuple):
    """The choices that a corpus can take, its label words, and whether those make sense without --normal."""

    choices: Choices
    words: set[str]
    understood: bool


def share(shared: Choices, corpora: Sequence[tuple[Path, Choices]], raw_dir: Path) -> list[Choices]:
    """Each corpus's own choices, with those of `shared` that fit it.

    `--normal 1` for one corpus must not turn over another's 0 and 1. So a value goes to labels that are
    understood as they stand only if no other corpus has it.
    """
    if len(corpora) == 1 or not shared.given():
        return [Choices.of(shared.given() | own.given()) for _, own in corpora]
    fits = [_fit(path, own, shared, raw_dir) for path, own in corpora]
    dealt = [fit.choices.given() for fit in fits]
    unused = [(key, value) for key in _COLUMNS if (value := getattr(shared, key))]
    unused = [(key, value) for key, value in unused if all(each.get(key) != value for each in dealt)]
    for key in ("normal", "leave_out"):
        for value in getattr(shared, key):
            having = [at for at, fit in enumerate(fits) if label_word(value) in fit.words]
            for at in [at for at in having if not fits[at].understood] or having:
                dealt[at].setdefault(key, []).append(value)
            unused += [] if having else [(key, value)]
    if unused:
        flags = ", ".join(f"--{key.replace('_', '-')} {value!r}" for key, value in unused)
        raise PcgError(f"No corpus has a use for {flags}. Correct it, or put it straight after its --corpus.")
    return [Choices.of(each) for each in dealt]


def _fit(path: Path, own: Choices, shared: Choices, raw_dir: Path) -> _Fit:
    folder, opened = open_path(path, own, raw_dir)
    if not opened.relabels() and (known := recognise(folder)):
        return _Fit(
            replace(own, skip_missing=own.skip_missing or (shared.skip_missing and "circor" in known)),
            set(),
            True,
        )
    offered = {
        key: getattr(shared, key) for key in _COLUMNS if getattr(shared, key) and not getattr(opened, key)
    }
    errors = []
    for taken in sorted(product((True, False), repeat=len(offered)), key=sum, reverse=True):
        columns: dict[str, Any] = {
            key: offered[key] for key, take in zip(offered, taken, strict=True) if take
        }
        try:
            said = read_claims(folder, replace(opened, normal=own.normal + shared.normal, **columns))[1]
        except PcgError as error:
            errors.append(error)
            continue
        words = {label_word(claim.word) for claim in said.claims}
        left_out = tuple(words & {"", *map(label_word, own.leave_out + shared.leave_out)})
        understood = not read_words(said, replace(own, leave_out=left_out)).problems
        # A column that had to be named, such as N with 1 for normal, has its own meaning of 0 and 1.
        understood &= "label_column" not in columns
        skip = own.skip_missing or (shared.skip_missing and bool(said.tables))
        return _Fit(replace(own, skip_missing=skip, **columns), words, understood)
    raise errors[0]
