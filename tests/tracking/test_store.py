import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import psutil
import pytest

import pcgbench
from pcgbench.errors import PcgError
from pcgbench.tracking.models import latest_run, log_model
from pcgbench.tracking.store import Store, logged_settings

STORED = Path(__file__).parents[1] / "stored/2"


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A workspace with one run, and the files that were open when its database got its name."""
    root, open_files, replace = tmp_path_factory.mktemp("first"), [], Path.replace

    def watched(source, target):
        open_files.append([file.path for file in psutil.Process().open_files() if file.path == str(source)])
        return replace(source, target)

    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("MLFLOW_TRACKING_URI", raising=False)
        patch.delenv("DVC_ROOT", raising=False)
        patch.setattr(Path, "replace", watched)
        log(Store("study", root), root, "old")
        patch.setattr(Path, "replace", replace)
        yield root, open_files


@pytest.fixture
def root(first, tmp_path):
    return Path(shutil.copytree(first[0], tmp_path / "my copy é"))


def log(store, root, name):
    (root / "files").mkdir(exist_ok=True)
    (root / "files/run.json").write_text(f'{{"config": {{"name": "{name}"}}}}')
    metrics = {"score": 81.5, "score (a/b)": 3, "auc": float("nan")}
    store.log(name, started=5, params={"C": [1]}, tags={"sweep": "s"}, metrics=metrics, files=root / "files")


def sql(root, statement):
    with closing(sqlite3.connect(root / "mlflow.db")) as connection, connection:
        return connection.execute(statement).fetchall()


def test_the_database_is_closed_before_it_is_renamed(first):
    assert first[1] == [[]]


def test_any_name_makes_a_key_and_only_finite_metrics_are_kept(root):
    (run,) = Store("study", root).find(sweep="s")
    assert run.data.metrics == {"score": 81.5, "score _28_a_2f_b_29_": 3}


def test_long_names_in_hindi_make_keys_that_fit_and_differ(root):
    names = [f"score_population_{'अखिल भारतीय आयुर्विज्ञान संस्थान ' * 5}{ward}" for ward in "१२"]
    store = Store("study", root)
    store.log(
        "long", started=6, params={}, tags={"sweep": "t"}, metrics=dict(zip(names, [1, 2], strict=True))
    )
    metrics = store.find(sweep="t")[0].data.metrics
    assert sorted(metrics.values()) == [1, 2]
    assert all(len(key) <= 250 and key.startswith("score_population_अख") for key in metrics)


def test_a_link_names_a_saved_view_whose_search_ranks_the_right_runs(root):
    store = Store("study", root)
    for name, launch, score in [("worse", "2", 60), ("earlier", "1", 99), ("better", "2", 70)]:
        store.log(name, started=6, params={}, tags={"launch": launch}, metrics={"score": score})
    address, _, key = store.link("mine", ["model.C"], launch="2").partition("viewStateShareKey=")
    assert address.startswith(f"http://127.0.0.1:5000/#/experiments/{store.id}/runs?")
    view = json.loads(store.client.get_experiment(store.id).tags[f"mlflow.sharedViewState.{key}"])
    order = f"{view['orderByKey']} {'ASC' if view['orderByAsc'] else 'DESC'}"
    runs = store.client.search_runs([store.id], view["searchFilter"], order_by=[order])
    assert [run.info.run_name for run in runs] == ["better", "worse"]
    assert {"metrics.`score`", "params.`model.C`"} <= set(view["selectedColumns"])


def test_a_logged_model_answers_as_its_file_does_even_after_a_rename(root, monkeypatch):
    from mlflow import pyfunc

    monkeypatch.chdir(root)
    Store("other", root).log("mine", started=6, params={}, tags={"combination": "b"})
    Store("other", root).log("mine", started=7, params={}, tags={"combination": "b"}, status="FAILED")
    with pytest.raises(PcgError, match="no run of mine"):
        latest_run("mine", ["a"])
    uri = log_model(latest_run("mine", ["a", "b"]), STORED / "model.zip", [])

    monkeypatch.chdir(moved := root.rename(root.with_name("renamed")))
    store = Store("other", moved)
    (output,) = store.client.get_run(store.find()[1].info.run_id).outputs.model_outputs
    assert uri == f"models:/{output.model_id}"
    model = pyfunc.load_model(store.client.get_logged_model(output.model_id).artifact_location)
    with pytest.warns(UserWarning, match="simulated"):
        answers = model.predict(pd.DataFrame({"audio": [(STORED / "recording.flac").read_bytes()]}))
        expected = pcgbench.predict(STORED / "recording.flac", model=STORED / "model.zip")
        with pytest.raises(PcgError, match="row 0"):
            model.predict(pd.DataFrame({"audio": [bytes(STORED / "recording.flac")]}))
    assert answers.to_dict("records") == [vars(expected)]


def test_a_renamed_workspace_keeps_its_files_and_leaves_the_old_name_alone(root, first):
    Store("study", root)
    moved = root.rename(root.with_name("renamed"))
    ((old,),) = sql(moved, "SELECT run_uuid FROM runs")
    assert logged_settings(old, moved) == {"name": "old"}
    log(store := Store("study", moved), moved, "new")
    assert {logged_settings(run.info.run_id, moved)["name"] for run in store.find()} == {"old", "new"}
    assert not root.exists()
    assert len(list((first[0] / "mlartifacts").iterdir())) == 1


def test_a_deleted_experiment_is_set_aside_and_can_be_restored(root, capsys):
    store = Store("study", root)
    deleted = []
    for name in ("second", "third"):
        deleted.append(store.id)
        store.client.delete_experiment(store.id)
        with pytest.raises(PcgError, match="only a deleted experiment"):
            Store("study", root, create=False)
        log(store, root, name)
        assert [run.info.run_name for run in Store("study", root).find()] == [name]
        assert f"restore --experiment-id {deleted[-1]}" in capsys.readouterr().err
    store.client.restore_experiment(deleted[0])
    assert [run.info.run_name for run in Store("study (deleted 1)", root).find()] == ["old"]


def test_dvc_root_wins_over_the_given_root(root, tmp_path, monkeypatch):
    monkeypatch.setenv("DVC_ROOT", str(root))
    assert len(Store("study", tmp_path).find()) == 1
    assert list(tmp_path.iterdir()) == [root]


def test_each_fault_gets_its_own_remedy(root):
    with pytest.raises(PcgError, match="Check the run's ID"):
        logged_settings("0" * 32, root)
    older = Path(shutil.copytree(root, root.with_name("older")))
    sql(older, "UPDATE alembic_version SET version_num = 'older'")
    with pytest.raises(PcgError, match="Back it up, then run: mlflow db upgrade sqlite:"):
        Store("study", older).find()
    (root / "mlflow.db").write_text("not SQLite" * 100)
    with pytest.raises(PcgError, match="move it away"):
        Store("study", root)
