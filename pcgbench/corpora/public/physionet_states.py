"""The state annotations of the 2016 corpus: MATLAB cell arrays of onsets and state names."""

from pathlib import Path
from typing import Any

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.states import DIASTOLE, NOISE, S1, S2, SYSTOLE, Segmentation
from pcgbench.types import RATE_HZ

# "(N" and "N)" bracket noise. Nothing is annotated between "N)" and the next onset.
_STATES = {"S1": S1, "systole": SYSTOLE, "S2": S2, "diastole": DIASTOLE, "(N": NOISE, "N)": NOISE}


def read_mat_states(path: Path, duration_s: float) -> Segmentation:
    """Onsets are 1-based samples. A few files have them out of order; those are sorted by time."""
    from scipy.io import loadmat

    try:
        with path.open("rb") as file:
            (cells,) = (value for name, value in loadmat(file).items() if name.startswith("state_ans"))
        onsets_s = (np.array([_scalar(cell) for cell in cells[:, 0]], dtype=float) - 1) / RATE_HZ
        states = np.array([_STATES[_scalar(cell)] for cell in cells[:, 1]], dtype=np.int8)
    except Exception as error:  # loadmat raises half a dozen types for a damaged file.
        raise PcgError(f"{path}: not a readable state annotation ({error!r}). Copy it again.") from error
    order = np.argsort(onsets_s, kind="stable")
    bounds_s = np.concatenate([[0], onsets_s[order].clip(0, duration_s), [duration_s]])
    states = np.concatenate([[NOISE], states[order]]).astype(np.int8)
    lasting = np.diff(bounds_s) > 0
    starts_s, states = bounds_s[:-1][lasting], states[lasting]
    changed = np.diff(states, prepend=-1) != 0
    return Segmentation(np.append(starts_s[changed], duration_s), states[changed])


def _scalar(cell: Any) -> Any:
    """The value inside nested one-element arrays."""
    while isinstance(cell, np.ndarray):
        cell = cell.item()
    return cell
