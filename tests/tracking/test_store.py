import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import psutil
import pytest

from pcgbench.errors import PcgError
from pcgbench.tracking.store import Store, logged_settings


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
