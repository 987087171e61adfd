"""The one audio reader: any ordinary recording to one channel at `RATE_HZ`."""

import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any
from warnings import warn

import numpy as np
import soxr
from numpy.typing import ArrayLike

from pcgbench.errors import PcgError
from pcgbench.inputs.audio import wfdb
from pcgbench.inputs.audio.channels import heart_channel
from pcgbench.inputs.audio.decoders import open_stream
from pcgbench.inputs.audio.samples import ARRAY_NAME, array_stream
from pcgbench.inputs.audio.streams import Stream
from pcgbench.types import RATE_HZ, Floats, Signal

MIN_DURATION_S, MAX_DURATION_S = 2, 3600
MIN_RATE_HZ, FULL_BAND_RATE_HZ, MAX_RATE_HZ = 400, 1000, 192_000
MAX_CHANNELS = 8

# A fast heart's cycle, and enough on either side to see where it begins and ends.
_ONE_CYCLE_S = 0.6
_MANY_LEVELS = 256
# Float files may overshoot full scale a little. Far beyond it, they hold integer-scaled samples.
_FLOAT_HEADROOM = 16.0
_LARGEST_SAMPLE = 1e15
_SMALLEST_STEP = 1e-9


class UnusableAudio(PcgError):
    """A sound file with nothing to classify: `reason` is "silent" or "too short", `signal` its audio."""

    def __init__(self, message: str, reason: str, signal: Signal) -> None:
        super().__init__(message)
        self.reason = reason
        self.signal = signal

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.reason, self.signal)


@dataclass(frozen=True)
class Reading:
    """What `read_audio` gives, and its source's sample rate and number of different values, or more."""

    signal: Signal
    rate_hz: float
    levels: int


def read_audio(
    path: Path | str,
    *,
    channel: int | None = None,
    shortest_s: float = MIN_DURATION_S,
    strict: bool = False,
    warnings: list[str] | None = None,
) -> Signal:
    """Mono float32 at `RATE_HZ`, with full scale 1 and no offset. `channel` counts from 1.

    All the audio in a damaged file is read, unless `strict` refuses it. What is missing, and which channel
    was chosen, is appended to `warnings`, or else issued as a Python warning.
    Raises `UnusableAudio` for a silent or very short recording and `PcgError` for any other fault.
    """
    with _opened(Path(path)) as stream:
        return _convert(path, stream, channel, shortest_s, strict, warnings).signal


def read_any_audio(path: Path | str, strict: bool = False, warnings: list[str] | None = None) -> Signal:
    """`read_audio` for a corpus, which keeps silent and short recordings so that they are scored."""
    try:
        return read_audio(path, strict=strict, warnings=warnings)
    except UnusableAudio as unusable:
        return unusable.signal


def read_source(
    source: str | PathLike[str] | ArrayLike, rate_hz: float | None, channel: int | None, warnings: list[str]
) -> Reading:
    """`read_audio` for a file or for samples in memory, which may be as short as one cycle."""
    if not isinstance(source, str | PathLike):
        return _convert(ARRAY_NAME, array_stream(source, rate_hz), channel, _ONE_CYCLE_S, False, warnings)
    if rate_hz is not None:
        raise PcgError(f"{source}: a file states its own sample rate. Leave out rate_hz.")
    with _opened(Path(source)) as stream:
        return _convert(Path(source), stream, channel, _ONE_CYCLE_S, False, warnings)


def _convert(
    path: Path | str,
    stream: Stream,
    channel: int | None,
    shortest_s: float,
    strict: bool,
    warnings: list[str] | None,
) -> Reading:
    notes = list(stream.remarks)
    if channel is None and stream.heart and stream.channels > 1:
        channel = stream.heart
        notes.append(
            f"used channel {channel} of {stream.channels}, which its header names as the heart sound."
        )
    if channel is not None:
        stream = _one_channel(path, stream, channel)
    _check_header(path, stream)
    if stream.rate_hz < FULL_BAND_RATE_HZ:
        notes.append(f"holds nothing above {stream.rate_hz / 2:g} Hz, where many murmurs lie.")
    channels, swings, levels = _resample(path, stream)
    if strict and stream.flaws:
        raise PcgError(f"{path}: {stream.flaws[0].text}. Copy the file again.")
    if grave := list(dict.fromkeys(flaw.text for flaw in stream.flaws if not flaw.slight)):
        notes.append(
            f"{'; '.join(grave[:3])}. The {len(channels) / RATE_HZ:.1f} s that could be read were used. "
            "If the original is whole, copy it again."
        )
    # Dither moves digital silence by one step either way.
    live = swings > 2 * max(stream.step, _SMALLEST_STEP)
    signal, choice = heart_channel(channels, live)
    for note in [*notes, *([choice] if choice else [])]:
        if warnings is None:
            warn(f"{path}: {note}", stacklevel=3)
        else:
            warnings.append(f"{path}: {note}")
    if (peak := np.abs(signal).max(initial=0)) > _FLOAT_HEADROOM:
        signal /= peak
    if len(signal) < shortest_s * RATE_HZ:
        message = f"{path}: too short ({len(signal) / RATE_HZ:g} s). Record 10 s or more."
        raise UnusableAudio(message, "too short", signal)
    if not live.any():
        raise UnusableAudio(f"{path}: silent. Check the microphone and record again.", "silent", signal)
    return Reading(signal, stream.rate_hz, levels)


def read_duration_s(path: Path) -> float:
    """The length of a recording, from its header if that states one."""
    with _opened(path) as stream:
        if stream.frames is not None and stream.rate_hz:
            return stream.frames / stream.rate_hz
    return len(read_any_audio(path, warnings=[])) / RATE_HZ


@contextmanager
def _opened(path: Path) -> Iterator[Stream]:
    try:
        _check_file(path)
        source = wfdb.open_record(path) if wfdb.is_record(path) else path
        if isinstance(source, Stream):
            yield source
        else:
            _check_file(source)
            with open_stream(source) as stream:
                yield (
                    replace(stream, heart=wfdb.heart_channel(path, source)) if stream.channels > 1 else stream
                )
    except OSError as error:
        raise PcgError(
            f"{path}: cannot be read ({error.strerror or error}). Check the path and its permissions."
        ) from error


def _check_file(path: Path) -> None:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise PcgError(f"{path}: not a regular file. Give the path of a saved recording.")
    if status.st_size == 0:
        raise PcgError(f"{path}: the file is empty. Copy or export the recording again.")


def _one_channel(path: Path | str, stream: Stream, channel: int) -> Stream:
    if not isinstance(channel, Integral) or not 1 <= channel <= stream.channels:
        raise PcgError(f"{path}: has no channel {channel!r}. Choose one from 1 to {stream.channels}.")
    return replace(stream, channels=1, blocks=(block[:, channel - 1 : channel] for block in stream.blocks))


def _check_header(path: Path | str, stream: Stream) -> None:
    if not MIN_RATE_HZ <= stream.rate_hz <= MAX_RATE_HZ:
        raise PcgError(
            f"{path}: the sample rate is {stream.rate_hz:g} Hz. Record at {MIN_RATE_HZ} to {MAX_RATE_HZ} Hz."
        )
    if not 1 <= stream.channels <= MAX_CHANNELS:
        raise PcgError(
            f"{path}: has {stream.channels} channels, and the limit is {MAX_CHANNELS}. "
            "Choose the heart sound with --channel, or export it alone."
        )
    _check_length(path, (stream.frames or 0) / stream.rate_hz)


def _check_length(path: Path | str, duration_s: float) -> None:
    if duration_s > MAX_DURATION_S:
        raise PcgError(
            f"{path}: too long ({duration_s:.0f} s or more; the limit is one hour). Cut it into parts."
        )


def _resample(path: Path | str, stream: Stream) -> tuple[Floats, Floats, int]:
    """Every channel at `RATE_HZ` without its mean; the source's peak-to-peak swings, and its levels."""
    resampler = None
    if stream.rate_hz != RATE_HZ:
        resampler = soxr.ResampleStream(stream.rate_hz, RATE_HZ, stream.channels, dtype="float64")
    parts, frames, levels = [], 0, np.empty(0)
    offset, total = np.zeros(stream.channels), np.zeros(stream.channels)
    low, high = np.full(stream.channels, np.inf), np.full(stream.channels, -np.inf)
    for block in stream.blocks:
        by_channel = np.ascontiguousarray(block.T)
        low, high = np.minimum(low, by_channel.min(axis=1)), np.maximum(high, by_channel.max(axis=1))
        if not (np.abs([low, high]) < _LARGEST_SAMPLE).all():
            raise PcgError(
                f"{path}: holds non-finite samples (NaN, infinite or absurdly large). "
                "Export the recording again."
            )
        if frames == 0:
            # An offset would ring at both ends of the resampled signal, so most of it goes first.
            offset = by_channel.mean(axis=1)
        frames += len(block)
        _check_length(path, frames / stream.rate_hz)
        total += by_channel.sum(axis=1)
        if len(levels) < _MANY_LEVELS:
            levels = np.union1d(levels, block[:: 1 + int(stream.rate_hz) // RATE_HZ])
        centred = block - offset
        parts.append((resampler.resample_chunk(centred) if resampler else centred).astype(np.float32))
    if frames == 0 and stream.flaws:
        raise PcgError(f"{path}: {stream.flaws[0].text}, and no audio is left. Copy the file again.")
    if frames == 0:
        raise PcgError(f"{path}: empty (a header without samples). Copy or export the recording again.")
    if resampler:
        parts.append(resampler.resample_chunk(np.zeros((0, stream.channels)), last=True).astype(np.float32))
    channels = np.concatenate(parts)
    channels -= (total / frames - offset).astype(np.float32)
    return channels, high - low, len(levels)
