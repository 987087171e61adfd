"""What an audio file's framing says about it. Decoders read a file that was cut short without a word."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, Literal

from pcgbench.errors import PcgError

ByteOrder = Literal["little", "big"]

_CHUNKED: dict[bytes, tuple[ByteOrder, bytes]] = {
    b"RIFF": ("little", b"data"),
    b"RF64": ("little", b"data"),
    b"RIFX": ("big", b"data"),
    b"FORM": ("big", b"SSND"),
}
# Programs that write to a pipe cannot know the size, and state one of about 2 or 4 GB instead.
_PLACEHOLDER_SIZE = 0x7F00_0000
_MAX_CHUNKS = 10_000
_MAX_OGG_PAGE = 65_307


class _Patched(io.RawIOBase):
    """A view of `file` with `patch` in place of the bytes at `offset`."""

    def __init__(self, file: IO[bytes], offset: int, patch: bytes) -> None:
        self._file, self._offset, self._patch = file, offset, patch

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        start = self._file.tell()
        data = bytearray(self._file.read(len(buffer)))
        for index, byte in enumerate(self._patch, self._offset - start):
            if 0 <= index < len(data):
                data[index] = byte
        buffer[: len(data)] = data
        return len(data)


class _Overstated(io.RawIOBase):
    """A view of `file` that claims to be `size` bytes long. Its last 128, where a tag would be, are zero."""

    def __init__(self, file: IO[bytes], size: int) -> None:
        self._file, self._size = file, size

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_END:
            return self._file.seek(self._size + offset)
        return self._file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        left = self._size - self._file.tell()
        data = bytes(min(left, len(buffer))) if 0 <= left <= 128 else self._file.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def ffmpeg_demuxer(path: Path) -> str | None:
    """ffmpeg's name for the container, if it is one that only ffmpeg reads."""
    with path.open("rb") as file:
        head = _read(file, _after_id3(file), 8).ljust(8, b"\0")
    if head[4:] == b"ftyp":
        return "mov"
    if head[:4] == b"\x1a\x45\xdf\xa3":
        return "matroska"
    return "aac" if head[0] == 0xFF and head[1] & 0xF6 == 0xF0 else None


def check_whole(path: Path, file: IO[bytes]) -> io.RawIOBase | None:
    """Refuse a truncated WAV, AIFF or OGG. Return a mended view of a WAV whose size was never filled in."""
    size = file.seek(0, io.SEEK_END)
    magic = _read(file, 0, 4)
    if magic == b"OggS" and not _ogg_ends(_read(file, max(0, size - 2 * _MAX_OGG_PAGE), 2 * _MAX_OGG_PAGE)):
        raise _truncated(path, "its last page is missing")
    if magic not in _CHUNKED or _read(file, 8, 4) not in (b"WAVE", b"AIFF", b"AIFC"):
        return None
    order, audio_chunk = _CHUNKED[magic]
    found = next((chunk for chunk in _chunks(file, 12, order) if chunk[0] == audio_chunk), None)
    if found is None:
        raise _truncated(path, "it ends before its samples, or its header is damaged")
    _, start, stated = found
    present = size - start
    if magic == b"RF64":
        stated = int.from_bytes(_read(file, 28, 8), "little")
    elif stated >= _PLACEHOLDER_SIZE:
        return None
    elif stated == 0 and present and not _only_chunks(file, start, size, order):
        return _Patched(file, start - 4, min(present, 0xFFFF_FFFF).to_bytes(4, order))
    # Some writers count the padding of an odd chunk and leave it out.
    if stated > present + 1:
        raise _truncated(path, f"{present} of the {stated} bytes that its header promises")
    return None


def unmeasured_mp3(file: IO[bytes]) -> io.RawIOBase | None:
    """A view that decodes to the end, if `file` is an MP3 without the Xing header that states its length.

    libsndfile guesses the length from the size of the file and of its first frame, and stops there even
    if later frames are smaller. No frame is 64 times the size of another, so this guess is never short.
    """
    frame = _read(file, _after_id3(file), 48).ljust(2)
    if frame[0] != 0xFF or frame[1] < 0xE0 or b"Xing" in frame or b"Info" in frame:
        return None
    return _Overstated(file, 64 * file.seek(0, io.SEEK_END))


def _chunks(file: IO[bytes], offset: int, order: ByteOrder) -> Iterator[tuple[bytes, int, int]]:
    """The name, start and stated size of each chunk from `offset` on."""
    for _ in range(_MAX_CHUNKS):
        header = _read(file, offset, 8)
        if len(header) < 8:
            return
        size = int.from_bytes(header[4:], order)
        yield header[:4], offset + 8, size
        offset += 8 + size
        # Odd chunks should be padded with a zero, but not every writer does so.
        if size % 2 and not _read(file, offset, 1).isalpha():
            offset += 1


def _only_chunks(file: IO[bytes], offset: int, size: int, order: ByteOrder) -> bool:
    for name, start, stated in _chunks(file, offset, order):
        if not name.strip().isalnum():
            break
        if 0 <= size - start - stated <= 1:
            return True
    return False


def _ogg_ends(tail: bytes) -> bool:
    """Whether `tail` holds a whole page with the end-of-stream flag."""
    page = len(tail)
    while (page := tail.rfind(b"OggS\0", 0, page)) >= 0:
        header = tail[page : page + 27]
        if len(header) == 27 and header[5] & 4:
            body = page + 27 + header[26]
            return body + sum(tail[page + 27 : body]) <= len(tail)
    return False


def _after_id3(file: IO[bytes]) -> int:
    header = _read(file, 0, 10)
    if len(header) < 10 or header[:3] != b"ID3":
        return 0
    return 10 + sum((byte & 0x7F) << shift for byte, shift in zip(header[6:], (21, 14, 7, 0), strict=True))


def _read(file: IO[bytes], offset: int, count: int) -> bytes:
    file.seek(offset)
    return file.read(count)


def _truncated(path: Path, evidence: str) -> PcgError:
    return PcgError(f"{path}: truncated ({evidence}). Copy the file again.")
