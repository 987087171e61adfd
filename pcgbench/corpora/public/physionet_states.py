"""The state annotations of the 2016 corpus: MATLAB cell arrays of onsets and state names."""

import re
import struct
import zlib
from pathlib import Path

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.inputs.text import read_bytes
from pcgbench.states import DIASTOLE, NOISE, S1, S2, SYSTOLE, Segmentation
from pcgbench.types import RATE_HZ

# "(N" and "N)" bracket noise. Nothing is annotated between "N)" and the next onset.
_STATES = {"S1": S1, "systole": SYSTOLE, "S2": S2, "diastole": DIASTOLE, "(N": NOISE, "N)": NOISE}
_COMPRESSED, _CHARACTERS, _DOUBLE = 15, b"\x04", b"\x09"
# In a MAT-file of level 5, a nameless array of one row: its class, then its data's type, size and bytes.
_CELL = re.compile(
    rb"\x06\0{3}\x08\0{3}([\x04\x06-\x0f]).{7}\x05\0{3}\x08\0{3}\x01\0{3}.{4}\x01\0{7}"
    rb"(.)\0(?:\0\0)?([^\0])\0(?:(?<=\0{3}.\0)\0\0)?(?=(.{1,16}))",
    re.DOTALL,
)


def read_mat_states(path: Path, duration_s: float) -> Segmentation:
    """Onsets are 1-based samples. A few files have them out of order; those are sorted by time."""
    try:
        onsets, names = _columns(read_bytes(path))
        onsets_s = (np.array(onsets, dtype=float) - 1) / RATE_HZ
        states = np.array([_STATES[name] for name in names], dtype=np.int8)
    except (KeyError, ValueError, struct.error, zlib.error) as error:
        raise PcgError(f"{path}: not a readable state annotation ({error!r}). Copy it again.") from error
    order = np.argsort(onsets_s, kind="stable")
    bounds_s = np.concatenate([[0], onsets_s[order].clip(0, duration_s), [duration_s]])
    states = np.concatenate([[NOISE], states[order]]).astype(np.int8)
    lasting = np.diff(bounds_s) > 0
    starts_s, states = bounds_s[:-1][lasting], states[lasting]
    changed = np.diff(states, prepend=-1) != 0
    return Segmentation(np.append(starts_s[changed], duration_s), states[changed])


def _columns(file: bytes) -> tuple[list[float], list[str]]:
    """SciPy's loadmat makes an array of each of the corpus's 1.5 million cells, which takes half a minute."""
    (kind,) = struct.unpack_from("<I", file, 128)
    matrix = zlib.decompress(file[136:]) if kind == _COMPRESSED else file[128:]
    onsets, names = [], []
    for array_class, data_type, size, data in _CELL.findall(matrix):
        data = data[: size[0]]
        if array_class == _CHARACTERS:
            names.append(data.replace(b"\0", b"").decode())
        else:
            onsets.append(
                struct.unpack("<d", data)[0] if data_type == _DOUBLE else int.from_bytes(data, "little")
            )
    if not len(onsets) == len(names) == struct.unpack_from("<I", matrix, 32)[0]:
        raise ValueError("some cells are missing")
    return onsets, names
