"""Text files in the encodings that editors and spreadsheets write, and lists of faults as text."""

import codecs
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from pcgbench.errors import PcgError

MAX_BYTES = 64 << 20
MAX_OF_A_KIND = 5
_MAX_KINDS = 10

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_bytes(path: Path) -> bytes:
    """The content of a file of at most `MAX_BYTES`."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise PcgError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    if len(data) > MAX_BYTES:
        raise PcgError(f"{path}: larger than {MAX_BYTES >> 20} MB, too large for a table. Check the path.")
    return data


def decode(path: Path, data: bytes) -> tuple[str, bool]:
    """The text with Unix line ends, and whether its encoding is a guess.

    A file that is not Unicode does not say which code page it is in. It is read as Windows-1252;
    `other_readings` gives the alternatives for a cell on which something depends.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) > len(data) / 4:
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    guessed = False
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise PcgError(
                f"{path}: not text, or damaged {encoding.upper()} (at byte {error.start}). "
                "Save it as CSV UTF-8."
            ) from error
        text, guessed = data.decode("cp1252", "surrogateescape"), True
    # DOS programs end a file with Ctrl-Z, and joining files leaves byte-order marks inside.
    text = text.rstrip("\x1a\0").replace("\ufeff", "")
    if "\0" in text:
        raise PcgError(f"{path}: not a text file. Save it as CSV UTF-8 or xlsx.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), guessed


def looks_western(cell: str) -> bool:
    """Whether Windows-1252 gave accented letters among plain ones, and not the runs that other pages give."""
    runs = re.findall(r"[^\0-\x7f]+", cell)
    return all(len(run) <= 2 and run.isalpha() for run in runs) and 2 * len("".join(runs)) <= len(cell)


def other_readings(cell: str) -> list[str]:
    """What a cell from a file of guessed encoding says in each common code page."""
    data = cell.encode("cp1252", "surrogateescape")
    pages = [f"cp{number}" for number in (*range(1250, 1259), 850, 866, 874, 932, 936, 949, 950)]
    readings = (
        data.decode(page, "replace") for page in (*pages, "utf-8", "mac_roman", "iso8859_2", "koi8_r")
    )
    return [reading for reading in dict.fromkeys(readings) if "\ufffd" not in reading]


def some(names: Iterable[object], limit: int = 5) -> str:
    """The first few of `names`, as in "a, b and 3 more"."""
    words = [str(name) for name in names]
    return ", ".join(words[:limit]) + (f" and {len(words) - limit:,} more" if len(words) > limit else "")


def counted(what: str, names: Sequence[str]) -> list[str]:
    """A note that counts `names` and gives the first few, or no note if there are none."""
    return [f"{what} ({len(names):,}): {some(names)}."] if names else []


def raise_problems(problems: Sequence[str]) -> None:
    """Raise all `problems` at once, so that they can be mended in one go.

    Each is a fault and then its remedy. Those with one remedy are one kind, of which a few are shown.
    """
    if len(problems) == 1:
        raise PcgError(problems[0])
    kinds: dict[str, list[str]] = defaultdict(list)
    for problem in problems:
        # Quoted values and file names may hold a full stop of their own.
        masked = re.sub(r"(?<!\w)('.*?'|\".*?\")(?!\w)", lambda quoted: "_" * len(quoted[0]), problem)
        end = re.compile(r"\. (?=[A-Z])|$").search(masked, max(0, masked.find(": ")))
        assert end is not None
        kinds[problem[end.end() :]].append(problem[: end.end()].rstrip())
    lines = []
    for remedy, faults in list(kinds.items())[:_MAX_KINDS]:
        if len(faults) == 1:
            lines.append(f"{faults[0]} {remedy}".rstrip())
            continue
        lines += [
            f"{len(faults):,} of one kind. {remedy}".rstrip(),
            *(f"  {f}" for f in faults[:MAX_OF_A_KIND]),
        ]
        lines += [f"  ... and {len(faults) - MAX_OF_A_KIND:,} more."] * (len(faults) > MAX_OF_A_KIND)
    if len(kinds) > _MAX_KINDS:
        lines.append(f"... and {len(kinds) - _MAX_KINDS:,} more kinds.")
    if problems:
        raise PcgError("\n  ".join([f"{len(problems):,} problems:", *lines]))
