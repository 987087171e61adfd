"""The file that a segmenter is saved in: a NumPy archive that holds no code."""

import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.storage.files import atomic_file
from pcgbench.types import Floats

VERSION = 1
# The segmenters and models that come with the package.
SHIPPED_FOLDER = Path(__file__).parents[1] / "weights"
_LARGEST_BYTES = 50_000_000


def write_weights(path: Path, name: str, weights: Mapping[str, Floats]) -> None:
    """Save the weights of segmenter `name`. Equal weights give equal bytes."""
    arrays = {"segmenter": np.array(name), "version": np.array(VERSION), **weights}
    with atomic_file(path) as partial, zipfile.ZipFile(partial, "w") as archive:
        for key in sorted(arrays):
            # A bare ZipInfo carries a fixed date in place of the present one.
            with archive.open(zipfile.ZipInfo(f"{key}.npy"), "w") as member:
                np.lib.format.write_array(member, arrays[key].copy(order="C"), allow_pickle=False)


def read_weights(path: Path, name: str) -> dict[str, Floats]:
    """The finite arrays that `write_weights` saved for segmenter `name`."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > _LARGEST_BYTES:
                raise ValueError("too large")
            arrays = {
                member.removesuffix(".npy"): np.lib.format.read_array(archive.open(member))
                for member in archive.namelist()
            }
        version, saved_name = int(arrays.pop("version")), str(arrays.pop("segmenter"))
    except FileNotFoundError as error:
        raise PcgError(f"{path}: no such file. Check the path, or train the segmenter first.") from error
    except Exception as error:  # zipfile and NumPy raise a dozen kinds on damaged bytes
        raise damaged(path) from error
    if version > VERSION:
        raise PcgError(f"{path}: was saved by a newer pcgbench (format {version}). Upgrade pcgbench.")
    if saved_name != name:
        raise PcgError(f"{path}: holds the segmenter {saved_name!r}, not {name!r}. Choose that one.")
    if not all(array.dtype.kind == "f" and np.isfinite(array).all() for array in arrays.values()):
        raise damaged(path)
    return arrays


def damaged(path: Path) -> PcgError:
    """The message for a file that cannot be used."""
    return PcgError(f"{path}: is damaged, unreadable or not a segmenter. Restore it, or train it again.")
