import json
import re

import numpy as np
import pandas as pd
import pytest

from pcgbench.evaluation.metrics import RESAMPLES
from pcgbench.evaluation.runs import Run
from pcgbench.report.estimates import Estimate
from pcgbench.report.leaderboard import leaderboard
from pcgbench.report.overview import write_overview
from pcgbench.report.pages import write_page
from pcgbench.report.results import Results

ALL = ["balanced", "grouped", "lopo"]
TWO = {"clinic": {"populations": ["x", "y"]}}
PAIR = {"robust": (0.3, ALL), "paper": (1.5, ALL)}


def plain_measures(table):
    """L, wL and mean AUC, straight from their definitions."""
    scores, sizes, aucs = [], [], []
    for fold in np.unique(table["fold"]):
        sick, well = (table[(table["fold"] == fold) & (table["label"] == label)] for label in (1, -1))
        scores.append(50 * (np.mean(sick["answer"] == 1) + np.mean(well["answer"] == -1)))
        sizes.append(len(sick) + len(well))
        aucs.append(50 + 50 * np.sign(sick["decision"][:, None] - well["decision"]).mean())
    return np.array([np.mean(scores), np.average(scores, weights=sizes), np.mean(aucs)])


def test_paired_differences_are_those_of_resampling_both_methods_by_hand(toy):
    results = Results(toy(TWO, PAIR).study)
    tables = [results.runs[name, "lopo"].predictions for name in ("robust", "paper")]
    drawn = pd.DataFrame(results.bootstrap.counts.astype(int), results.bootstrap.groups)
    assert (drawn.groupby(tables[0].groupby("group")["population"].first()).sum() == 30).all(axis=None)
    times = drawn.loc[tables[0]["group"]].to_numpy()
    ours, best = (
        t[["fold", "label", "answer", "decision"]].to_records(column_dtypes={"fold": "U1"}) for t in tables
    )
    gaps = [plain_measures(ours.repeat(n)) - plain_measures(best.repeat(n)) for n in times.T]
    expected = np.vstack(
        [plain_measures(ours) - plain_measures(best), np.percentile(gaps, [2.5, 97.5], axis=0)]
    )
    row = leaderboard(results).loc["robust"]
    found = [[row[f"{c}_gap{end}"] for c in ("lopo", "wL", "lopo_auc")] for end in ("", "_low", "_high")]
    assert found == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("value", "spread", "finding"), [(3, 1, True), (-3, 1, True), (3, 4, False), (1.4, 0.1, False)]
)
def test_a_finding_needs_an_interval_without_zero_and_more_than_the_tolerance(value, spread, finding):
    difference = Estimate(value, value + np.linspace(-spread, spread, RESAMPLES))
    assert difference.is_finding() == finding
    assert difference.as_difference().endswith("≈") != finding


def test_the_front_page_says_where_ours_loses_and_marks_submissions(toy, first_table):
    made = toy(
        TWO, PAIR | {"paper_population_weights": (1, ["lopo"]), "robust_without_gate": (0.3, ["lopo"])}
    )
    made.submit("theirs", 1, "kfold5")
    made.submit("cnn", 1, "grouped", "networks")
    write_overview(Results(made.study))
    folder = made.root / "results"
    text = (folder / "README.md").read_text()
    table = first_table(text, "## Leaderboard")
    assert list(table.index) == [
        "paper",
        "paper_population_weights",
        "robust",
        "cnn (optional)",
        "theirs (submitted)",
    ]
    assert list(table.loc["theirs (submitted)"] != "-") == [column == "`kfold5`" for column in table]
    assert "`robust` loses on *Unseen: L*, *Unseen: wL*" in text and "make networks" in text
    assert text.index("**wL**") < text.index("| Unseen: wL")
    assert "Grouped: AUC" in first_table(text, "## By patient")
    assert all((folder / link).exists() for link in re.findall(r"\]\(([^/)]+)\)", text))
    scores = pd.read_csv(folder / "scores.csv").set_index(["experiment", "protocol"])
    assert scores.origin["theirs", "kfold5"] == "submitted"
    assert scores.patient_score.notna()["paper"].to_dict() == {
        "balanced": False,
        "grouped": True,
        "lopo": True,
    }
    metrics = json.loads((folder / "metrics.json").read_text())
    assert list(metrics["paper"].values()) == pytest.approx(
        scores.loc[("paper", "lopo"), ["score", "wL"]].tolist(), abs=0.06
    )


def test_a_submission_of_fewer_repeats_changes_nothing_of_the_others(toy):
    made = toy(TWO, PAIR)
    before = leaderboard(Results(made.study))
    made.submit("short", 9, "balanced", repeats={"balanced": 1})
    results = Results(made.study)
    after = leaderboard(results)
    pd.testing.assert_frame_equal(after.drop("short"), before)
    first = results.runs["paper", "balanced"].predictions.query("repeat == 0").to_records()
    assert after.pooled_gap["short"] == pytest.approx(100 - plain_measures(first)[0])


def test_submissions_that_do_not_fit_are_left_out_with_a_note(toy):
    made = toy(TWO, PAIR)
    edits = {
        "relabelled": lambda table: table.assign(label=-table.label),
        "refolded": lambda table: table.assign(fold=table.fold.to_numpy()[::-1]),
        "short": lambda table: table[1:],
        "doubled": lambda table: pd.concat([table, table]),
        "bare": lambda table: table.drop(columns="decision"),
    }
    for name, edit in edits.items():
        folder = made.submit(name, 1, "lopo")
        edit(Run.load(folder).predictions).to_parquet(folder / "predictions.parquet")
    (made.submit("damaged", 1, "lopo") / "run.json").write_text("{")
    made.submit("renamed", 1, "lopo").rename(made.root / "submissions/renamed/gone")
    made.submit("paper", 9, "lopo")
    results = Results(made.study)
    notes = "\n".join(results.submissions.notes())
    assert not results.submissions.runs and str(made.root) not in notes
    assert set(re.findall(r"`submissions/(\w+)", notes)) == {*edits, "damaged", "renamed", "paper"}


def test_one_population_shows_what_applies_and_nothing_else(toy, first_table):
    corpus = {"clinic": {"populations": ["all"], "unknown": 6}}
    made = toy(corpus, PAIR | {"robust_without_gate": (1, ["lopo"])})
    results, folder = Results(made.study), made.root / "results"
    write_overview(results)
    for page in ("segmentation", "robust"):
        (folder / page).mkdir()
        write_page(page, Results(made.study, page), folder / page)
    front = (folder / "README.md").read_text()
    assert list(first_table(front, "## Leaderboard")) == ["Grouped", "Grouped: AUC", "Pooled"]
    assert "Grouped: weighted accuracy" in first_table(front, "## By patient")
    counts = {
        "Recordings": 60,
        "Abnormal": 16,
        "Normal": 32,
        "Unlabelled": 12,
        "Groups": 30,
        "Known patients": 30,
    }
    assert first_table(front, "## Corpus: clinic").astype(int).to_dict("index") == {"all": counts}
    assert list(pd.read_csv(folder / "segmentation/f1.csv").f1) == [90, 90]
    for page in folder.rglob("README.md"):
        assert "abnormal means a toy of clinic" in page.read_text()
        assert not re.search(r"without_|[Pp]ublished|wL|\| - ", page.read_text())
    assert all(set(pd.read_csv(table).format) == {1} for table in folder.rglob("*.csv"))
    assert list(json.loads((folder / "metrics.json").read_text())["robust"]) == ["grouped", "grouped_auc"]


def test_an_empty_leaderboard_still_gives_every_file(toy):
    made = toy(TWO, {"paper": (1, ["kfold5"])})
    write_overview(Results(made.study))
    assert len(list((made.root / "results").iterdir())) == 6
    assert "![" not in (made.root / "results/README.md").read_text()


def test_the_ablation_claims_only_findings(toy):
    made = toy(TWO, {"robust": (2, ["lopo"]), "robust_without_rhythm": (0, ["lopo"])})
    same = made.study.evaluation_dir("robust_without_rhythm") / "lopo"
    write_page("robust", Results(made.study, "robust"), made.root)
    assert "- L falls without: rhythm." in (made.root / "README.md").read_text()
    Run.load(made.study.evaluation_dir("robust") / "lopo").save(same)
    write_page("robust", Results(made.study, "robust"), made.root)
    assert "falls" not in (made.root / "README.md").read_text()


def test_a_page_without_a_module_lists_its_runs(toy, first_table):
    made = toy(TWO, PAIR)
    write_page("mine", Results(made.study, "robust"), made.root)
    text = (made.root / "README.md").read_text()
    assert list(first_table(text, "# mine").loc["paper", "Protocol"]) == ALL
    assert "- `grouped` is 5-fold cross-validation with no group on both sides.\n" in text
