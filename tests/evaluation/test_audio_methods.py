import json
import os

import numpy as np
import pandas as pd
import pytest

from pcgbench.corpora.store import Corpus
from pcgbench.errors import PcgError
from pcgbench.evaluation.audio import run_folds
from pcgbench.evaluation.folds import Fold
from pcgbench.evaluation.settings import Augment, MethodSettings, ModelStep, Step, Unsure
from pcgbench.types import UNLABELLED

LABELS = [1, UNLABELLED, -1, 1, -1, UNLABELLED, 1, -1]
FOLD = Fold(0, "1", np.array([0, 1, 2, 4, 6]), np.array([3, 5, 7]), [(np.array([0, 1, 4]), np.array([2, 6]))])


class Spy:
    """Every recording holds its row number, so this can tell what it was given."""

    def __init__(self, rate_hz=2000, gives=None):
        self.rate_hz, self.gives = rate_hz, gives

    def fit(self, train, inner):
        self.seen = {
            "rows": self.rows(train.audio),
            "labels": train.label.tolist(),
            "inner": [[self.rows(train.audio[side]) for side in split] for split in inner],
            "samples": len(train.audio[-1]),
            "process": os.getpid(),
        }
        return self

    def rows(self, audio):
        return [round(float(np.median(signal))) for signal in audio]

    def decision(self, audio):
        return np.array(self.rows(audio)) - 4 if self.gives is None else self.gives

    def details(self):
        return self.seen


@pytest.fixture
def run(tmp_path):
    corpora = []
    for rows in (range(3), range(3, 8)):
        folder = tmp_path / str(rows.start)
        folder.mkdir()
        table = {"record": [f"r{row}" for row in rows], "label": [LABELS[row] for row in rows], "group": rows}
        pd.DataFrame(table).assign(clean=True, population="a", samples=400).to_parquet(
            folder / "records.parquet"
        )
        np.save(folder / "audio.npy", np.repeat(rows, 400).astype(np.float32))
        (folder / "about.json").write_text(json.dumps({}))
        corpora.append(Corpus(folder))

    def run(unsure="none", **method):
        model = ModelStep("spy", method={"_target_": Spy} | method)
        config = MethodSettings(
            augment=Augment("none"), select=Step("none"), model=model, unsure=Unsure(unsure)
        )
        records = pd.concat([corpus.records for corpus in corpora], ignore_index=True)
        return next(run_folds(config, corpora, records, [FOLD]))

    return run


def test_a_method_gets_the_scored_training_rows_and_answers_every_test_row(run):
    columns, seen = run()
    assert (seen["rows"], seen["labels"]) == ([0, 2, 4, 6], [1, -1, -1, 1])
    assert seen["inner"] == [[[0, 4], [2, 6]]]
    assert seen["process"] == os.getpid()
    assert (columns["decision"].tolist(), columns["answer"].tolist()) == ([-1, 1, 3], [-1, 1, 1])


def test_audio_comes_at_the_methods_rate(run):
    assert run(rate_hz=16000)[1]["samples"] == 3200


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"gives": [1, 2]}, r"shape \(2,\) for 3 recordings"),
        ({"gives": [[0, 1]] * 3}, r"shape \(3, 2\)"),
        ({"gives": [1, float("nan"), float("inf")]}, "infinity for r5, r7"),
        ({"gives": ["a", "b", "c"]}, "no array of numbers"),
        ({"rate_hz": 0}, "rate_hz is 0"),
        ({"depth": 3}, "conf/model/spy.yaml.*depth"),
        ({"_target_": "plugins.absent.Net"}, "conf/model/spy.yaml.*plugins"),
        ({"_target_": "sklearn.svm.SVC"}, "no rate_hz or decision"),
        ({"unsure": "margin"}, "Pass unsure=none"),
    ],
)
def test_a_faulty_method_is_refused_with_the_cause(run, settings, message):
    with pytest.raises(PcgError, match=message):
        run(**settings)
