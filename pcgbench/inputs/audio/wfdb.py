"""WFDB records, as PhysioNet keeps them: a .hea header that describes the signals in a .dat or .wav file."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.inputs.audio.containers import Flaw
from pcgbench.inputs.audio.streams import Stream, shortfall
from pcgbench.inputs.text import read_bytes
from pcgbench.types import Floats, Ints

# Each storage format's type, what stands for zero, and its bits.
_FORMATS = {"16": ("<i2", 0, 16), "61": (">i2", 0, 16), "160": ("<u2", 2**15, 16), "32": ("<i4", 0, 32)}
_FORMATS |= {"80": ("u1", 2**7, 8), "24": ("u1", 0, 24), "212": ("u1", 0, 12)}
# Even, as format 212 packs samples in pairs.
_BLOCK_FRAMES = 1 << 20
_HEART = re.compile(r"pcg|phono|heart.?sound|steth", re.IGNORECASE)
# An ECG's leads, and what is recorded beside them. AV and MV are places for a stethoscope.
_NO_SOUND = re.compile(
    r".*(e[ck]g|electrocardio).*|lead.*|(ml|mod\w*)?[\W_]*(i{1,3}|av[rlf]|v[1-9xyz]?r?)[+-]?|mcl.?\d?|ml\d|c[cms]\d+"
    r"|d[123]|di{1,3}|(resp|pleth|ppg|spo2|e[emo]g).*|a?bp|art|pap|cvp",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class _Signal:
    """`bits` is the resolution of its converter, or 0."""

    file: str
    storage: str
    bits: int
    name: str


def is_record(path: Path) -> bool:
    """Whether `path` is a header, or a signal file with its header beside it."""
    return path.suffix.lower() == ".hea" or (path.suffix.lower() == ".dat" and _header(path).is_file())


def heart_channel(path: Path, file: Path) -> int | None:
    """The channel of `file`, from 1, that holds the heart sound, if the header at or beside `path` tells."""
    with suppress(PcgError):
        signals = _read_header(_header(path))[2] if _header(path).is_file() else []
        stored = [signal for signal in signals if signal.file == file.name]
        if len(sounds := _sounds(stored)) == 1 and len(stored) > 1:
            return stored.index(sounds[0]) + 1
    return None


def open_record(path: Path) -> Stream | Path:
    """The signals of the file that holds the heart sound, or that file if it is ordinary audio."""
    rate_hz, promised, signals = _read_header(_header(path))
    if not (sounds := _sounds(signals)):
        names = ", ".join(signal.name for signal in signals)
        raise PcgError(f"{path}: a WFDB record of an ECG or the like ({names}). Give one of heart sounds.")
    file = path.with_name(sounds[0].file)
    if path.suffix.lower() == ".dat" and path.name != file.name:
        raise PcgError(f"{path}: the heart sound of this WFDB record is in {file.name}. Give that file.")
    if not file.is_file():
        raise PcgError(f"{path}: a WFDB header, whose samples are in {file.name}. Put that file beside it.")
    if file.suffix.lower() in (".wav", ".flac"):
        return file
    stored = [signal for signal in signals if signal.file == file.name]
    storages = {re.sub(r"x1\b|:0\b", "", signal.storage) for signal in stored}
    storage = re.fullmatch(r"(\d+)(?:\+(\d+))?", min(storages))
    if len(storages) > 1 or not storage or storage[1] not in _FORMATS:
        raise PcgError(
            f"{path}: WFDB's format {max(storages)} is not read. Export it as WAV, as with WFDB's mit2wav."
        )
    form, offset, heart = storage[1], int(storage[2] or 0), heart_channel(path, file)
    bits, channels = _FORMATS[form][2], len(stored)
    held = max(0, file.stat().st_size - offset) * 8 // (bits * channels)
    frames, flaws = min(held, promised or held), shortfall(held / rate_hz, promised / rate_hz)
    # Full scale is that of a WAV of as many bits. The wide formats may hold a narrower converter's values.
    step = 2.0 ** (1 - min(bits, max(16, sounds[0].bits or bits)))

    def blocks() -> Iterator[Floats]:
        lost = 0
        for start in range(0, frames, _BLOCK_FRAMES):
            count, at = min(_BLOCK_FRAMES, frames - start) * channels, offset + start * channels * bits // 8
            values = _read_values(file, form, at, count).reshape(-1, channels)
            invalid = values == -(2 ** (bits - 1))
            lost += (invalid[:, heart - 1] if heart else invalid.any(axis=1)).sum()
            yield step * (np.where(invalid, np.median(values, axis=0), values) if invalid.any() else values)
        if lost:
            flaws.append(
                Flaw(f"damaged ({lost / rate_hz:.2g} s are marked as invalid)", lost < rate_hz / 100)
            )

    return Stream(rate_hz, channels, frames, step, blocks(), flaws, heart=heart)


def _sounds(signals: list[_Signal]) -> list[_Signal]:
    named = [signal for signal in signals if _HEART.search(signal.name)]
    return named or [signal for signal in signals if not _NO_SOUND.fullmatch(signal.name)]


def _header(path: Path) -> Path:
    suffix = ".HEA" if path.suffix.isupper() else ".hea"
    return path if path.suffix.lower() == ".hea" else path.with_suffix(suffix)


def _read_header(path: Path) -> tuple[float, int, list[_Signal]]:
    """The rate, the stated length or 0, and the signals."""
    text = read_bytes(path).decode("utf-8-sig", "replace")
    try:
        record, *lines = (
            words for line in text.splitlines() if (words := line.split()) and words[0][0] != "#"
        )
        if "/" in record[0]:
            raise PcgError(f"{path}: a WFDB record in several segments. Give the header of one segment.")
        signals = [
            _Signal(Path(line[0]).name, line[1], int(line[3]) if line[3:] else 0, " ".join(line[8:]))
            for line in lines[: int(record[1])]
        ]
        rate_hz = float(record[2].partition("/")[0])
        if not signals or not rate_hz > 0 or not all(signal.file for signal in signals):
            raise ValueError
        return rate_hz, max(0, int(record[3])) if record[3:] else 0, signals
    except (IndexError, ValueError) as error:
        raise PcgError(f"{path}: not a whole WFDB header. Copy it again, or give the .wav file.") from error


def _read_values(file: Path, form: str, offset: int, count: int) -> Ints:
    kind, zero, bits = _FORMATS[form]
    words = -(-count * bits // (8 * np.dtype(kind).itemsize))
    values = np.fromfile(file, kind, words, offset=offset).astype(np.int32) - zero
    if bits not in (12, 24):
        return values
    a, b, c = np.pad(values, (0, -len(values) % 3)).reshape(-1, 3).T
    values = a | b << 8 | c << 16 if bits == 24 else np.column_stack([a | (b & 15) << 8, c | b >> 4 << 8])
    return (values.ravel()[:count] ^ 2 ** (bits - 1)) - 2 ** (bits - 1)
