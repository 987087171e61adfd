"""Audio files as streams of samples: through libsndfile, or ffmpeg for the formats that it lacks."""

import mmap
import os
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import soundfile

from pcgbench.errors import PcgError
from pcgbench.inputs.audio import ffmpeg, signatures
from pcgbench.inputs.audio.containers import Bytes, Flaw, Part, View, after_id3, find_parts
from pcgbench.inputs.audio.streams import UNDECODABLE, Stream, shortfall
from pcgbench.types import Floats

BLOCK_SAMPLES = 1 << 20

_STEPS = {"PCM_U8": 2.0**-7, "PCM_S8": 2.0**-7, "PCM_16": 2.0**-15, "PCM_24": 2.0**-23}
_STEPS |= {"ULAW": 2.0**-12, "ALAW": 2.0**-12}
_UNKNOWN_FRAMES = 1 << 62
_STDERR_LOCK = threading.Lock()

Opener = Callable[[Part], AbstractContextManager[Stream]]


class _ForwardOnly(soundfile.SoundFile):
    """soundfile otherwise seeks after each read, which clicks in MP3 and fails in FLAC of unknown length."""

    def seekable(self) -> bool:
        return False


@contextmanager
def open_stream(path: Path) -> Iterator[Stream]:
    """Choose the decoder by the content of the file, whatever its extension."""
    with path.open("rb", buffering=0) as file, _mapped(file.fileno()) as data:
        first, *others = find_parts(data)
        opener = partial(_open_part, path, file.fileno(), data)
        with opener(first) as stream, closing(_joined(path, stream, others, opener)) as blocks:
            yield replace(stream, frames=None, blocks=blocks) if others else stream


@contextmanager
def _mapped(descriptor: int) -> Iterator[Bytes]:
    with ExitStack() as stack:
        data: Bytes
        try:
            data = stack.enter_context(mmap.mmap(descriptor, 0, access=mmap.ACCESS_READ))
        except OSError:  # Phones and cloud drives are often mounted in a way that cannot be mapped.
            with os.fdopen(descriptor, "rb", closefd=False) as file:
                data = file.read()
        yield data


def _joined(path: Path, first: Stream, others: list[Part], opener: Opener) -> Generator[Floats, None, None]:
    yield from first.blocks
    for number, part in enumerate(others, 2):
        with ExitStack() as stack:
            try:
                stream = stack.enter_context(opener(part))
            except PcgError:
                first.flaws.append(Flaw(f"damaged (part {number} of the joined files cannot be decoded)"))
                continue
            if (stream.rate_hz, stream.channels) != (first.rate_hz, first.channels):
                raise PcgError(f"{path}: joins files that differ in rate or channels. Give them one by one.")
            yield from stream.blocks
            first.flaws.extend(stream.flaws)


@contextmanager
def _open_part(path: Path, descriptor: int, data: Bytes, part: Part) -> Iterator[Stream]:
    start = part.start or after_id3(data)
    head, untouched = data[start : start + signatures.HEAD_BYTES], part == Part(0, len(data))
    # First, as libsndfile takes some MATLAB files, and text in UTF-16, for audio.
    if other := signatures.other_format(head):
        raise PcgError(f"{path}: not audio, but {other}.")
    with ExitStack() as stack:
        if (sound := _sound(descriptor, data, part, untouched)) is not None:
            stream = _through_libsndfile(stack.enter_context(sound), part, partial(_rest, path, data, part))
        elif not ffmpeg.is_installed():
            raise _unknown(path, head, part)
        else:
            file = path if untouched else _copied(data, part, stack)
            try:
                stream = stack.enter_context(ffmpeg.through_ffmpeg(path, file))
            except ffmpeg.Undecodable as error:
                raise _unknown(path, head, part) from error
        stream.flaws.extend([part.flaw] if part.flaw else [])
        yield stream


def _sound(descriptor: int, data: Bytes, part: Part, untouched: bool) -> soundfile.SoundFile | None:
    os.lseek(descriptor, 0, os.SEEK_SET)
    try:
        # A descriptor works for any file name. libsndfile closes it even when it fails, hence the copy.
        with _hushed():
            return _ForwardOnly(os.dup(descriptor) if untouched else View(data, part))
    except soundfile.LibsndfileError:
        return None


@contextmanager
def _hushed() -> Iterator[None]:
    """libsndfile's MP3 decoder writes notes straight to standard error, and has no switch for that."""
    with _STDERR_LOCK, ExitStack() as stack:
        if sys.__stderr__:  # Without one, descriptor 2 may be any file.
            stack.callback(os.close, saved := os.dup(2))
            stack.callback(os.dup2, saved, 2)
            with Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), 2)
        yield


def _copied(data: Bytes, part: Part, stack: ExitStack) -> Path:
    copy = Path(stack.enter_context(tempfile.TemporaryDirectory()), "part")
    with copy.open("wb") as file:
        shutil.copyfileobj(View(data, replace(part, unmeasured=False)), file)
    return copy


def _rest(path: Path, data: Bytes, part: Part, skipped: int) -> Iterator[Floats]:
    """What follows the first `skipped` frames. libsndfile stops at damage, and ffmpeg goes on after it."""
    with ExitStack() as stack, suppress(PcgError):
        for block in stack.enter_context(ffmpeg.through_ffmpeg(path, _copied(data, part, stack))).blocks:
            if len(block) > skipped:
                yield block[skipped:]
            skipped = max(0, skipped - len(block))


def _through_libsndfile(
    sound: soundfile.SoundFile, part: Part, rest: Callable[[int], Iterator[Floats]]
) -> Stream:
    frames = sound.frames if sound.frames < _UNKNOWN_FRAMES and not part.unmeasured else None
    flaws: list[Flaw] = []

    def blocks() -> Iterator[Floats]:
        read, failed = 0, False
        while True:
            size = min(BLOCK_SAMPLES // sound.channels, frames or BLOCK_SAMPLES)
            block = np.full((size, sound.channels), np.nan)
            try:
                with _hushed() if sound.subtype.startswith("MPEG") else nullcontext():
                    block = sound.read(out=block)
            except soundfile.LibsndfileError:
                # What was decoded before the fault is in the block.
                block, failed = block[~np.isnan(block[:, 0])], True
            if not len(block):
                break
            read += len(block)
            yield block
        for block in rest(read) if failed and ffmpeg.is_installed() else ():
            if block.shape[1] == sound.channels:
                read += len(block)
                yield block
        promised_s = (frames or 0) * part.promised / sound.samplerate
        missing = shortfall(read / sound.samplerate, promised_s, lossy=sound.format in ("MP3", "OGG"))
        flaws.extend(missing or [UNDECODABLE] * failed)

    return Stream(sound.samplerate, sound.channels, frames, _STEPS.get(sound.subtype, 0.0), blocks(), flaws)


def _unknown(path: Path, head: bytes, part: Part) -> PcgError:
    if part.flaw and not part.flaw.slight:
        return PcgError(f"{path}: {part.flaw.text}. Copy the file again.")
    if not signatures.is_recording(head):
        if path.suffix.lower() in (".raw", ".pcm", ".dat", ".bin") or head.startswith(bytes(44)):
            return PcgError(f"{path}: not audio in a known format, but {signatures.HEADERLESS}.")
        if path.suffix.lower() in (".webm", ".weba"):  # Browsers cut their pieces anywhere.
            return PcgError(f"{path}: not audio in a known format, but perhaps {signatures.LATER_PIECE}.")
        advice = "" if ffmpeg.is_installed() else ", or install ffmpeg for more formats"
        return PcgError(
            f"{path}: not audio in a known format, or its header is damaged. "
            f"Export it as WAV, FLAC, OGG or MP3{advice}."
        )
    if not ffmpeg.is_installed():
        return PcgError(
            f"{path}: is damaged, or in a format such as M4A, AMR or WebM that needs ffmpeg. "
            "Install ffmpeg, or export the recording as WAV."
        )
    lacks = "its index, which a recorder writes last, is missing" if head[4:8] == b"ftyp" else "in its header"
    return PcgError(f"{path}: truncated or damaged ({lacks}). Copy the file again, or record again.")
