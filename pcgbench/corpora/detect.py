"""Choosing the reader for a corpus by what its folder holds."""

from pathlib import Path

from pcgbench.corpora.circor import find_circor_table, list_circor
from pcgbench.corpora.folder import list_folder
from pcgbench.corpora.listing import Listing
from pcgbench.corpora.physionet import is_appendix, list_physionet
from pcgbench.errors import PcgError
from pcgbench.inputs.discovery import walk


def list_path(path: Path, *, table: str | None = None) -> Listing:
    """CirCor, the unpacked 2016 corpus, or a folder with a label table. `path` may be the table itself.

    Naming a table of labels makes any folder a user's corpus, so a public one can be relabelled.
    """
    path = path.expanduser()
    if not path.exists():
        raise PcgError(f"{path}: no such file or folder. Give the folder with the corpus.")
    if path.suffix.lower() == ".zip" and path.is_file():
        raise PcgError(f"{path}: an archive. Unpack it and give the folder.")
    if path.is_file():
        path, table = path.parent, path.name
    if table:
        named = path / table
        is_circor = named.is_file() and find_circor_table(named)
        return list_circor(named, include_unlabelled=True) if is_circor else list_folder(path, table=table)
    if circor_table := find_circor_table(path):
        return list_circor(circor_table, include_unlabelled=True)
    files = list(walk(path, []))
    has_databases = {"training-a", "training-b"} <= {file.parent.name for file in files}
    if has_databases or any(is_appendix(file.name) for file in files):
        return list_physionet(path)
    return list_folder(path)
