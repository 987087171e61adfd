"""What a new workspace's params.yaml says about the corpora that it was made for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from pcgbench.corpora.choices import Choices
from pcgbench.corpora.duplicates import checked_for_duplicates
from pcgbench.corpora.listing import Listing
from pcgbench.corpora.readers import list_path, open_path, recognise
from pcgbench.corpora.sharing import share
from pcgbench.errors import PcgError
from pcgbench.evaluation.folds import NotApplicable
from pcgbench.evaluation.splits import make_folds
from pcgbench.inputs.fetch.archives import is_zip
from pcgbench.inputs.text import some
from pcgbench.pipeline.settings import MAIN
from pcgbench.pipeline.watched import watch
from pcgbench.storage.settings import read_yaml


@dataclass(frozen=True)
class _Corpus:
    entry: dict[str, Any]
    listing: Listing
    public: bool

    def why_not(self, seed: int, **protocol: Any) -> str:
        """Why a protocol cannot run on it; empty if it can."""
        columns = ("record", "population", "label", "clean", "group", "subject")
        records = pd.DataFrame({name: [getattr(e, name) for e in self.listing.entries] for name in columns})
        try:
            make_folds(records, seed=seed, **protocol)
        except NotApplicable as reason:
            return str(reason)
        return ""


def corpus_params(
    given: Sequence[tuple[Path, Choices]], shared: Choices, *, workspace: Path, draft: Path
) -> tuple[dict[str, Any], dict[str, list[str]]]:
    """The settings to change, and the names to keep in some sections. Prints what it finds and decides.

    The first corpus is the main one. `draft` holds the files of what will be `workspace`.
    """
    main, *further = _read_all(given, shared, workspace.resolve(), draft / "data/raw")
    params = read_yaml(draft / "params.yaml")
    watch(draft, "corpus", [path for each in (main, *further) for path in each.listing.elsewhere])
    changes: dict[str, Any] = {"corpus": {"table": None} | main.entry}
    keep = {"experiments": _runnable(main, params, draft)}
    transfer = params.get("transfer") or {}
    if further:
        named = dict(zip(_names(main, further), further, strict=True))
        train = [MAIN, *(name for name, each in named.items() if _can_train(name, each, params))]
        changes["corpora"] = {name: each.entry for name, each in named.items()}
        changes |= {"transfer": {"train": train}, "repro_also": {"transfer": True}}
        keep["corpora"] = []
        print(f"The transfer table trains on {some([main.listing.name, *train[1:]], 20)}, and tests on all.")
    elif main.public and main.listing.name in (params.get("corpora") or {}):
        # It would otherwise be tested on itself, as if it were another corpus.
        keep["corpora"] = [name for name in params["corpora"] if name != main.listing.name]
        changes["transfer"] = {"train": [name for name in transfer["train"] if name != main.listing.name]}
    return changes, keep


def _read_all(
    given: Sequence[tuple[Path, Choices]], shared: Choices, workspace: Path, raw_dir: Path
) -> list[_Corpus]:
    """Faults are best heard of now, and those of all corpora at once."""
    corpora: list[_Corpus] = []
    faults = []
    for (path, _), choices in zip(given, share(shared, given, raw_dir), strict=True):
        try:
            for corpus in _read(path.expanduser(), choices, workspace, raw_dir):
                if any(_is_same(corpus, other) for other in corpora):
                    raise PcgError(
                        f"{path}: {corpus.listing.name} is given twice, at least in part. Give it once."
                    )
                corpora.append(corpus)
                title = f"{path}, read as {corpus.listing.name}" if corpus.public else str(path)
                print(
                    f"{title}: {len(corpus.listing.entries):,} recordings", *corpus.listing.notes, sep="\n  "
                )
        except PcgError as error:
            faults.append(str(error))
    if faults:
        raise PcgError("\n\n".join(faults))
    return corpora


def _read(path: Path, choices: Choices, workspace: Path, raw_dir: Path) -> Iterator[_Corpus]:
    folder, opened = open_path(path, choices, raw_dir)
    source, choices = (path, choices) if is_zip(path) else (folder, opened)
    if workspace.is_relative_to(source.resolve()):
        raise PcgError(
            f"{workspace} would lie inside the corpus {source}, which DVC watches. Put it elsewhere."
        )
    # Absolute, as `dvc exp run --temp` would look for a relative path beside its copy of the workspace.
    entry = {"source": source.resolve().as_posix(), **choices.given()}
    known = recognise(folder)
    # Of PASCAL's sets, B comes first: it is the larger, and its patients are known.
    for which in ("b", "a") if len(known) > 1 and not choices.relabels() else (None,):
        listing = list_path(source, choices=choices, pascal_set=which, raw_dir=raw_dir)
        listing = listing if listing.name in known else checked_for_duplicates(listing)
        yield _Corpus(entry | ({"set": which} if which else {}), listing, listing.name in known)


def _is_same(one: _Corpus, other: _Corpus) -> bool:
    if one.public and other.public:
        return one.listing.name == other.listing.name
    records = [{entry.record for entry in each.listing.entries} for each in (one, other)]
    outer, inner = sorted(
        (Path(each.entry["source"]) for each in (one, other)), key=lambda path: len(path.parts)
    )
    return inner.is_relative_to(outer) and bool(records[0] & records[1])


def _names(main: _Corpus, further: Sequence[_Corpus]) -> list[str]:
    """Distinct even on a disk that ignores case."""
    taken = [main.listing.name.lower()]
    for corpus in further:
        base = corpus.listing.name.lower()
        options = (base, *(f"{base}_{number}" for number in range(2, len(taken) + 2)))
        taken.append(next(name for name in options if name not in taken))
    return taken[1:]


def _can_train(name: str, corpus: _Corpus, params: dict[str, Any]) -> bool:
    if corpus.public and corpus.listing.name.startswith("pascal"):
        reason = "PASCAL states no licence"
    else:
        reason = corpus.why_not(params["splits"]["seed"], **params["splits"]["protocols"]["grouped"])
    if reason:
        print(f"{name} only tests: {reason}.")
    return not reason


def _runnable(main: _Corpus, params: dict[str, Any], draft: Path) -> list[str]:
    """The experiments that have a protocol to run on the main corpus."""
    splits, experiments = params["splits"], list(params["experiments"])
    reasons = {name: main.why_not(splits["seed"], **each) for name, each in splits["protocols"].items()}
    asked = {name: read_yaml(draft / f"conf/experiment/{name}.yaml").get("protocols") for name in experiments}
    idle = [name for name in experiments if asked[name] and all(map(reasons.get, asked[name] or ()))]
    if len(idle) == len(experiments):
        print(f"Warning: no protocol can run on the main corpus: {reasons['grouped']}.")
        return experiments
    if idle:
        skipped = dict.fromkeys(
            f"`{protocol}`: {reasons[protocol]}" for name in idle for protocol in asked[name] or ()
        )
        print(
            f"Left out of params.yaml: {len(idle)} experiments that have no protocol to run "
            f"({'; '.join(skipped)}): {some(idle, 3)}."
        )
    return [name for name in experiments if name not in idle]
