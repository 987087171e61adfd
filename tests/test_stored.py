"""What users stored with an earlier version still opens. The samples are of simulated recordings.

Add a folder under stored/ for each new format version, and never change an old one.
"""

import json
from pathlib import Path

import pytest

import pcgbench
from pcgbench.evaluation.metrics import summarise
from pcgbench.evaluation.runs import Run

VERSIONS = sorted((Path(__file__).parent / "stored").iterdir())
WITH_RUNS = [folder for folder in VERSIONS if (folder / "run").exists()]


@pytest.mark.parametrize("folder", VERSIONS, ids=lambda folder: folder.name)
def test_a_stored_model_gives_the_verdict_that_it_gave(folder):
    expected = json.loads((folder / "expected.json").read_text())["prediction"]
    prediction = pcgbench.predict(folder / "recording.flac", model=folder / "model.zip")
    assert {key: vars(prediction)[key] for key in expected} == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("folder", WITH_RUNS, ids=lambda folder: folder.name)
def test_a_stored_run_gives_the_score_that_it_gave(folder):
    run = Run.load(folder / "run")
    expected = json.loads((folder / "expected.json").read_text())["score"]
    assert summarise(run.predictions, run.protocol)["score"] == pytest.approx(expected)
