"""`open_study`, and the commands `folds` and `submit`, on the demo's artifacts."""

import io
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import pcgbench
from pcgbench.cli import main
from pcgbench.evaluation.runs import Run
from pcgbench.pipeline.record import Recorder


@pytest.fixture
def study(built_copy, tmp_path, monkeypatch):
    """Opened from another folder."""
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    return pcgbench.open_study(built_copy)


@pytest.fixture
def unlogged(monkeypatch):
    """Spares the seconds that MLflow and the figures take."""
    monkeypatch.setattr(Recorder, "prepare", lambda self: None)
    monkeypatch.setattr(Recorder, "finished", lambda self, run, folder: run.protocol)


def command(*arguments, fails=False):
    done = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert bool(done.exit_code) == fails, done.output
    return done


def guesses(folds, path="mine.csv"):
    tested = folds[folds["role"] == "test"].sample(frac=1, random_state=0)
    tested["probability"] = np.random.default_rng(0).random(len(tested))
    tested[["record", "repeat", "fold", "probability"]].to_csv(path, index=False)
    return tested


def test_evaluate_agrees_with_scikit_learn_on_the_same_folds_and_is_logged(study, built_copy):
    from pcgbench.tracking.store import Store

    model = make_pipeline(StandardScaler(), LogisticRegression(tol=1e-8))
    result = study.evaluate(model, features="interval/rr_*", protocol="lopo", scale="none", balance="none")
    X, aucs = study.features("interval/rr_*"), []
    for _, rows in study.folds("lopo").groupby("fold"):
        train, test = rows[rows["role"] == "train"], rows[rows["role"] == "test"]
        fitted = make_pipeline(SimpleImputer(), model).fit(X.loc[train["record"]], train["label"])
        aucs.append(roc_auc_score(test["label"], fitted.decision_function(X.loc[test["record"]])))
    assert result.auc == pytest.approx(100 * np.mean(aucs), abs=0.1)
    (run,) = Store("pcgbench", built_copy).find()
    assert isinstance(result, pcgbench.Result) and run.data.metrics["score"] == result.score
    assert [each.dataset.name for each in run.inputs.dataset_inputs] == ["simulated"]
    assert run.data.tags["mlflow.source.name"] and run.data.tags["replica"] == "false"
    assert not list(Path().iterdir())


def test_a_further_corpus_has_audio_features_and_transfer_scores(study, unlogged):
    first, second = study.corpora
    further = study.corpus(second)
    record = further.records.iloc[-1]
    assert len(further.audio(record["record"], rate_hz=4000)) == 2 * record["samples"]
    assert further.features("mfcc").index.tolist() == further.records["record"].tolist()
    cells = study.evaluate(LogisticRegression(), features="mfcc", protocol="transfer", balance="none")
    assert set(cells[f"{first}-to-{second}"].predictions["corpus"]) == {second}


def test_the_example_runs(built_copy, unlogged, capsys):
    runpy.run_path(str(Path(__file__).parents[1] / "examples/first_study.py"))["main"](built_copy)
    assert "lopo: score" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda study: pcgbench.open_study("."), "not a pcgbench workspace"),
        (lambda study: study.audio("z9"), "no record 'z9'"),
        (lambda study: study.features("mfc"), "no 'mfc'.*mfcc"),
        (lambda study: study.corpus("mars"), "no corpus 'mars'"),
        (lambda study: study.folds("lop"), "no protocol 'lop'.*lopo"),
        (lambda study: study.folds("lopo", repeats=2), "has 1 repeat,"),
        (lambda study: study.evaluate(LinearRegression()), "no scikit-learn classifier"),
        (lambda study: study.evaluate(LogisticRegression), "no scikit-learn classifier"),
        (lambda study: study.evaluate(LogisticRegression(), features="audio"), "no features"),
        (lambda study: study.evaluate(scale="cubic"), "scale/cubic"),
    ],
)
def test_a_mistake_is_named(built, tmp_path, monkeypatch, call, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(pcgbench.PcgError, match=message):
        call(pcgbench.open_study(built))


def test_submitted_probabilities_reach_their_own_recordings(built_copy, unlogged):
    folds = pd.read_csv(io.StringIO(command("folds", "balanced").stdout))
    assert list(folds) == ["corpus", "record", "label", "population", "repeat", "fold", "role"]
    given = guesses(folds).set_index(["repeat", "record"])["probability"]
    again = "submit", "mine.csv", "--name", "mine", "--protocol", "balanced"
    assert "replaces" not in command(*again).stderr
    run = Run.load(Path("submissions/mine/balanced"))
    found = run.predictions.set_index(["repeat", "record"]).loc[given.index]
    np.testing.assert_allclose(1 / (1 + np.exp(-found["decision"])), given)
    assert (found["answer"] == np.sign(given - 0.5)).all() and run.config["origin"] == "submitted"

    guesses(folds[folds["repeat"] == 0])
    assert "--repeats 1" in command(*again, fails=True).stderr
    assert "replaces" in command(*again, "--repeats", "1").stderr


def test_the_whole_transfer_table_is_submitted_at_once_with_its_unlabelled_rows(study, built_copy, unlogged):
    folds = study.folds("transfer")
    assert set(folds.loc[folds["label"].isna(), "role"]) == {"test"}
    tested = guesses(folds)
    results = study.submit("mine.csv", name="mine", protocol="transfer")
    for cell, rows in tested.groupby(tested["fold"].str.partition("/")[0]):
        assert len(Run.load(built_copy / "submissions/mine" / cell).everything) == len(rows)
        scored = rows.dropna(subset="label").groupby("fold")
        aucs = [roc_auc_score(each["label"].astype(int), each["probability"]) for _, each in scored]
        assert results[cell].auc == pytest.approx(100 * np.mean(aucs))


def test_a_submission_cannot_take_a_name_that_is_in_use_or_no_name(study, built_copy):
    guesses(study.folds("lopo"))
    for name in ("robust", "Boosted", "cnn", "README.md", "../up", ".hidden", ""):
        with pytest.raises(pcgbench.PcgError, match="name"):
            study.submit("mine.csv", name=name, protocol="lopo")
    assert [path.name for path in (built_copy / "submissions").iterdir()] == ["README.md"]
