import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd


def stages_run(output):
    return re.findall(r"Running stage '([^']+)'", output)


def test_a_classifier_change_reruns_only_evaluation_and_report(workspace):
    workspace.edit("conf/model/mlp.yaml", "[30]", "[5]")
    ran = stages_run(workspace.run("dvc", "repro"))
    assert ran == ["evaluate_settings", "evaluate@cycle_spectra", "paper@cycle_spectra", "report"]
    workspace.edit("pcgbench/learning/linear_svm.py", "= 100", "= 50")
    changed = re.findall(r"^(\S+):$", workspace.run("dvc", "status"), flags=re.MULTILINE)
    assert changed and all(stage.startswith(("evaluate", "train_model", "external")) for stage in changed)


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
    for sign in ("segmenting", "alignment_mfcc_inter:"):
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
        "data/evaluations/alignment/alignment_mfcc_inter/lopo/predictions.parquet",
    )
    assert (workspace.path / page).read_text() == (demo.path / page).read_text()
    pd.testing.assert_frame_equal(
        pd.read_parquet(workspace.path / table), pd.read_parquet(demo.path / table), check_exact=True
    )


def test_the_example_in_the_docs_adds_a_block_and_a_classifier(workspace):
    text = (Path(__file__).parents[2] / "docs/extending.md").read_text()
    files = re.findall(r"^`(\S+)`:\n\n```\w+\n(.*?)```", text, flags=re.DOTALL | re.MULTILINE)
    assert len(files) == 4
    for name, content in files:
        if name == "params.yaml":
            workspace.edit(name, "\nblocks:\n", f"\n{content}")
        else:
            (workspace.path / name).write_text(content)
    commands = re.search(r"```sh\n(.*?)```", text, flags=re.DOTALL)[1]
    done = subprocess.run(
        ["sh", "-ec", commands], cwd=workspace.path, env=workspace.env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert float(re.search(r"grouped: score ([\d.]+)", done.stdout)[1]) > 60
