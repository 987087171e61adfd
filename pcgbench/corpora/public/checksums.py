"""The SHA-256 sums that PhysioNet publishes with a corpus."""

import hashlib
import re
from pathlib import Path

from pcgbench.errors import PcgError
from pcgbench.inputs.text import read_bytes

CHECKSUMS_NAME = "SHA256SUMS.txt"


def read_checksums(path: Path) -> dict[str, str]:
    """The sum of each relative path in a file that `sha256sum` wrote; empty if there is no such file."""
    if not path.exists():
        return {}
    lines = re.findall(r"([0-9a-f]{64}) [ *]?(?:\./)?(\S+)", read_bytes(path).decode("latin-1"))
    return {name: digest for digest, name in lines}


def matches(path: Path, checksum: str) -> bool:
    return hashlib.sha256(read_bytes(path)).hexdigest() == checksum


def verify(path: Path, checksum: str | None) -> None:
    if checksum and not matches(path, checksum):
        raise PcgError(f"{path}: damaged (it does not match SHA256SUMS). Copy or download it again.")
