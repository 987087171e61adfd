"""The pages of the temporal-alignment, diastolic-bands and unsegmented-ensemble papers."""

import re

import numpy as np
import pytest
from sklearn.metrics import precision_score, recall_score

from pcgbench.report.pages import alignment, diastolic_bands, unsegmented
from pcgbench.report.results import Results

PRINTED = "unsegmented_ensemble_printed"


@pytest.fixture
def results(toy, monkeypatch):
    # The toy has no audio to draw.
    monkeypatch.setattr(alignment, "_preprocessing", lambda results: None)

    def make(populations, names, protocols=("balanced", "grouped", "lopo"), corpus="clinic"):
        study = toy({corpus: {"populations": populations}}, dict.fromkeys(names, (1, list(protocols)))).study
        study.params.blocks = {}
        return Results(study)

    return make


def as_committee(results, name):
    """The run under `grouped` stands in for the paper's protocol, and the rule `average` is always right."""
    run = results.runs[name, "kfold10"] = results.runs[name, "grouped"]
    results.settings[name]["published"] = {}
    run.predictions[["answer_vote", "answer_average"]] = run.predictions[["answer", "label"]]


@pytest.mark.parametrize("page", [alignment, diastolic_bands, unsegmented])
@pytest.mark.parametrize("names", [[], ["alignment_mfcc_inter", "diastolic_bands", "unsegmented_ensemble"]])
def test_another_corpus_gets_nothing_published_and_nothing_empty(results, tmp_path, page, names):
    found = results(["all"], names)
    if names:
        as_committee(found, "unsegmented_ensemble")
    text = page.write(found, tmp_path)
    assert not re.search(r"3,153|ublished|idden|brackets|\(\d+\.\d+|\bnan\b|as printed\n", text)
    assert not re.search(r"^## .*\n+(## |\Z)", text, re.MULTILINE)
    for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
        _, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
        assert rows
        assert all(set(column) - {"", "-"} for column in zip(*rows, strict=True))


def test_the_gates_recall_and_precision_match_scikit_learn(results, tmp_path, first_table):
    found = results(["a", "b"], ["diastolic_bands_printed"], ["balanced"])
    run = found.runs["diastolic_bands_printed", "balanced"]
    table, rng = run.predictions, np.random.default_rng(0)
    table["clean"] = rng.random(len(table)) > 0.3
    table["answer"] = np.where(
        rng.random(len(table)) < np.where(table["clean"], 0.1, 0.6), 0, table["answer"]
    )
    run.config["unsure"] = {"rule": {}}
    row = first_table(diastolic_bands.write(found, tmp_path), "## The quality gate").iloc[0]
    expected = [100 * each(~table["clean"], table["answer"] == 0) for each in (recall_score, precision_score)]
    assert [float(row["Recall"]), float(row["Precision"])] == pytest.approx(expected, abs=0.051)


def test_the_ensemble_leads_with_the_printed_run_and_names_its_gaps(results, tmp_path, first_table):
    found = results(["a", "b"], ["unsegmented_ensemble", PRINTED], ["grouped"], "physionet2016")
    for name in ("unsegmented_ensemble", PRINTED):
        as_committee(found, name)
    text = unsegmented.write(found, tmp_path)
    table = first_table(text, "## Table 1, as printed")
    assert table.loc["average", "Score"] == "100.00 ± 0.00 (91.17 ± 1.67)"
    assert "score under `average` (+8.8)" in text
    assert first_table(text, "## What each change is worth")["Experiment"].iloc[0] == PRINTED
