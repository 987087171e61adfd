"""Segmenters trained on a corpus, and the states that they find in it."""

import shutil
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from pcgbench.corpora.store import Clip, Corpus
from pcgbench.parallel import parallel_map
from pcgbench.segmentation import Example, load_segmenter, train_held_out, train_segmenter
from pcgbench.segmentation.accuracy import count_matches
from pcgbench.segmentation.weights import SHIPPED_FOLDER
from pcgbench.states import Segmentation
from pcgbench.storage import spans


def write_segmenters(name: str, corpus: Corpus, entry: dict[str, Any], folder: Path) -> str:
    """Train `name` on the corpus's annotated states, or else copy its shipped weights. Says which."""
    population, clips = corpus.records["population"].tolist(), corpus.clips()
    clean = corpus.records["clean"].tolist()
    examples = [
        Example(load=clips[row], states=states, population=population[row])
        for row, states in corpus.annotations("reference").items()
        if clean[row] and entry["train_on"] in ("others", population[row])
    ]
    held_out = entry["train_on"] == "others"
    if len({example.population for example in examples}) < 1 + held_out:
        shutil.copyfile(SHIPPED_FOLDER / f"{name}.npz", folder / "all.npz")
        return f"{name}: using the shipped weights, as no annotated states fit train_on={entry['train_on']}"
    if held_out:
        models = train_held_out(examples, **entry["settings"])
    else:
        models = {None: train_segmenter(name, examples, **entry["settings"])}
    for left_out, model in models.items():
        model.save(folder / _file_name(corpus, left_out))
    return f"{name}: trained on {len(examples):,} recordings"


def _file_name(corpus: Corpus, left_out: str | None) -> str:
    # Numbered, because a population's name may be no valid file name.
    populations = sorted(corpus.records["population"].unique())
    return "all.npz" if left_out is None else f"without_{populations.index(left_out)}.npz"


def segmenters_by_population(name: str, corpus: Corpus, folder: Path, *, trained: bool) -> dict[str, Any]:
    """For each population the model that never saw it, where there is one. `trained`: on this corpus."""
    paths = {
        p: folder / _file_name(corpus, p if trained else None) for p in corpus.records["population"].unique()
    }
    return {p: load_segmenter(name, f if f.exists() else folder / "all.npz") for p, f in paths.items()}


def write_states(corpus: Corpus, segmenters: dict[str, Any], folder: Path) -> pd.DataFrame:
    """Segment every recording. Returns each one's outcome and its agreement with the annotations."""
    annotations = {source: corpus.annotations(source) for source in ("reference", "springer_matlab")}
    models = [segmenters[population] for population in corpus.records["population"]]
    task = partial(_segment, models, corpus.clips(), annotations)
    task(0)  # Compiles the decoder once, before the workers start.
    found, facts = zip(*parallel_map(task, range(len(models)), title="segmenting"), strict=True)
    spans.to_table(dict(enumerate(found))).to_parquet(folder / "spans.parquet")
    outcomes = corpus.records[["record", "population", "clean"]].join(pd.DataFrame(facts))
    outcomes.to_parquet(folder / "outcomes.parquet")
    return outcomes


def _segment(
    models: list[Any], clips: list[Clip], annotations: dict[str, dict[int, Segmentation]], row: int
) -> tuple[Segmentation, dict[str, Any]]:
    states = models[row].segment(clips[row]())
    cycles = len(states.cycles_s())
    facts: dict[str, Any] = {"cycles": cycles, "outcome": "segmented" if cycles else "no_cycles"}
    for source, known in annotations.items():
        if row in known:
            counts = zip(("tp", "fp", "fn"), count_matches(states, known[row]), strict=True)
            facts |= {f"{source}_{name}": count for name, count in counts}
    return states, facts
