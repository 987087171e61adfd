"""The tutorial, every example in docs/extending.md, and the pipeline of the reference networks."""

import re
import subprocess
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]


def blocks(heading, page="extending"):
    """The fenced blocks of a section: the file that each one is, if any, its language and its text."""
    text = (ROOT / f"docs/{page}.md").read_text().partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    found = re.findall(r"^(?:`(\S+)`:\n\n)?```(\w+)\n(.*?)```", text, flags=re.DOTALL | re.MULTILINE)
    assert found, heading
    return found


def shape(line):
    """Without what differs between machines: figures, and with them emphasis and the widths of columns."""
    return re.sub(r"[\s*]|\d+(\.\d+)?", "", line)


def follow(place, heading, page="extending"):
    """Write the section's files, run its commands, and look for the output that it shows."""
    output = ""
    for name, language, content in blocks(heading, page):
        if name == "params.yaml":
            place.edit(name, f"\n{content.splitlines()[0]}\n", f"\n{content}")
        elif name:
            (place.path / name).write_text(content)
        elif language == "sh":
            done = subprocess.run(
                ["sh", "-ec", content], cwd=place.path, env=place.env, capture_output=True, text=True
            )
            assert done.returncode == 0, done.stderr
            output = done.stdout
        elif language == "text":
            printed = {"...", *map(shape, output.splitlines())}
            assert [line for line in content.splitlines() if shape(line) not in printed] == [], output
    return output


def leaderboard(place):
    return pd.read_csv(place.path / "results-simulated/leaderboard.csv", index_col="experiment")


@pytest.mark.parametrize(
    "heading", ["A classifier, from Python", "Predictions made elsewhere", "A method that reads audio"]
)
def test_each_way_in_is_under_25_lines(heading):
    assert sum(text.count("\n") for _, _, text in blocks(heading)) < 25


def test_the_tutorial(workspace):
    for heading in ("Run the demo", "Sweep", "Put your own method on the leaderboard"):
        output = follow(workspace, heading, "tutorial")
    assert re.findall(r"Running stage '(?:.*:)?((?:evaluate|features|transfer).*)'", output) == [
        "evaluate@my_lda"
    ]
    assert leaderboard(workspace).loc["my_lda", "grouped"] > 60
    assert len(workspace.logged_runs()[1]) == 8 + 3


def test_a_classifier_from_python(artifacts_only):
    assert float(re.search(r"score=([\d.]+)", follow(artifacts_only, "A classifier, from Python"))[1]) > 50


def test_a_submission_survives_dvc_repro_and_enters_the_leaderboard(workspace):
    follow(workspace, "Predictions made elsewhere")
    assert leaderboard(workspace).loc["my_prior", "origin"] == "submitted"
    assert "my_prior (submitted)" in (workspace.path / "results-simulated/README.md").read_text()


def test_an_audio_method_runs_in_a_sweep(artifacts_only):
    scores = dict(
        re.findall(r"(grouped|lopo): score ([\d.]+)", follow(artifacts_only, "A method that reads audio"))
    )
    assert set(scores) == {"grouped", "lopo"} and float(scores["grouped"]) > 60


def test_a_block_and_a_classifier(workspace):
    output = follow(workspace, "A feature block and a classifier")
    assert float(re.search(r"grouped: score ([\d.]+)", output)[1]) > 60


def test_the_networks_enter_both_reports(workspace):
    transformers = pytest.importorskip("transformers", reason="needs the extra `networks`")
    sizes = {
        "d_model": 12,
        "encoder_layers": 2,
        "decoder_layers": 1,
        "encoder_ffn_dim": 8,
        "decoder_ffn_dim": 8,
    }
    transformers.WhisperModel(transformers.WhisperConfig(**sizes)).save_pretrained(workspace.path / "encoder")
    transformers.WhisperFeatureExtractor().save_pretrained(workspace.path / "encoder")
    workspace.edit("params.yaml", "openai/whisper-tiny", "encoder")
    workspace.edit("conf/model/cnn.yaml", "epochs: 30", "epochs: 1")
    workspace.run("dvc", "repro", "networks/dvc.yaml")
    workspace.run("dvc", "repro", "report", "external/dvc.yaml:report_transfer")
    assert leaderboard(workspace).loc[["cnn", "embedding"], "origin"].tolist() == ["networks"] * 2
    transfer = pd.read_csv(workspace.path / "results-simulated/networks/transfer.csv")
    assert {"cnn", "embedding"} <= set(transfer["experiment"])
    assert "stages network " not in workspace.run("dvc", "repro", "networks/dvc.yaml")
