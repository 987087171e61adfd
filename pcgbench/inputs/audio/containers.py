"""What an audio file's framing says about it.

Decoders believe headers: they stop at a stated size, or at the end of the first of several joined files, and
read one that was cut short without a word. So each joined file is found here, and its header mended.
"""

import io
import mmap
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal

ByteOrder = Literal["little", "big"]
Bytes = bytes | mmap.mmap

# How a file of each kind begins, in enough bytes not to occur by chance among samples.
_STARTS = [
    re.compile(pattern, re.DOTALL)
    for pattern in (
        rb"RIFF....WAVE",
        rb"OggS\0\x02\0{8}",
        rb"fLaC[\0\x80]\0\0\x22",
        rb"\0\0\0.ftyp",
        rb"\x1a\x45\xdf\xa3.{1,8}\x42\x86\x81",
        rb"#!AMR(-WB)?\n",
    )
]
_CHUNKED: dict[bytes, tuple[ByteOrder, bytes]] = {
    b"RIFF": ("little", b"data"),
    b"RF64": ("little", b"data"),
    b"RIFX": ("big", b"data"),
    b"FORM": ("big", b"SSND"),
}
# Programs that write to a pipe cannot know the size, and state one of about 2 or 4 GB instead.
_PLACEHOLDER_SIZE = 0x7F00_0000
_MAX_CHUNKS = 10_000
# How far a header that is out of place is looked for.
_NEAR = 1024
# Tags, the filling of a file that was reserved in advance, and a tail too short to matter.
_NO_SAMPLES = re.compile(rb"\0?(ID3|id3 |TAG|APETAGEX|LIST)|\0*\Z|\xff*\Z|.{0,512}\Z", re.DOTALL)


@dataclass(frozen=True)
class Flaw:
    """Damage to a file. A `slight` one costs no audio worth a warning, and only a strict reader minds it."""

    text: str
    slight: bool = False


@dataclass(frozen=True)
class Part:
    """The bytes of one whole audio file, with `patches` laid over them at offsets from `start`.

    `promised` is the size of the samples that its header states, as a multiple of those that are there.
    An `unmeasured` part is an MP3 that does not state its length.
    """

    start: int
    end: int
    patches: tuple[tuple[int, bytes], ...] = ()
    promised: float = 1.0
    unmeasured: bool = False
    flaw: Flaw | None = None


class View(io.RawIOBase):
    """A part as a file of its own.

    libsndfile guesses an unmeasured MP3's length from the size of the file and of its first frame, and stops
    there even if later frames are smaller. No frame is 64 times another, so claiming that size is enough.
    """

    def __init__(self, data: Bytes, part: Part) -> None:
        self._data, self._part, self._at = data, part, 0
        self._size = (part.end - part.start) * (64 if part.unmeasured else 1)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = max(0, offset + (0, self._at, self._size)[whence])
        return self._at

    def readinto(self, buffer: Any) -> int:
        first, left = self._part.start + self._at, self._size - self._at
        if self._part.unmeasured and 0 <= left <= 128:  # Where a tag would be.
            data = bytearray(min(left, len(buffer)))
        else:
            data = bytearray(self._data[first : min(first + len(buffer), self._part.end)])
        for offset, patch in self._part.patches:
            for index, byte in enumerate(patch, offset - self._at):
                if 0 <= index < len(data):
                    data[index] = byte
        buffer[: len(data)] = data
        self._at += len(data)
        return len(data)


def find_parts(data: Bytes) -> list[Part]:
    """The files that were joined to make `data`: usually one."""
    first = after_id3(data)
    # A server may have saved an upload with the lines of its form, or a terminal a board's greeting.
    if late := re.match(rb"[\t\n\r -~]+?(?=RIFF....WAVEfmt )", data[:_NEAR], re.DOTALL):
        first = late.end()
    pattern = next((pattern for pattern in _STARTS if pattern.match(data, first)), None)
    if pattern is None:
        return [_mp3(data) or _rarer(data) or _chunked(data, 0, len(data))]
    starts = [match.start() for match in pattern.finditer(data, first)]
    if data[first : first + 4] != b"OggS":
        return [_chunked(data, start, end) for start, end in pairwise([*starts, len(data)])]
    # Tracks that play together, as in a video, begin on consecutive pages.
    starts = [first, *(at for before, at in pairwise(starts) if _ogg_page_end(data, before) != at)]
    return [_ogg(data, start, end) for start, end in pairwise([*starts, len(data)])]


def after_id3(data: Bytes) -> int:
    if len(data) < 10 or data[:3] != b"ID3":
        return 0
    return 10 + sum((byte & 0x7F) << shift for byte, shift in zip(data[6:10], (21, 14, 7, 0), strict=True))


def _chunked(data: Bytes, start: int, end: int) -> Part:
    """A WAV or AIFF with the true size of its samples. Anything else stays as it is."""
    part, magic = Part(start, end), data[start : start + 4]
    if magic not in _CHUNKED or data[start + 8 : start + 12] not in (b"WAVE", b"AIFF", b"AIFC"):
        return part
    order, audio_chunk = _CHUNKED[magic]
    found = _audio_chunk(data, part, order, audio_chunk)
    if found is None:
        return replace(part, flaw=Flaw("truncated (it ends before its samples, or its header is damaged)"))
    part, first, stated = found
    present, field, width = end - first, first - 4 - start, 4
    if magic == b"RF64":
        field, width = 28, 8
        stated = int.from_bytes(data[start + field : start + field + width], order)
    sizes = ((4, min(end - start - 8, 0xFFFF_FFFF)), (field, min(present, 256**width - 1)))
    patches = tuple((at, size.to_bytes(4 if at == 4 else width, order)) for at, size in sizes)
    mended = replace(part, patches=part.patches + patches)
    if magic != b"RF64" and stated >= _PLACEHOLDER_SIZE:
        return mended
    # Some writers count the padding of an odd chunk and leave it out.
    if stated > present + 1:
        if end < len(data) <= stated + first:  # The size of all the joined files.
            return mended
        if stated - present <= first - start:
            return replace(mended, flaw=Flaw(f"truncated by {stated - present} bytes", slight=True))
        return replace(mended, promised=stated / max(present, 1))
    if _is_chunk(data, first + stated, end, order) or (
        stated and _NO_SAMPLES.match(data, first + stated, end)
    ):
        return part
    text = f"holds {present} bytes of samples, though its header states {stated}"
    return replace(mended, flaw=Flaw(text) if stated else None)


def _audio_chunk(data: Bytes, part: Part, order: ByteOrder, name: bytes) -> tuple[Part, int, int] | None:
    """`part` with a way to its samples, and their start and stated size."""
    chunks = []
    for found, first, size in _chunks(data, part.start + 12, part.end, order):
        if found == name:
            return part, first, size
        chunks.append(first)
    # Firmware may state a wrong size for the chunk before the samples, so that the way leads past them.
    at = data.find(name, part.start + 12, min(part.start + _NEAR, part.end - 4))
    if not (before := [first for first in chunks if first <= at]):
        return None
    patch = before[-1] - 4 - part.start, (at - before[-1]).to_bytes(4, order)
    return replace(part, patches=(patch,)), at + 8, int.from_bytes(data[at + 4 : at + 8], order)


def _chunks(data: Bytes, offset: int, end: int, order: ByteOrder) -> Iterator[tuple[bytes, int, int]]:
    """The name, start and stated size of each chunk from `offset` on."""
    for _ in range(_MAX_CHUNKS):
        if offset + 8 > end:
            return
        size = int.from_bytes(data[offset + 4 : offset + 8], order)
        yield data[offset : offset + 4], offset + 8, size
        offset += 8 + size
        # Odd chunks should be padded with a zero, but not every writer does so.
        if size % 2 and not data[offset : offset + 1].isalpha():
            offset += 1


def _is_chunk(data: Bytes, offset: int, end: int, order: ByteOrder) -> bool:
    for at in (offset, offset + 1):
        name, size = data[at : at + 4], int.from_bytes(data[at + 4 : at + 8], order)
        if re.fullmatch(rb"\w{3}[\w ]", name) and at + 8 + size <= end + 1:
            return True
    return False


def _rarer(data: Bytes) -> Part | None:
    """An AU, Wave64 or CAF that is shorter than its header states."""
    order: ByteOrder = "big"
    if data[:4] == b".snd":
        field, width, first = 8, 4, int.from_bytes(data[4:8], order)
    elif data[:4] == b"riff" and (chunk := data.find(b"data\xf3\xac\xd3\x11")) > 0:
        field, width, first, order = chunk + 16, 8, chunk, "little"
    elif data[:4] == b"caff" and (chunk := data.find(b"data\0\0\0\0")) > 0:
        field, width, first = chunk + 4, 8, chunk + 12
    else:
        return None
    stated, present = int.from_bytes(data[field : field + width], order), len(data) - first
    if not 0 < present < stated - 8 < _PLACEHOLDER_SIZE:
        return None
    return Part(0, len(data), ((field, present.to_bytes(width, order)),), stated / present)


def _ogg(data: Bytes, start: int, end: int) -> Part:
    last = data.rfind(b"OggS\0", start, end)
    if _ogg_page_end(data, last) > end:
        return Part(start, end, flaw=Flaw("truncated (its last page is cut short, and more may be missing)"))
    if data[last + 5] & 4:
        return Part(start, end)
    # Phones stop between two pages, and never mark the end.
    return Part(start, end, flaw=Flaw("truncated (its last page is missing)", slight=True))


def _ogg_page_end(data: Bytes, page: int) -> int:
    body = page + 27 + sum(data[page + 26 : page + 27])
    return body + sum(data[page + 27 : body])


def _mp3(data: Bytes) -> Part | None:
    first = after_id3(data)
    frame = data[first : first + 64].ljust(2)
    if frame[0] != 0xFF or frame[1] < 0xE0:
        return None
    tag = re.search(rb"(Xing|Info)\0\0\0(.)....(....)", frame, re.DOTALL)
    if tag is None:
        return Part(0, len(data), unmeasured=True)
    stated = int.from_bytes(tag[3], "big")
    if tag[2][0] & 3 == 3 and not _NO_SAMPLES.match(data, first + stated + _tag_size(data, first + stated)):
        # The header counts only the first of several joined files, or was never filled in.
        return Part(0, len(data), patches=((first + tag.start(), bytes(4)),), unmeasured=True)
    return Part(0, len(data))


def _tag_size(data: Bytes, offset: int) -> int:
    return after_id3(data[offset : offset + 10])
