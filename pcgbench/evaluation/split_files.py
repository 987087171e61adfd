"""Folds on disk: for each one a matrix of the part that every recording plays."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcgbench.errors import PcgError
from pcgbench.evaluation.folds import Fold, NotApplicable
from pcgbench.evaluation.splits import make_folds

# A role has a bit for training and one for testing, and two more for a recording that does so twice.
_BITS = np.array([[1, 4], [2, 8]])


def write_splits(records: pd.DataFrame, settings: dict[str, Any], folder: Path) -> dict[str, str]:
    """Draw every protocol. Returns those that cannot apply, with the reasons."""
    skipped = {}
    for protocol, options in settings["protocols"].items():
        try:
            folds = make_folds(records, seed=settings["seed"], **options)
        except NotApplicable as reason:
            skipped[protocol] = str(reason)
            continue
        except (KeyError, TypeError) as error:
            raise PcgError(
                f"params.yaml: the protocol {protocol} has a wrong kind or setting ({error}). "
                "Model it on one of the others."
            ) from error
        arrays: dict[str, Any] = {"repeats": [f.repeat for f in folds], "names": [f.name for f in folds]}
        arrays["notes"] = ["\n".join(fold.notes) for fold in folds]
        for note in dict.fromkeys(note for fold in folds for note in fold.notes):
            print(f"warning: protocol {protocol}, {note}.", file=sys.stderr)
        for index, fold in enumerate(folds):
            roles = arrays[f"roles_{index}"] = np.zeros((1 + len(fold.inner), len(records)), dtype=np.int8)
            for role, split in zip(roles, [(fold.train, fold.test), *fold.inner], strict=True):
                for rows, bits in zip(split, _BITS, strict=True):
                    role += (np.bincount(rows, minlength=len(role))[:, None] > [0, 1]) @ bits
        np.savez(folder / f"{protocol}.npz", **arrays)
    (folder / "skipped.json").write_text(json.dumps(skipped, indent=1))
    return skipped


def read_skipped(folder: Path) -> dict[str, str]:
    return json.loads((folder / "skipped.json").read_text())


def read_folds(folder: Path, protocol: str, *, repeats: int | None = None) -> list[Fold]:
    """The folds of `protocol`, or of its first `repeats` repeats."""
    if reason := read_skipped(folder).get(protocol):
        raise NotApplicable(reason)
    if not (folder / f"{protocol}.npz").exists():
        known = ", ".join(sorted(path.stem for path in folder.glob("*.npz")))
        raise PcgError(f"params.yaml has no protocol {protocol!r}. Choose one of: {known}, transfer.")
    folds = []
    with np.load(folder / f"{protocol}.npz") as stored:
        for index, (repeat, name) in enumerate(zip(stored["repeats"], stored["names"], strict=True)):
            if repeats is None or repeat < repeats:
                roles = stored[f"roles_{index}"][:, :, None]
                outer, *inner = [(np.nonzero(r & _BITS[0])[0], np.nonzero(r & _BITS[1])[0]) for r in roles]
                notes = str(stored["notes"][index]).splitlines() if "notes" in stored else []
                folds.append(Fold(int(repeat), str(name), *outer, inner, notes=tuple(notes)))
    return folds
