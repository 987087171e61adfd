import io
import os
import re
import shutil
import signal
import subprocess
import sys

import pandas as pd
import pytest


def stages_run(output):
    return re.findall(r"Running stage '([^']+)'", output)


def test_a_classifier_change_reruns_only_evaluation_and_report(workspace):
    workspace.edit("conf/model/mlp.yaml", "[30]", "[5]")
    ran = stages_run(workspace.run("dvc", "repro"))
    assert ran == [
        "plan",
        "evaluate@cycle_spectra_standardised",
        "paper@cycle_spectra",
        "report",
    ]
    assert "up to date" in workspace.run("dvc", "status", "dvc.yaml")


def test_push_and_pull_work_without_the_optional_studies(workspace, tmp_path):
    workspace.run("dvc", "remote", "add", "--default", "store", tmp_path / "store")
    workspace.run("dvc", "push", "dvc.yaml")
    for name in (".dvc/cache", "data/features", "data/corpus"):
        shutil.rmtree(workspace.path / name)
    workspace.run("dvc", "pull", "dvc.yaml")
    assert "lopo: score" in workspace.run("stages.evaluate", "features=mfcc", "protocol=lopo")


def test_adding_a_corpus_rebuilds_nothing_of_another(workspace):
    source = (workspace.path / "conf/corpus/simulated_children.yaml").read_text()
    (workspace.path / "conf/corpus/third.yaml").write_text(re.sub(r"seed: \d+", "seed: 9", source))
    workspace.edit("params.yaml", "\ncorpora:\n", "\ncorpora:\n  third: {source: conf/corpus/third.yaml}\n")
    ran = [stage.rpartition(":")[2] for stage in stages_run(workspace.run("dvc", "repro"))]
    built = [stage for stage in ran if not re.search("plan|transfer|report|paper|also", stage)]
    assert built == ["corpus@third", "measure@third"]
    assert "third" in set(pd.read_csv(workspace.path / "results-simulated/transfer/scores.csv").test)


def test_dvc_shows_the_scores_of_a_trial(workspace):
    who = {
        f"GIT_{role}_{key}": "a@example.org" for role in ("AUTHOR", "COMMITTER") for key in ("NAME", "EMAIL")
    }
    workspace.run("dvc", "exp", "run", "--name", "trial", "-S", "committee.networks=2", **who)
    shown = pd.read_csv(io.StringIO(workspace.run("dvc", "exp", "show", "--csv"))).set_index("Experiment")
    board = pd.read_csv(workspace.path / "results-simulated/leaderboard.csv").set_index("experiment")
    assert float(shown["robust.L"]["trial"]) == pytest.approx(board["lopo"]["robust"], abs=0.06)


def test_stale_features_are_refused(workspace):
    def refusal(*overrides):
        output = workspace.run("stages.evaluate", "features=mfcc", "protocol=lopo", *overrides, fails=True)
        assert "dvc repro features@mfcc" in output
        return output

    assert "filters=26, not 30" in refusal("blocks.mfcc.settings.filters=30")
    workspace.edit("pcgbench/features/mfcc.py", "= 0.97", "= 0.9")
    assert "pcgbench/features/mfcc.py was edited" in refusal()
    workspace.run("dvc", "repro", "features@mfcc")
    assert "lopo: score" in workspace.run("stages.evaluate", "features=mfcc", "protocol=lopo")


def test_mistakes_get_a_short_message(workspace, outside):
    for override, expected in (
        ("model=linear_sv", "linear_svm"),
        ("modle=mlp", "modle"),
        ("protocol=loo", "lopo"),
    ):
        output = workspace.run("stages.evaluate", override, fails=True)
        assert expected in output and len(output.splitlines()) < 20
    assert "not a pcgbench workspace" in outside.run(
        "pcgbench", "export", "robust", "--out", "m.zip", fails=True
    )
    assert "not an empty folder" in outside.run("pcgbench", "init", workspace.path, fails=True)


def test_after_a_kill_one_worker_rebuilds_the_same_tables_from_cold(workspace, demo):
    subprocess.run(["rm", "-rf", "data", ".dvc/cache", "dvc.lock", "results-simulated"], cwd=workspace.path)
    command = [sys.executable, "-m", "dvc", "repro", "paper@alignment"]
    for sign in ("segmenting", "alignment_mfcc_intra:"):
        options = {
            "stdout": subprocess.PIPE,
            "stderr": subprocess.STDOUT,
            "text": True,
            "start_new_session": True,
        }
        with subprocess.Popen(command, cwd=workspace.path, env=workspace.env, **options) as process:
            assert any(line.startswith(sign) for line in process.stdout)
            os.killpg(process.pid, signal.SIGKILL)
    workspace.run(*command[2:], PCGBENCH_JOBS="1")
    page, table = (
        "results-simulated/alignment/README.md",
        "data/evaluations/alignment/alignment_mfcc_intra/lopo/predictions.parquet",
    )
    assert (workspace.path / page).read_text() == (demo.path / page).read_text()
    pd.testing.assert_frame_equal(
        pd.read_parquet(workspace.path / table), pd.read_parquet(demo.path / table), check_exact=True
    )
