"""watched.yaml: the files that a stage was seen to read, and that no dvc.yaml could name beforehand."""

from collections.abc import Iterable
from pathlib import Path

import yaml

from pcgbench.storage.files import write_text
from pcgbench.storage.hashes import digest

NAME = "watched.yaml"
_HEAD = """\
# Further paths for DVC to watch: a label table outside its corpus, a linked folder, a table of folds,
# or code outside plugins/. Stages add what they read. Commit this file; delete a path that is gone.
"""


def watched(root: Path) -> dict[str, str]:
    """Each path, by a key that begins with what reads it. The list itself is always one."""
    listed = yaml.safe_load((root / NAME).read_text("utf-8"))["watched"] if (root / NAME).exists() else {}
    return {"list": NAME} | listed


def watch(root: Path, reader: str, paths: Iterable[Path]) -> None:
    """Add those of `paths` that are not yet listed. DVC takes them up when it next starts."""
    before = watched(root)
    texts = [(p.relative_to(root) if p.is_relative_to(root) else p).as_posix() for p in paths]
    if (after := before | {f"{reader}-{digest(text)}": text for text in texts}) != before:
        write_text(root / NAME, _HEAD + yaml.safe_dump({"watched": after}, allow_unicode=True))
