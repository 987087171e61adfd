"""Every corpus's reader behind one signature, and the way from an entry of params.yaml to its listing."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pcgbench.corpora.choices import Choices
from pcgbench.corpora.detect import RAW_DIR, list_path
from pcgbench.corpora.listing import Listing
from pcgbench.corpora.public.circor import list_circor
from pcgbench.corpora.public.locate_circor import locate_circor
from pcgbench.corpora.public.locate_physionet import locate_physionet
from pcgbench.corpora.public.pascal import MEANING, find_pascal, list_pascal
from pcgbench.corpora.public.physionet import list_physionet
from pcgbench.corpora.simulated.children import list_simulated_children
from pcgbench.corpora.simulated.populations import list_simulated
from pcgbench.corpora.unzipped import unzipped
from pcgbench.errors import PcgError
from pcgbench.storage.settings import read_yaml

Settings = Mapping[str, Any]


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
        return _list_described(source, {"skip_missing": choices.skip_missing}, raw_dir)
    except PcgError as error:
        if " --" not in str(error):
            raise
        raise PcgError(
            f"{error}\nIn params.yaml, each flag is a key beside the corpus's `source`: "
            "`normal: [A, B]`, `label_column: NAME`, `skip_missing: true` and so on."
        ) from error


def _list_described(source: Path, defaults: Settings, raw_dir: Path) -> Listing:
    if not source.is_file():
        raise PcgError(f"{source}: no such file. Correct the corpus's `source` in params.yaml.")
    settings = _Required(source, {**defaults, **read_yaml(source)})
    if settings["reader"] not in READERS:
        raise PcgError(f"{source}: no reader {settings['reader']!r}. Choose one of: {', '.join(READERS)}.")
    return READERS[settings["reader"]](settings, raw_dir)


class _Required(dict[str, Any]):
    def __init__(self, source: Path, settings: Settings) -> None:
        super().__init__(settings)
        self.source = source

    def __missing__(self, key: str) -> Any:
        raise PcgError(f"{self.source}: lacks the key {key!r}. Model it on the others in conf/corpus.")


def _place(variable: str) -> Path | None:
    """Places come from the environment, so that no path of one machine enters dvc.lock."""
    if not os.environ.get(variable):
        return None
    if not (path := Path(os.environ[variable]).expanduser()).exists():
        option = variable.removeprefix("PCGBENCH_")
        raise PcgError(f"{path}: no such file or folder. Correct {option}= or {variable}.")
    return path


def _physionet2016(settings: Settings, raw_dir: Path) -> Listing:
    given = _place("PCGBENCH_DATA")
    return list_physionet(locate_physionet(given, raw_dir=raw_dir, base_url=settings["base_url"]))


def _circor(settings: Settings, raw_dir: Path) -> Listing:
    urls = {key: settings.get(key) for key in ("files_url", "zip_url")}
    root = locate_circor(_place("PCGBENCH_CIRCOR"), raw_dir=raw_dir, **urls)
    return list_circor(root, include_unlabelled=True, skip_missing=settings["skip_missing"])


def _pascal(settings: Settings, raw_dir: Path) -> Listing:
    which = settings["set"]
    if given := _place("PCGBENCH_PASCAL"):
        root = unzipped(given, raw_dir)
        if not (sets := find_pascal(root)) or which in sets:
            return list_pascal(root, which)
    note = f"PASCAL's set {which.upper()} is not at hand. To add your copy, run: make external PASCAL=path"
    return Listing(f"pascal_{which}", [], [note], meaning=MEANING)


def _simulated(settings: Settings, raw_dir: Path) -> Listing:
    return list_simulated(recordings=settings["recordings"], seed=settings["seed"])


def _simulated_children(settings: Settings, raw_dir: Path) -> Listing:
    return list_simulated_children(subjects=settings["subjects"], seed=settings["seed"])


READERS: dict[str, Callable[[Settings, Path], Listing]] = {
    "physionet2016": _physionet2016,
    "circor": _circor,
    "pascal": _pascal,
    "simulated": _simulated,
    "simulated_children": _simulated_children,
}
