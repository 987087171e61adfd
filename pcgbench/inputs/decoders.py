"""Audio files as streams of samples: through libsndfile, or ffmpeg for the formats that it lacks."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np
import soundfile

from pcgbench.errors import PcgError
from pcgbench.inputs import containers
from pcgbench.types import Floats

BLOCK_SAMPLES = 1 << 20

_STEPS = {"PCM_U8": 2.0**-7, "PCM_S8": 2.0**-7, "PCM_16": 2.0**-15, "PCM_24": 2.0**-23}
_STEPS |= {"ULAW": 2.0**-12, "ALAW": 2.0**-12}
_UNKNOWN_FRAMES = 1 << 62
# Lossy encoders pad and trim the ends, so their headers are only this exact.
_LOSSY_SLACK_S = 0.25


@dataclass(frozen=True)
class Stream:
    """`blocks` are (frames, channels). `frames` is the header's count, if it has one.

    A file that yields fewer than `least_frames` is truncated. `step` is the quantisation step, or 0.
    """

    rate_hz: float
    channels: int
    frames: int | None
    least_frames: int
    step: float
    blocks: Iterator[Floats]


class _ForwardOnly(soundfile.SoundFile):
    """soundfile otherwise seeks after each read, which clicks in MP3 and fails in FLAC of unknown length."""

    def seekable(self) -> bool:
        return False


def open_stream(path: Path) -> AbstractContextManager[Stream]:
    """Choose the decoder by the content of the file, whatever its extension."""
    demuxer = containers.ffmpeg_demuxer(path)
    return _through_ffmpeg(path, demuxer) if demuxer else _through_libsndfile(path)


@contextmanager
def _through_libsndfile(path: Path) -> Iterator[Stream]:
    with path.open("rb", buffering=0) as file:
        mended = containers.check_whole(path, file)
        unmeasured = containers.unmeasured_mp3(file)
        file.seek(0)
        try:
            # A descriptor works for any file name. libsndfile closes it even when it fails, hence the copy.
            sound = _ForwardOnly(mended or unmeasured or os.dup(file.fileno()))
        except soundfile.LibsndfileError as error:
            raise PcgError(
                f"{path}: not audio in a known format, or its header is damaged. "
                "Export it as WAV, FLAC, OGG or MP3."
            ) from error
        with sound:
            frames = sound.frames if sound.frames < _UNKNOWN_FRAMES and not unmeasured else None
            least = frames or 0
            if sound.format == "MP3":
                least -= int(_LOSSY_SLACK_S * sound.samplerate)
            step = _STEPS.get(sound.subtype, 0.0)
            yield Stream(sound.samplerate, sound.channels, frames, least, step, _sound_blocks(path, sound))


def _sound_blocks(path: Path, sound: soundfile.SoundFile) -> Iterator[Floats]:
    try:
        while len(block := sound.read(BLOCK_SAMPLES // sound.channels, "float64", always_2d=True)):
            yield block
    except soundfile.LibsndfileError as error:
        raise _damaged(path) from error


@contextmanager
def _through_ffmpeg(path: Path, demuxer: str) -> Iterator[Stream]:
    if not (shutil.which("ffmpeg") and shutil.which("ffprobe")):
        raise PcgError(
            f"{path}: M4A, AAC and WebM need ffmpeg, which is not installed. "
            "Install ffmpeg, or export the recording as WAV."
        )
    # A fixed demuxer and protocol keep ffmpeg from following a playlist or reading the name as an address.
    source = ["-v", "error", "-protocol_whitelist", "file", "-f", demuxer, "-i", f"file:{path.absolute()}"]
    rate_hz, channels, duration_s = _probe(path, source)
    frames = round(duration_s * rate_hz) or None
    # Only MP4 states the length of its audio track; elsewhere ffprobe estimates it.
    least = int((duration_s - _LOSSY_SLACK_S) * rate_hz) if demuxer == "mov" else 0
    output = ["-map", "0:a:0", "-ar", str(rate_hz), "-ac", str(channels), "-f", "f64le", "pipe:1"]

    def blocks(process: subprocess.Popen[bytes], log: IO[bytes]) -> Iterator[Floats]:
        assert process.stdout is not None
        while data := process.stdout.read(BLOCK_SAMPLES // channels * channels * 8):
            if len(data) % (8 * channels):
                raise _damaged(path)
            yield np.frombuffer(data, "<f8").reshape(-1, channels)
        # ffmpeg logs a file that ends early as an error, yet may exit with success.
        if process.wait() or os.fstat(log.fileno()).st_size:
            raise _damaged(path)

    command = ["ffmpeg", "-xerror", *source, *output]
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log) as process,
    ):
        try:
            yield Stream(rate_hz, channels, frames, least, 0.0, blocks(process, log))
        finally:
            process.kill()


def _probe(path: Path, source: list[str]) -> tuple[int, int, float]:
    """Rate, channels and duration (0 if unknown) of the first audio track."""
    query = ["-select_streams", "a:0", "-show_entries", "stream=sample_rate,channels,duration"]
    command = ["ffprobe", *source, *query, "-of", "json"]
    probe = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if probe.returncode:
        raise _damaged(path)
    tracks = json.loads(probe.stdout).get("streams")
    if not tracks:
        raise PcgError(f"{path}: has no audio track, or is truncated. Export the recording again.")
    track = tracks[0]
    return int(track.get("sample_rate", 0)), int(track.get("channels", 0)), float(track.get("duration", 0))


def _damaged(path: Path) -> PcgError:
    return PcgError(f"{path}: truncated or damaged (it cannot be decoded to its end). Copy the file again.")
