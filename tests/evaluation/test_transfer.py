"""Training on some corpora and testing on others."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcgbench.corpora.readers import list_source
from pcgbench.corpora.store import write_corpus
from pcgbench.errors import PcgError
from pcgbench.evaluation.runs import Run
from pcgbench.pipeline.config import Experiment
from pcgbench.pipeline.job import Job
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.transfer import transfer_folds
from pcgbench.states import Segmentation
from pcgbench.types import UNLABELLED, is_scored
from stages import measure

CHILDREN = "simulated_children"


def job_of(*overrides):
    experiment = Experiment.composed(Study.here(), overrides)
    return Job(experiment.study, experiment.method)


def corpus(name, rng):
    """Every corpus numbers its patients from 0, and calls its population the same."""
    patient = rng.integers(30, size=90)
    label = np.where(patient % 7 == 6, UNLABELLED, np.where(patient % 2, 1, -1))
    return pd.DataFrame({"corpus": name, "population": "all", "group": patient.astype(str), "label": label})


@given(
    st.integers(0, 1000), st.sampled_from([("a", "b"), ("ab", "b"), ("ab", "ab"), ("a", "ac"), ("ab", "c")])
)
def test_no_patient_is_on_both_sides_and_equal_ids_in_two_corpora_are_two_people(seed, sides):
    rng, (train, test) = np.random.default_rng(seed), map(list, sides)
    records = pd.concat([corpus(name, rng) for name in dict.fromkeys(train + test)], ignore_index=True)
    person = (records.corpus + records.group).to_numpy()
    folds = transfer_folds(records, train, test, seed=seed)
    for fold in folds:
        for one, other in [(fold.train, fold.test), *fold.inner]:
            assert not set(person[one]) & set(person[other])
            assert set(one) <= set(fold.train)
        assert all(set(inner_test) <= set(fold.train) for _, inner_test in fold.inner)
        assert set(fold.train) == set(records.index[records.corpus.isin(train)]) - set(fold.test)
    assert sorted(np.concatenate([f.test for f in folds])) == list(records.index[records.corpus.isin(test)])


def scrambled(load):
    recording = load()
    return replace(recording, annotations={"reference": Segmentation.unusable(len(recording.signal) / 2000)})


def test_a_test_corpuss_labels_and_states_change_no_prediction(built_copy, monkeypatch):
    monkeypatch.setenv("PCGBENCH_JOBS", "1")

    def predictions():
        jobs = [job_of(f"experiment={name}") for name in Study.here().params.external]
        runs = [job.run(job.plan([f"simulated-to-{CHILDREN}"])[0])[0] for job in jobs]
        return pd.concat([run.everything.sort_values("record") for run in runs], ignore_index=True)

    before, study = predictions(), Study.here()
    artifact = study.of(CHILDREN).corpus()
    listing = list_source(artifact.settings, raw_dir=built_copy / "data/raw")
    entries = [
        replace(
            e,
            label=-e.label if is_scored(e.label) else 1,
            clean=not e.clean,
            load=lambda e=e: scrambled(e.load),
        )
        for e in listing.entries
    ]
    with artifact.build() as folder:
        write_corpus(replace(listing, entries=entries), folder)
    main = {path: path.stat().st_mtime_ns for path in built_copy.glob("data/[fs]*/**/manifest.json")}
    measure.main(Study.here(), CHILDREN)
    assert main and main == {path: path.stat().st_mtime_ns for path in main}
    after = predictions()
    assert (before.label != after.label).all()
    pd.testing.assert_frame_equal(
        before[["answer", "decision"]], after[["answer", "decision"]], check_exact=True
    )


def test_the_table_answers_every_recording_once_and_keeps_the_unlabelled_apart(built, monkeypatch, tmp_path):
    monkeypatch.chdir(built)
    job = job_of("experiment=robust")
    runs = {run.protocol: run for run in job.run(job.plan(["transfer"])[0])}
    assert list(runs) == [f"simulated-to-{CHILDREN}", f"{CHILDREN}-to-simulated", f"{CHILDREN}-to-{CHILDREN}"]
    runs[f"{CHILDREN}-to-{CHILDREN}"].save(tmp_path)
    run = Run.load(tmp_path)
    records = pd.read_parquet(job.study.of(CHILDREN).corpus().path / "records.parquet")
    assert sorted(run.everything.record) == sorted(records.record)
    assert set(run.predictions.label) == {-1, 1} and set(run.unscored.label) == {UNLABELLED}
    assert (
        run.everything.fold.nunique() == 5 and (run.everything.groupby("subject").fold.nunique() == 1).all()
    )
    # One fit serves several test corpora, and answers for each as a fit of its own would.
    (alone,) = job.run(job.plan([f"{CHILDREN}-to-simulated"])[0])
    pd.testing.assert_frame_equal(alone.predictions, runs[alone.protocol].predictions)


@pytest.mark.parametrize(
    ("overrides", "protocol", "corpora", "message"),
    [
        ([], "transfer", {"test": "circor"}, f"no corpus 'circor'. Choose one of: simulated, {CHILDREN}"),
        ([], "lopo", {"train": CHILDREN}, "protocol=transfer only"),
        (["features=tfr_ar"], "transfer", {}, "tfr_ar has not been built.*transfer.blocks"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(built, monkeypatch, overrides, protocol, corpora, message):
    monkeypatch.chdir(built)
    job = job_of(*overrides)
    with pytest.raises(PcgError, match=message):
        job.run(job.plan([protocol], **corpora)[0])
