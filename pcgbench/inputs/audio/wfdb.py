"""WFDB records, as PhysioNet keeps them: a .hea header that describes the signals in a .dat or .wav file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.inputs.audio.containers import Flaw
from pcgbench.inputs.audio.samples import array_stream
from pcgbench.inputs.audio.streams import Stream, shortfall
from pcgbench.inputs.text import read_bytes
from pcgbench.types import Ints, Mask

# Each storage format's type, what stands for zero, and its bits.
_FORMATS = {"16": ("<i2", 0, 16), "61": (">i2", 0, 16), "160": ("<u2", 2**15, 16), "32": ("<i4", 0, 32)}
_FORMATS |= {"80": ("u1", 2**7, 8), "24": ("u1", 0, 24), "212": ("u1", 0, 12)}
_HEART = re.compile(r"pcg|phono|heart.?sound|steth", re.IGNORECASE)
_ECG = re.compile(r".*e[ck]g.*|(ml)?i{1,3}|av[rlf]|v[1-6]", re.IGNORECASE)
_EXPORT = "Export the heart sound as WAV, as with WFDB's mit2wav."


@dataclass(frozen=True)
class _Signal:
    file: str
    storage: str
    name: str


def is_record(path: Path) -> bool:
    """Whether `path` is a header, or a signal file with its header beside it."""
    return path.suffix.lower() == ".hea" or (path.suffix.lower() == ".dat" and _header(path).is_file())


def open_record(path: Path) -> Stream | Path:
    """The signals of the file that holds the heart sound, or that file if it is ordinary audio."""
    rate_hz, frames, signals = _read_header(_header(path))
    sounds = [signal for signal in signals if _HEART.search(signal.name)]
    sounds = sounds or [signal for signal in signals if not _ECG.fullmatch(signal.name)]
    if not sounds:
        names = ", ".join(signal.name for signal in signals)
        raise PcgError(f"{path}: a WFDB record of an ECG ({names}). Give a recording of heart sounds.")
    file = path.with_name(sounds[0].file)
    if path.suffix.lower() == ".dat" and path.name != file.name:
        raise PcgError(f"{path}: the heart sound of this WFDB record is in {file.name}. Give that file.")
    if not file.is_file():
        raise PcgError(f"{path}: a WFDB header, whose samples are in {file.name}. Put that file beside it.")
    if file.suffix.lower() in (".wav", ".flac"):
        return file
    stored = [signal for signal in signals if signal.file == file.name]
    samples, invalid = _read_samples(path, file, stored)
    samples, invalid = samples[: frames or None], invalid[: frames or None]
    heart = stored.index(sounds[0]) + 1 if len(sounds) == 1 else None
    flaws = shortfall(len(samples) / rate_hz, frames / rate_hz)
    if lost := (invalid[:, heart - 1] if heart else invalid.any(axis=1)).sum():
        flaws.append(Flaw(f"damaged ({lost / rate_hz:.2g} s are marked as invalid)", lost < 0.01 * rate_hz))
    if len(samples) <= len(stored):
        raise PcgError(f"{file}: empty. Copy the record again.")
    filled = np.where(invalid, np.median(samples, axis=0).astype(samples.dtype), samples)
    return replace(array_stream(filled, rate_hz), flaws=flaws, heart=heart)


def _header(path: Path) -> Path:
    return (
        path
        if path.suffix.lower() == ".hea"
        else path.with_suffix(".HEA" if path.suffix.isupper() else ".hea")
    )


def _read_header(path: Path) -> tuple[float, int, list[_Signal]]:
    """The rate, the stated length or 0, and the signals."""
    try:
        record, *lines = _lines(path)
        if "/" in record[0]:
            raise PcgError(f"{path}: a WFDB record in several segments. Give the header of one segment.")
        signals = [
            _Signal(Path(line[0]).name, line[1], " ".join(line[8:])) for line in lines[: int(record[1])]
        ]
        rate_hz = float(record[2].partition("/")[0])
        if not signals or not rate_hz > 0 or not all(signal.file for signal in signals):
            raise ValueError
        return rate_hz, max(0, int(record[3])) if record[3:] else 0, signals
    except (IndexError, ValueError) as error:
        raise PcgError(f"{path}: not a whole WFDB header. Copy it again, or give the .wav file.") from error


def _lines(path: Path) -> Iterator[list[str]]:
    for line in read_bytes(path).decode("utf-8-sig", "replace").splitlines():
        if (words := line.split()) and not words[0].startswith("#"):
            yield words


def _read_samples(path: Path, file: Path, signals: list[_Signal]) -> tuple[Ints, Mask]:
    """(frames, signals), and which of them have the lowest value, which marks a sample as invalid."""
    storages = {re.sub(r"x1\b|:0\b", "", signal.storage) for signal in signals}
    storage = re.fullmatch(r"(\d+)(?:\+(\d+))?", min(storages))
    if len(storages) > 1 or not storage or storage[1] not in _FORMATS:
        raise PcgError(f"{path}: WFDB's format {max(storages)} is not read. {_EXPORT}")
    kind, zero, bits = _FORMATS[storage[1]]
    values = (
        np.fromfile(file, kind, offset=min(int(storage[2] or 0), file.stat().st_size)).astype(np.int32) - zero
    )
    if bits in (12, 24):
        count = len(values) * 8 // bits
        a, b, c = np.pad(values, (0, -len(values) % 3)).reshape(-1, 3).T
        values = a | b << 8 | c << 16 if bits == 24 else np.column_stack([a | (b & 15) << 8, c | b >> 4 << 8])
        values = (values.ravel()[:count] ^ 2 ** (bits - 1)) - 2 ** (bits - 1)
    values = values[: len(values) // len(signals) * len(signals)].reshape(-1, len(signals))
    return values, values == -(2 ** (bits - 1))
