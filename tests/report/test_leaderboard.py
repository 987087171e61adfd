import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pcgbench.evaluation.metrics import RESAMPLES
from pcgbench.evaluation.runs import Run
from pcgbench.report import findings
from pcgbench.report.estimates import Estimate
from pcgbench.report.leaderboard import Leaderboard
from pcgbench.report.overview import write_overview
from pcgbench.report.pages import write_page
from pcgbench.report.papers import read_papers
from pcgbench.report.results import Results
from stages import report_networks

ALL = ["balanced", "grouped", "lopo"]
TWO = {"clinic": {"populations": ["x", "y"]}}
PAIR = {"robust": (0.3, ALL), "paper": (1.5, ALL)}


def leaderboard(results):
    results.add_submissions()
    return Leaderboard(results).table


def front_page(made):
    write_overview(Results(made.study))
    return (made.root / "results/README.md").read_text()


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
def test_a_finding_needs_an_interval_without_zero_and_to_reach_the_floor(value, spread, finding):
    difference = Estimate(value, value + np.linspace(-spread, spread, RESAMPLES))
    assert difference.is_finding() == finding
    assert difference.as_difference().endswith("≈") != finding


def test_the_leaderboard_shows_titles_and_the_tables_hold_the_rest(toy, first_table):
    made = toy(
        TWO,
        {
            "robust": (0.3, ALL, {"about": {"title": "Ours"}}),
            "mine": (1.5, ALL, {"about": {"title": "Ours", "leaderboard": False}}),
            "variant": (0.3, ["lopo"], {"about": {"leaderboard": False}}),
            "copy": (9, ["lopo"], {"about": {"reading": "replica"}}),
            "tuned": (9, ["flawed"]),
        },
        protocols={"flawed": {"kind": "lopo", "replica": True}},
    )
    (made.root / "conf/experiment").mkdir(parents=True)
    (made.root / "conf/experiment/mine.yaml").write_text("defaults: [variant]\nname: mine\n")
    made.submit("theirs", 1, "kfold5")
    made.submit("cnn", 1, "grouped", "networks")
    text, folder = front_page(made), made.root / "results"
    table = first_table(text, "## Leaderboard")
    assert list(table.index) == ["mine", "Ours", "cnn", "theirs (submitted)"]
    assert list(table["Unseen: L"].str.startswith("**")) == [True, False, False, False]
    assert list(table.loc["theirs (submitted)"] != "-") == [column == "kfold5" for column in table]
    assert all((folder / link).exists() for link in re.findall(r"\]\(([^/)#]+)\)", text))
    board = pd.read_csv(folder / "leaderboard.csv", index_col="experiment")
    assert board.origin.to_dict() == dict.fromkeys(["mine", "robust", "variant"], "study") | {
        "cnn": "networks",
        "theirs": "submitted",
    }
    scores = pd.read_csv(folder / "scores.csv").set_index(["experiment", "protocol"])
    assert list(scores.index[scores.reading == "replica"]) == [("copy", "lopo"), ("tuned", "flawed")]
    assert scores.patient_populations["mine"].dropna().to_dict() == {"grouped": "x y", "lopo": "x y"}
    metrics = json.loads((folder / "metrics.json").read_text())
    assert list(metrics["mine"].values()) == pytest.approx(
        scores.loc[("mine", "lopo"), ["score", "wL"]].tolist(), abs=0.06
    )


def test_each_seed_counts_for_the_repeats_that_all_methods_share(toy):
    made = toy(
        TWO,
        {
            "lucky": (1, ["balanced"], {"seeds": {"balanced": 2}}),
            "short": (1, ["balanced"], {"repeats": {"balanced": 1}}),
        },
    )
    results = Results(made.study)
    table = results.runs["lucky", "balanced"].predictions
    firsts = [plain_measures(table[table.repeat == repeat].to_records())[0] for repeat in (0, 3)]
    assert leaderboard(results).pooled["lucky"] == pytest.approx(np.mean(firsts))
    assert [results.summary("lucky", "balanced")[key] for key in ("repeats", "seeds")] == [3, 2]


def test_the_papers_table_and_the_twins_are_of_their_runs(toy, first_table):
    folds = {"kind": "kfold", "folds": 2, "inner": 2, "replica": True}
    paper = (1, ["kfold5", "lopo"], {"about": {"reading": "inferred"}, "published": {"kfold5": 91.5}})
    made = toy(
        {"physionet2016": {"populations": ["x", "y"]}},
        {"best": paper, "replica": (0.2, ["across", "kept"])},
        protocols={"across": folds, "kept": folds},
        page="theirs",
    )
    (made.root / "conf/paper").mkdir(parents=True)
    (made.root / "conf/paper/theirs.yaml").write_text(
        "{title: A paper, citation: Someone, experiment: best, protocol: kfold5, published: 91.5, gap: Why., "
        "replica: replica}"
    )
    [run], _ = made.runs("replica", 1.5, ["across"])
    run.save(made.study.evaluation_dir("replica") / "across")
    # Only the whole 2016 corpus can be split so, and the report reads no more than the kind.
    for name in ("across", "kept"):
        made.study.params.splits.protocols[name] = folds | {"kind": "twins", "together": name == "kept"}
    text, results = front_page(made), Results(made.study)
    own, unseen = (plain_measures(results.runs["best", p].predictions.to_records())[0] for p in paper[1])
    [row] = first_table(text, "## The papers").to_numpy()
    assert [cell.split()[0] for cell in row] == ["91.5", f"{own:.1f}", "`kfold5`", f"{unseen:.1f}", "Why."]
    assert json.loads((made.root / "results/metrics.json").read_text())["best"]["score"] == round(own, 1)
    papers = pd.read_csv(made.root / "results/papers.csv")
    assert list(papers.reading) == ["inferred", "inferred", "replica", "replica"]
    assert papers.loc[0, ["published", "score"]].tolist() == pytest.approx([91.5, own], abs=0.01)
    assert (
        "folds would explain" in text
        and f"scores {plain_measures(run.predictions.to_records())[0]:.1f}" in text
    )
    replace(run, protocol="kept").save(made.study.evaluation_dir("replica") / "kept")
    assert findings.twins(Results(made.study), read_papers(made.root))["explains"] == "none"


def test_adaptation_is_found_by_its_kind_and_no_name_becomes_markup_or_a_formula(toy):
    protocols = {name: {"kind": "adapt", "recordings": n, "reserve": 10} for name, n in (("a", 10), ("b", 0))}
    made = toy(
        {"clinic": {"populations": ["=1+1", "[x](y)"]}},
        {"mine": (1, ["a", "b", "lopo"])},
        protocols=protocols,
    )
    text, results = front_page(made), Results(made.study)
    ten, none = (plain_measures(results.runs["mine", p].predictions.to_records())[0] for p in "ab")
    assert f"- mine scores {none:.1f} with 0, and gains {ten - none:+.1f} [" in text
    assert "[x](y)" not in text and "\\[x\\](y)" in text
    assert ",'=1+1" in (made.root / "results/scores.csv").read_text()


def test_the_networks_rows_show_only_on_the_records_and_folds_that_they_were_measured_on(toy, first_table):
    corpora = TWO | {"school": {"populations": ["school"]}}
    net = (1, ["lopo", "transfer"], {"about": {"title": "A network"}})
    made = toy(corpora, {"paper": (0.3, ["lopo"]), "cnn": net}, ["paper"], networks=["cnn"])
    report_networks.main(made.study)
    folder, runs = made.root / "results/networks", Results(made.study, networks=True).runs
    own, rival = (plain_measures(runs[name, "lopo"].predictions.to_records()) for name in ("cnn", "paper"))
    assert pd.read_csv(folder / "gaps.csv").gap.tolist() == pytest.approx(own - rival, abs=0.01)
    assert set(pd.read_csv(folder / "transfer.csv").dropna(subset="auc_gap").experiment) == {"cnn"}

    shutil.rmtree(made.root / "data/networks")
    text = front_page(made)
    assert first_table(text, "## Leaderboard").loc["A network", "Unseen: L"].startswith(f"{own[0]:.1f} [")
    assert "](networks/README.md)" in text
    results = Results(made.study)
    results.corpus.records.loc[0, "label"] *= -1
    assert list(leaderboard(results).index) == ["paper"]
    write_overview(results)
    assert "**Left out:** figures of A network" in (made.root / "results/README.md").read_text()
    results = Results(made.study)
    results.corpus.about["name"] = "another"
    assert results.networks.empty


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
    assert set(leaderboard(results).index) == set(PAIR) and str(made.root) not in str(results.left_out)
    assert {folder.split("/")[1] for folder in results.left_out} == {*edits, "damaged", "renamed", "paper"}


def test_one_population_shows_what_applies_and_nothing_else(toy, first_table):
    corpus = {"clinic": {"populations": ["all"], "unknown": 6}}
    made = toy(corpus, PAIR | {"robust_without_gate": (1, ["lopo"])})
    results, folder = Results(made.study), made.root / "results"
    write_overview(results)
    for page in ("segmentation", "robust"):
        (folder / page).mkdir()
        write_page(page, Results(made.study, page), folder / page)
    front = (folder / "README.md").read_text()
    assert list(first_table(front, "## Leaderboard")) == ["Grouped", "Grouped: AUC", "Balanced"]
    assert pd.read_csv(folder / "scores.csv").patient_weighted_accuracy.notna().sum() == 2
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
    assert all(
        set(pd.read_csv(table).format) == {1} for table in folder.rglob("*.csv") if table.stem != "papers"
    )
    assert list(json.loads((folder / "metrics.json").read_text())["robust"]) == ["grouped", "grouped_auc"]


def test_an_empty_leaderboard_still_gives_every_file(toy):
    made = toy(TWO, {"paper": (1, ["kfold5"], {"about": {"leaderboard": False}})})
    write_overview(Results(made.study))
    assert len(list((made.root / "results").iterdir())) == 8
    assert "![" not in (made.root / "results/README.md").read_text()


def test_a_variant_stands_beside_its_baseline(toy, first_table):
    about = {"about": {"baseline": "whole", "change": "Deaf"}}
    made = toy(TWO, {"whole": (2, ["lopo"]), "part": (0, ["lopo"], about)})
    results = Results(made.study, "robust")
    write_page("robust", results, made.root)
    whole, part = (plain_measures(run.predictions.to_records()) for run in results.runs.values())
    table = first_table((made.root / "README.md").read_text(), "## Changes to `whole`")
    assert [float(cell.split()[0]) for cell in table.loc["Deaf"][:3]] == pytest.approx(part - whole, abs=0.06)


def test_a_page_without_a_module_lists_its_runs(toy, first_table):
    made = toy(TWO, PAIR)
    write_page("mine", Results(made.study, "robust"), made.root)
    text = (made.root / "README.md").read_text()
    assert list(first_table(text, "# mine").loc["paper", "Protocol"]) == ALL
    assert "- `grouped` is 5-fold cross-validation with no group on both sides.\n" in text
