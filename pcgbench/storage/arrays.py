"""NumPy files that are written and read a part at a time, so that no corpus has to fit in memory."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.lib import format as npy

from pcgbench.types import Floats

# NumPy pads the header so that the first axis can grow in place.
_HEADER_BYTES = 128


@contextmanager
def growing_array(path: Path, row_shape: tuple[int, ...] = ()) -> Iterator[Callable[[Floats], None]]:
    """Yield a function that appends rows to the float32 array in `path`."""
    rows = 0
    with path.open("wb") as file:

        def append(part: Floats) -> None:
            nonlocal rows
            file.write(np.ascontiguousarray(part, dtype="<f4").tobytes())
            rows += len(part)

        file.seek(_HEADER_BYTES)
        yield append
        file.seek(0)
        npy.write_array_header_1_0(
            file, {"descr": "<f4", "fortran_order": False, "shape": (rows, *row_shape)}
        )
        assert file.tell() == _HEADER_BYTES


def read_values(path: Path, start: int, count: int) -> Floats:
    """`count` values of a file written by `growing_array`, from flat position `start`."""
    return np.fromfile(path, dtype="<f4", count=count, offset=_HEADER_BYTES + 4 * start)
