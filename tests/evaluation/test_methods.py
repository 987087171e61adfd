"""Every option in conf/ composes and fits, and none looks at the test fold."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pcgbench.evaluation.metrics import summarise
from pcgbench.evaluation.settings import PARTS
from pcgbench.evaluation.tabular import Method
from pcgbench.pipeline.config import Experiment
from pcgbench.pipeline.job import Job, run_fold
from pcgbench.pipeline.study import Study
from pcgbench.prediction.export import train_model
from pcgbench.prediction.model_file import load_model, save_model
from stages import evaluate_sizes

CONF = Path(__file__).parents[2] / "conf"
# These need PyTorch, and have tests of their own.
NETWORKS = ("audio", "cnn", "embedding")


def options(part):
    return [
        f"{part}={path.stem}" for path in sorted((CONF / part).glob("*.yaml")) if path.stem not in NETWORKS
    ]


@pytest.fixture
def prepare(built, monkeypatch):
    monkeypatch.chdir(built)
    monkeypatch.setenv("DVC_STAGE", "test")  # Spares each test the check for edited code.

    def prepare(*overrides):
        experiment = Experiment.composed(Study.here(), overrides)
        job = Job(experiment.study, experiment.method)
        (trial,), _ = job.plan(["grouped"])
        return job, job.dataset(trial), trial.folds["grouped"][0]

    return prepare


def predict(job, data, fold):
    return run_fold(Method.of(job.method), data, job.method.features.templates, fold)[0]


@pytest.mark.parametrize(
    "overrides",
    [option for part in PARTS for option in options(part)]
    + [
        f"{balance} {model}"
        for balance in ("balance=adasyn", "balance=clean_equal")
        for model in options("model")
    ],
)
def test_every_part_fits_with_the_others(prepare, overrides):
    # A set of copies has the features of one family only.
    features = "features=cycle_map" if overrides == "augment=murmurs" else "features=robust"
    if overrides == "select=forward7_svm":  # It fits an SVM for every column at every step.
        overrides += " select.estimator.keep=1"
    job, data, fold = (
        prepare(overrides) if "features=" in overrides else prepare(features, *overrides.split())
    )
    columns = predict(job, data, fold)
    assert len(columns["answer"]) == len(fold.test)
    assert set(columns["answer"]) <= {-1, 0, 1}
    assert np.isfinite(columns["decision"]).all()
    labels = data.label[fold.test]
    if overrides != "features=population":
        assert columns["decision"][labels == 1].mean() > columns["decision"][labels == -1].mean()


@pytest.mark.parametrize("experiment", [*options("experiment"), "unsure=margin"])
def test_changing_the_test_folds_labels_changes_no_prediction(prepare, experiment):
    job, data, fold = prepare(experiment, *["model.estimator.epochs=4"] * ("ensemble_replica" in experiment))
    expected, tested = predict(job, data, fold), np.isin(data.source, fold.test)
    flipped = replace(data, label=np.where(tested, -data.label, data.label), clean=data.clean ^ tested)
    # Nor may one test recording's features move the verdict on another.
    others = np.isin(data.source, fold.test[10:])[:, None]
    flipped = replace(flipped, values=np.where(others, 1000 + data.values, data.values))
    for name, column in predict(job, flipped, fold).items():
        np.testing.assert_array_equal(column[:10], expected[name][:10])


@pytest.mark.parametrize(
    "overrides",
    [
        "experiment=robust",
        "experiment=robust model=gradient_boosting",
        "experiment=robust model=logistic scale=standard select=forward7",
        "experiment=boosted",
        "experiment=murmur",
    ],
)
def test_an_exported_model_answers_from_audio_as_the_pipeline_does_from_features(
    prepare, tmp_path, overrides
):
    job = prepare(*overrides.split())[0]
    save_model(train_model(job), tmp_path / "model.zip")
    data, fold, _ = job.whole()
    rows = np.flatnonzero(np.isfinite(data.values).all(axis=1))[:200:10]
    expected = predict(job, data, replace(fold, test=rows))
    model, clips = load_model(tmp_path / "model.zip"), job.corpus.clips()
    analyses = [model.analyse(clips[row]()) for row in rows]
    assert [analysis.answer for analysis in analyses] == expected["answer"].tolist()
    probabilities = 1 / (1 + np.exp(-expected["decision"]))
    assert [analysis.probability for analysis in analyses] == pytest.approx(probabilities, abs=1e-3)


def test_a_point_of_the_size_curves_is_the_score_of_its_columns(prepare):
    curves = Study.here().params.size_curves
    job = prepare(*curves.method, "features=tfr_stft_log")[0]
    assert {("tfr_stft", 4, 28), ("tfr_stft", 28, 48)} < set(evaluate_sizes.points_of(job.study))
    trials, _ = job.plan([curves.protocol])
    score = summarise(job.run(trials)[0].predictions, curves.protocol)["score"]
    assert evaluate_sizes.rates_at(job.study, job.method, trials, ("tfr_stft", 28, 28))[-1] == score
