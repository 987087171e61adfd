"""Choosing the reader for a corpus by what its folder holds."""

from dataclasses import replace
from pathlib import Path

from pcgbench.corpora.choices import Choices
from pcgbench.corpora.listing import Listing
from pcgbench.corpora.own.folder import list_folder
from pcgbench.corpora.public.circor import find_circor, find_circor_table, list_circor
from pcgbench.corpora.public.locate_physionet import is_physionet_zip, locate_physionet
from pcgbench.corpora.public.pascal import find_pascal, list_pascal
from pcgbench.corpora.public.physionet import is_appendix, list_physionet
from pcgbench.corpora.unzipped import is_zip, unzipped
from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import walk

RAW_DIR = Path("data/raw")


def list_path(
    path: Path,
    *,
    table: str | None = None,
    choices: Choices | None = None,
    pascal_set: str | None = None,
    raw_dir: Path = RAW_DIR,
) -> Listing:
    """A public corpus or a user's own, as a folder, a zip or its table. `table` is short for that choice.

    Choices about labels make any folder a user's corpus, so a public one can be relabelled.
    """
    folder, choices = open_path(path, choices or Choices(table=table), raw_dir)
    listing = _list_opened(path, folder, choices, pascal_set)
    if is_zip(path):
        parts = ("training.zip", "annotations.zip", "training", "annotations")
        read = [path.with_name(name) for name in parts if listing.name == "physionet2016"]
    else:
        read = [folder, *listing.elsewhere]
    return replace(listing, elsewhere=_unseen(path.expanduser(), read))


def _unseen(source: Path, read: list[Path]) -> tuple[Path, ...]:
    """Those of `read`, and of the linked folders under them, that a plain walk of `source` misses."""
    above = {parent for top in read if top.is_dir() for file in walk(top, []) for parent in file.parents}
    linked = [folder for folder in above if folder.is_symlink() and any(t in folder.parents for t in read)]
    real = {source.resolve(), *(path.resolve() for path in (*read, *linked) if path.exists())}
    return tuple(sorted(path for path in real - {source.resolve()} if real.isdisjoint(path.parents)))


def _list_opened(path: Path, folder: Path, choices: Choices, pascal_set: str | None) -> Listing:
    if choices.table and (folder / choices.table).is_file() and find_circor_table(folder / choices.table):
        folder, choices = folder / choices.table, replace(choices, table=None)
    known = recognise(folder)
    if not known:
        return list_folder(folder, choices=choices)
    if choices.relabels():
        try:
            return list_folder(folder.parent if folder.is_file() else folder, choices=choices)
        except PcgError as error:
            raise PcgError(
                f"{error}\nWithout flags or a table, it is read as {' and '.join(known)}."
            ) from error
    if known == ["circor"]:
        return list_circor(folder, include_unlabelled=True, skip_missing=choices.skip_missing)
    if known == ["physionet2016"]:
        return list_physionet(folder)
    if len(known) > 1 and not pascal_set:
        raise PcgError(f"{path}: holds both of PASCAL's sets. In params.yaml, add `set: a` or `set: b`.")
    return list_pascal(folder, pascal_set or known[0].removeprefix("pascal_"))


def open_path(path: Path, choices: Choices, raw_dir: Path) -> tuple[Path, Choices]:
    """The folder of a corpus that is given as a folder, a zip or its table."""
    path = path.expanduser()
    if not path.exists():
        raise PcgError(f"{path}: no such file or folder. Give the folder with the corpus.")
    if is_zip(path) and is_physionet_zip(path):
        return locate_physionet(path, raw_dir=raw_dir, base_url=""), choices
    path = unzipped(path, raw_dir)
    return (path.parent, replace(choices, table=path.name)) if path.is_file() else (path, choices)


def recognise(folder: Path) -> list[str]:
    """The public corpora that `folder` is: one, or PASCAL's two, or none."""
    if find_circor(folder):
        return ["circor"]
    files = list(walk(folder, []))
    has_databases = {"training-a", "training-b"} <= {file.parent.name for file in files}
    if has_databases or any(is_appendix(file.name) for file in files):
        return ["physionet2016"]
    sets = find_pascal(folder)
    # A few of PASCAL's recordings among others are part of a user's corpus.
    share = sum(map(len, sets.values())) / max(1, sum(file.match("[!.]*.wav") for file in files))
    return [f"pascal_{which}" for which in sets] if share > 0.9 else []
