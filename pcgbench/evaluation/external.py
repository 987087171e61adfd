"""Testing methods that were trained on the workspace's corpus on a second corpus, which trains nothing."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pcgbench.corpora.listing import Entry, Listing
from pcgbench.dsp.beats import envelope_beats
from pcgbench.dtw import cdist
from pcgbench.evaluation.dataset import Dataset, load_dataset
from pcgbench.evaluation.job import Job
from pcgbench.evaluation.splits import whole_corpus
from pcgbench.features import make_block
from pcgbench.methods.tabular import Method
from pcgbench.parallel import parallel_map
from pcgbench.segmentation import Segmenter, load_segmenter
from pcgbench.segmentation.accuracy import count_matches
from pcgbench.study import Study, segmenter_of
from pcgbench.types import UNSURE, Floats


@dataclass(frozen=True)
class External:
    """The labelled recordings, their columns by name, their beats, and each segmenter's (tp, fp, fn)."""

    records: pd.DataFrame
    columns: pd.DataFrame
    beats: list[Floats]
    matches: dict[str, np.ndarray]


def measure(study: Study, listing: Listing, blocks: list[str]) -> External:
    """Segment every recording, and compute `blocks` for the labelled ones."""
    segmenters = {
        n: load_segmenter(n, study.segmenter(n).require() / "all.npz") for n in study.params["segmenters"]
    }
    entries = {name: study.entry("blocks", name) for name in blocks}
    task = partial(_measure, segmenters, entries, study.params["beats"]["points"])
    matches, values, beats = zip(*parallel_map(task, listing.entries, title=listing.name), strict=True)
    labelled = [index for index, entry in enumerate(listing.entries) if entry.label != UNSURE]
    fields = ("record", "population", "label", "clean", "group")
    names = [f"{name}/{column}" for name, entry in entries.items() for column in make_block(entry).names()]
    return External(
        pd.DataFrame([{field: getattr(listing.entries[i], field) for field in fields} for i in labelled]),
        pd.DataFrame(np.array([values[index] for index in labelled]), columns=names),
        [beats[index] for index in labelled],
        {name: np.sum([each[name] for each in matches if each], axis=0) for name in segmenters},
    )


def _measure(
    segmenters: Mapping[str, Segmenter], entries: Mapping[str, Any], points: int, entry: Entry
) -> tuple[dict[str, Any], Floats, Floats]:
    recording = entry.load()
    states = {name: segmenter.segment(recording.signal) for name, segmenter in segmenters.items()}
    known = recording.annotations.get("reference")
    matches = {name: count_matches(found, known) for name, found in states.items()} if known else {}
    parts = [
        make_block(block)(recording.signal, states.get(segmenter_of(block) or ""))
        for block in entries.values()
    ]
    values = np.concatenate(parts).astype(np.float32)
    beats = envelope_beats(recording.signal, states["springer"], points=points)
    return matches, np.where(np.isfinite(values), values, np.nan), beats


def predict_external(external: External, job: Job) -> pd.DataFrame:
    """Fit the job's method to its whole corpus, and predict the external recordings."""
    data, fold = load_dataset(job.study, job.config), whole_corpus(job.corpus.records)
    values, own = (external.columns[names].to_numpy(np.float32) for names in (data.names, data.own_names))
    if templates := job.config["features"].get("templates"):
        values = np.hstack([values, _template_columns(data, fold.train, external.beats, templates)])
        data = data.with_templates(fold.train, **templates)
    fitted = Method.from_config(job.config).fit(data, fold.train, fold.inner)
    columns = fitted.predict(replace(data, values=values, own=own), np.arange(len(values)))
    return external.records.assign(repeat=0, fold="external", **columns)


def _template_columns(
    data: Dataset, train: np.ndarray, beats: list[Floats], settings: dict[str, Any]
) -> Floats:
    assert data.beats is not None
    templates = data.beats.medoids[data.beats.templates(train, data.label[train], **settings)]
    columns = np.full((len(beats), len(templates), 2), np.nan, dtype=np.float32)
    for row, own in zip(columns, beats, strict=True):
        if len(own):
            distances = cdist(own, templates, band=data.beats.band)
            row[:] = np.column_stack([distances.mean(axis=0), distances.std(axis=0)])
    return columns.reshape(len(beats), -1)
