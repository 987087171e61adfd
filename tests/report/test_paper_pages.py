"""The five papers' pages, on made-up runs of the experiments that params.yaml lists."""

import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import balanced_accuracy_score

from pcgbench import style
from pcgbench.evaluation.runs import save_experiment
from pcgbench.report.pages import alignment, write_page
from pcgbench.report.results import Results
from pcgbench.storage.settings import read_yaml

ROOT = Path(__file__).parents[2]
LISTED = read_yaml(ROOT / "params.yaml")["experiments"]
# For time, one row of each table.
_SHOWN = r"mfcc_intra$|replica|^cycle|^diastolic_bands_(printed|selected)|^unsegmented|stft"
CONFIG = {"features": {"columns": ["tfr_stft/x"]}, "model": {"estimator": {"networks": 5, "epochs": 45}}}
CHOSEN = {"selected": ["x/pair1_24hz", "x/part2_96hz"], "C": 10, "zero_share": 0, "lower_cluster_share": 0.5}


@pytest.fixture
def page(toy, tmp_path, monkeypatch):
    """`page(name, corpus, skills)` is its text and results. A skill of 9 is always right, and 0 guesses."""
    for drawing in ("_preprocessing", "_densities"):  # The toy has no audio.
        monkeypatch.setattr(alignment, drawing, lambda results: None)
    monkeypatch.setattr(style, "save", lambda *_, **__: None)
    shutil.copytree(ROOT / "conf/paper", tmp_path / "conf/paper", dirs_exist_ok=True)

    def make(name, corpus="physionet2016", skills=None, *, empty=False):
        names = [each for each, place in LISTED.items() if place["page"] == name and not empty]
        names = [each for each in names if re.search(_SHOWN, each)]
        if corpus == "clinic":  # Only the 2016 corpus has twins.
            names = [each for each in names if "ensemble_replica" not in each]
        made = toy({corpus: {"populations": ["a", "f"]}}, {each: (1, []) for each in names})
        for each in names:
            settings, runs = read_yaml(ROOT / f"conf/experiment/{each}.yaml"), []
            for protocol in settings["protocols"]:
                skill = (skills or {}).get(protocol, 1)
                [run], _ = made.runs(each, skill, ["lopo" if "lopo" in protocol else "balanced"])
                table = run.predictions
                table[["answer_vote", "answer_average"]] = table[["answer", "label"]]
                table["clean"] = table.index % 7 > 0
                if "twins" in protocol:
                    table = pd.concat([table, table[table["record"] < "p2"]], ignore_index=True)
                folds = [fold | CHOSEN for fold in run.folds]
                runs.append(replace(run, protocol=protocol, config=CONFIG, folds=folds, predictions=table))
            save_experiment(runs, {}, made.study.evaluation_dir(each))
            planned = {key: settings.get(key, {}) for key in ("about", "protocols", "published")}
            made.study.planned_experiment(each).write_text(json.dumps(planned))
        write_page(name, results := Results(made.study), tmp_path)
        return (tmp_path / "README.md").read_text(), results

    return make


@pytest.mark.parametrize("empty", [False, True])
@pytest.mark.parametrize(
    "name", ["alignment", "cycle_spectra", "diastolic_bands", "unsegmented", "scaled_tfr"]
)
def test_another_corpus_gets_no_published_figure_and_nothing_empty(page, name, empty):
    text, _ = page(name, "clinic", empty=empty)
    assert not re.search(r"\(\d+\.\d+\)|3,153|Published|[Hh]idden|\bnan\b|None|reproduce", text)
    assert not re.search(r"^## .*\n+(##|\Z)", text, re.MULTILINE)


@pytest.mark.parametrize(("honest", "explains"), [(0, True), (9, False)])
def test_a_leak_is_said_to_explain_a_figure_only_if_that_needs_it(page, first_table, honest, explains):
    text, _ = page("alignment", skills={"lopo": honest, "lopo_test_tuned": 0.55})
    assert ("would explain" in text) == explains and "does not show what the authors did" in text
    row = first_table(text, "## Does its Table 1 reproduce?").loc["alignment_mfcc_intra"]
    assert row["Bal. except f"].endswith("(84.9)") and row["wL"].endswith("(68.8)")


@pytest.mark.parametrize(("together", "explains"), [(0.3, True), (1.45, False)])
def test_twins_are_said_to_explain_the_ensemble_only_if_they_do(page, first_table, together, explains):
    text, _ = page("unsegmented", skills={"twins_across": 1.45, "twins_together": together})
    assert ("would explain" in text) == explains
    assert first_table(text, "## Does its Table 1 reproduce?")["Score"].iloc[0] == "100.0 (91.2)"


def test_cycle_spectra_are_scored_on_sure_answers_too(page, first_table):
    text, results = page("cycle_spectra")
    sure = results.runs["cycle_spectra_standardised", "holdout304"].predictions.query("answer != 0")
    draws = [100 * balanced_accuracy_score(t["label"], t["answer"]) for _, t in sure.groupby("repeat")]
    row = first_table(text, "## Does its Table 1 reproduce?").loc["cycle_spectra_standardised"]
    assert row["Score"] == f"{np.mean(draws):.1f} (85.7)"
    assert f"{sum(draw >= 85.7 for draw in draws) or 'none'} of them reached" in text
    assert set(first_table(text, "standardise its recordings?")["Selected in that band (%)"]) == {"50"}


def test_the_hidden_figure_stands_beside_the_nearest_protocol_alone(page, first_table):
    scores = first_table(page("diastolic_bands")[0], "## How well does it do?")["Score"]
    assert scores.index[scores.str.endswith("(78.6)")].tolist() == ["balanced_except_af"]


def test_a_variant_is_compared_with_the_baseline_that_it_names(page, first_table):
    text, results = page("scaled_tfr")
    row = first_table(text, "## What is each change worth?").loc["scaled_tfr_stft_inferred_c1"]
    ours, theirs = (results.summary(name, "kfold5")["score"] for name in (row.name, row["From"]))
    assert row["From"] == "scaled_tfr_stft_inferred" and row["Difference"].startswith(
        f"{ours - theirs:+.1f} ["
    )
