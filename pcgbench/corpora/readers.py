"""The table of corpora, and the way from an entry of params.yaml or a path to its listing."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from pcgbench.corpora.choices import Choices
from pcgbench.corpora.listing import Listing
from pcgbench.corpora.own.folder import list_folder
from pcgbench.corpora.public.circor import CirCor, find_circor_table
from pcgbench.corpora.public.corpus import PublicCorpus, Settings
from pcgbench.corpora.public.pascal import Pascal
from pcgbench.corpora.public.physionet import PhysioNet2016
from pcgbench.corpora.simulated.children import list_simulated_children
from pcgbench.corpora.simulated.populations import list_simulated
from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import walk
from pcgbench.inputs.fetch.archives import encoding_warnings, is_zip, unzipped
from pcgbench.storage.settings import read_yaml

RAW_DIR = Path("data/raw")

# By the `reader` of a file in conf/corpus. Each takes that file's settings, and a folder for downloads.
READERS: dict[str, Callable[[Settings, Path], Listing]] = {
    "circor": CirCor(),
    "physionet2016": PhysioNet2016(),
    "pascal": Pascal(),
    "simulated": lambda s, _: list_simulated(recordings=s["recordings"], seed=s["seed"]),
    "simulated_children": lambda s, _: list_simulated_children(subjects=s["subjects"], seed=s["seed"]),
}


def list_source(entry: Settings, *, raw_dir: Path = RAW_DIR) -> Listing:
    """The corpus of `entry`, whose `source` is a file like those in conf/corpus, or the corpus's own place.

    Whatever is downloaded or unpacked goes into `raw_dir`.
    """
    source, choices = Path(entry["source"]).expanduser(), Choices.of(entry)
    try:
        if source.suffix != ".yaml":
            return list_path(source, choices=choices, pascal_set=entry.get("set"), raw_dir=raw_dir)
        if choices.relabels():
            raise PcgError(
                f"{source} has labels of its own. Remove {', '.join(choices.given())} from its entry."
            )
        if not source.is_file():
            raise PcgError(f"{source}: no such file. Correct the corpus's `source` in params.yaml.")
        settings = _Required(source, {"skip_missing": choices.skip_missing, **read_yaml(source)})
        if (reader := settings["reader"]) not in READERS:
            raise PcgError(f"{source}: no reader {reader!r}. Choose one of: {', '.join(READERS)}.")
        # The place of a public corpus's copy differs between machines, and must stay out of dvc.lock.
        return replace(READERS[reader](settings, raw_dir), elsewhere=())
    except PcgError as error:
        if " --" not in str(error):
            raise
        raise PcgError(
            f"{error}\nIn params.yaml, each flag is a key beside the corpus's `source`: "
            "`normal: [A, B]`, `label_column: NAME`, `skip_missing: true` and so on."
        ) from error


class _Required(dict[str, Any]):
    def __init__(self, source: Path, settings: Settings) -> None:
        super().__init__(settings)
        self.source = source

    def __missing__(self, key: str) -> Any:
        raise PcgError(f"{self.source}: lacks the key {key!r}. Model it on the others in conf/corpus.")


def list_path(
    path: Path, *, choices: Choices | None = None, pascal_set: str | None = None, raw_dir: Path = RAW_DIR
) -> Listing:
    """A public corpus or a user's own, as a folder, a zip or its table.

    Choices about labels make any folder a user's corpus, so a public one can be relabelled.
    """
    path = path.expanduser()
    folder, choices = open_path(path, choices or Choices(), raw_dir)
    place = path if is_zip(path) else folder
    if choices.table and (folder / choices.table).is_file() and find_circor_table(folder / choices.table):
        place, choices = folder / choices.table, replace(choices, table=None)
    known = recognise(unzipped(place, raw_dir))
    if known and not choices.relabels():
        public = next(iter(known.values()))
        roots = public.roots(place, raw_dir)
        listing = public.read(roots, {"set": pascal_set, "skip_missing": choices.skip_missing})
        read = [folder, *listing.elsewhere, *(public.beside(place) if roots[1:] else [])]
    else:
        warnings = encoding_warnings(path) if is_zip(path) else []
        try:
            listing = list_folder(folder, choices)
        except PcgError as error:
            otherwise = [f"Without flags or a table, it is read as {' and '.join(known)}."] if known else []
            raise PcgError("\n".join([str(error), *warnings, *otherwise])) from error
        listing, read = replace(listing, notes=listing.notes + warnings), [folder, *listing.elsewhere]
    return replace(listing, elsewhere=_unseen(read, seen=[path, unzipped(path, raw_dir)]))


def open_path(path: Path, choices: Choices, raw_dir: Path) -> tuple[Path, Choices]:
    """The folder of a corpus that is given as a folder, a zip or its table."""
    if not (path := path.expanduser()).exists():
        raise PcgError(f"{path}: no such file or folder. Give the folder with the corpus.")
    path = unzipped(path, raw_dir)
    return (path.parent, replace(choices, table=path.name)) if path.is_file() else (path, choices)


def recognise(folder: Path) -> dict[str, PublicCorpus]:
    """The public corpora that `folder` is, by name: one, or PASCAL's two, or none."""
    for reader in READERS.values():
        if isinstance(reader, PublicCorpus) and (names := reader.recognise(folder)):
            return dict.fromkeys(names, reader)
    return {}


def _unseen(read: list[Path], seen: list[Path]) -> tuple[Path, ...]:
    """Those of `read`, and of the linked folders under them, that a plain walk of `seen` misses."""
    inner = {(top, file.parent.relative_to(top)) for top in read if top.is_dir() for file in walk(top, [])}
    folders = {top / part for top, below in inner for part in (below, *below.parents)}
    covered = {path.resolve() for path in seen}
    real = covered | {path.resolve() for path in (*read, *folders) if path.exists()}
    return tuple(sorted(path for path in real - covered if real.isdisjoint(path.parents)))
