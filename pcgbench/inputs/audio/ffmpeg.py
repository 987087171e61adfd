"""Decoding through ffmpeg, for the formats that libsndfile lacks."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.inputs.audio.containers import Flaw
from pcgbench.inputs.audio.streams import UNDECODABLE, Stream, shortfall
from pcgbench.types import Floats

# Containers that hold their own audio. Playlists and the like would make ffmpeg open other files.
_DEMUXERS = (
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dss,dts,eac3,flac,flv,g722,gsm,ilbc,loas,matroska,mov,mp3,mpc,"
    "mpc8,mpeg,mpegts,mxf,nistsphere,nut,ogg,oma,qcp,rm,shn,sox,tak,tta,voc,w64,wav,wv"
)
_BLOCK_FRAMES = 1 << 17
# A longer duration is the placeholder of a stream.
_PLACEHOLDER_S = 6 * 3600


class Undecodable(PcgError):
    """No decoder knows the file."""


def is_installed() -> bool:
    return bool(shutil.which("ffmpeg") and shutil.which("ffprobe"))


@contextmanager
def through_ffmpeg(path: Path, file: Path) -> Iterator[Stream]:
    """The first audio track of `file`, which is `path` or a copy of a part of it."""
    # Local files only, and a name is never taken for an address.
    source = ["-v", "error", "-protocol_whitelist", "file", "-format_whitelist", _DEMUXERS]
    source += ["-i", f"file:{file.absolute()}"]
    tracks, promised_s = _probe(path, source)
    rate_hz, channels = int(tracks[0].get("sample_rate", 0)), int(tracks[0].get("channels", 0))
    if not rate_hz or not channels:
        raise Undecodable(str(path))
    # Samples are numbered afresh, as recorders' timestamps jitter and ffmpeg would log that as an error.
    output = ["-map", "0:a:0", "-af", "asetpts=N/SR/TB", "-ar", str(rate_hz), "-ac", str(channels)]
    flaws: list[Flaw] = []

    def blocks(process: subprocess.Popen[bytes], log: IO[bytes]) -> Iterator[Floats]:
        assert process.stdout is not None
        frames = 0
        while count := len(data := process.stdout.read(_BLOCK_FRAMES * channels * 8)) // (channels * 8):
            frames += count
            yield np.frombuffer(data, "<f8", count * channels).reshape(-1, channels)
        flaws.extend(shortfall(frames / rate_hz, promised_s, lossy=True))
        # ffmpeg logs a file that ends early as an error, yet may exit with success.
        if (process.wait() or os.fstat(log.fileno()).st_size) and all(flaw.slight for flaw in flaws):
            flaws.append(UNDECODABLE)

    remarks = (f"has {len(tracks)} audio tracks, and the first was used. Export another alone to use it.",)
    command = ["ffmpeg", *source, *output, "-f", "f64le", "pipe:1"]
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log) as process,
    ):
        try:
            frames = round(promised_s * rate_hz) or None
            yield Stream(
                rate_hz, channels, frames, 0.0, blocks(process, log), flaws, remarks * (len(tracks) > 1)
            )
        finally:
            process.kill()


def _probe(path: Path, source: list[str]) -> tuple[list[dict[str, Any]], float]:
    """The audio tracks, and the duration that the file states for the first, or 0."""
    entries = "stream=sample_rate,channels,duration,start_time:format=format_name,duration,nb_streams"
    command = ["ffprobe", *source, "-select_streams", "a", "-show_entries", entries, "-of", "json"]
    probe = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if probe.returncode:
        raise Undecodable(str(path))
    found = json.loads(probe.stdout)
    tracks, container = found.get("streams"), found["format"]
    if not tracks:
        raise PcgError(f"{path}: has no audio track, or is truncated. Export the recording again.")
    # Only these two state a length; elsewhere ffprobe estimates it.
    stated = {"mov": tracks[0], "matroska": container if container["nb_streams"] == 1 else {}}
    duration_s = float(stated.get(container["format_name"].partition(",")[0], {}).get("duration", 0))
    duration_s -= max(0.0, float(tracks[0].get("start_time", 0)))
    return tracks, duration_s if 0 < duration_s < _PLACEHOLDER_S else 0.0
