"""Short hashes of files and of settings."""

import hashlib
import json
from pathlib import Path
from typing import Any


def hash_files(paths: list[Path]) -> str:
    """One short hash of the names and contents of `paths`."""
    total = hashlib.sha256()
    for path in paths:
        with path.open("rb") as file:
            total.update(path.name.encode() + hashlib.file_digest(file, "sha256").digest())
    return total.hexdigest()[:16]


def digest(value: Any) -> str:
    """One short hash of JSON data."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]
