import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import recall_score, roc_auc_score

from pcgbench.evaluation.metrics import GroupBootstrap, run_metrics
from pcgbench.evaluation.subjects import by_subject, weighted_accuracy
from pcgbench.pipeline import submitted
from pcgbench.pipeline.trials import stack_records
from pcgbench.report.transfer import write_transfer
from pcgbench.report.transfer_scores import Transfer

CORPORA = {
    "clinic": {"populations": ["x", "y"]},
    "school": {"populations": ["school"], "patients": 60, "unknown": 10},
    "phone": {"populations": ["phone"], "artefacts": 8},
    "absent": {"populations": []},
}
METHODS = {"robust": (1.2, ["lopo"]), "paper": (0.3, ["lopo"])}


def test_the_page_has_every_cell_with_the_figures_that_are_logged(toy, first_table):
    made = toy(CORPORA, METHODS, METHODS)
    made.submit("theirs", 1, "clinic-to-school")
    (made.submit("partial", 1, "clinic-to-school") / "unscored.parquet").unlink()
    hashes = made.study.of("school").corpus().path / "hashes.json"
    hashes.write_text(hashes.read_text().replace("schoolp1_", "clinicp1_"))
    transfer = Transfer(made.study, METHODS)
    write_transfer(transfer, made.root)
    scores = pd.read_csv(made.root / "scores.csv").set_index(["experiment", "train", "test", "level"])
    assert len(scores) == 2 * len(transfer.runs) == 22

    table = transfer.runs["robust", "clinic-to-phone"].predictions
    row = scores.loc["robust", "clinic", "phone", "recording"]
    assert row.auc == pytest.approx(100 * roc_auc_score(table.label, table.decision), abs=0.01)
    assert row.sensitivity == pytest.approx(100 * recall_score(table.label == 1, table.answer == 1), abs=0.01)
    assert row.auc_low < row.auc < row.auc_high and row.ci_low < row.score < row.ci_high
    assert (row.not_heart_unsure, row.auc_gap, row.format) == (50, 0, 1)

    logged = run_metrics(transfer.runs["paper", "school-to-school"])
    for level, prefix, more in (("recording", "", []), ("patient", "patient_", ["weighted_accuracy"])):
        for name in ("score", "auc", "unsure", *more):
            assert scores[name]["paper", "school", "school", level] == pytest.approx(
                logged[prefix + name], abs=0.01
            )
    assert set(scores.weighted_accuracy.dropna().index.droplevel([0, 1])) == {("school", "patient")}

    text = (made.root / "README.md").read_text()
    assert text.index("## Scores") < text.index("\n|")
    shown = first_table(text, "## Scores")
    assert "theirs (submitted)" in set(shown.Method)
    assert set(shown.index[shown["school: AUC"].str.endswith("†")]) == {"school"}
    assert "2 of the recordings of school are copies of recordings in clinic" in text
    assert "20 of its recordings are unscored" in text
    assert "**Left out:** `submissions/partial/clinic-to-school`" in text
    assert "**Unchecked:** `theirs` under `clinic-to-school`" in text
    assert "Skipped, as absent is not at hand" in text and "abnormal means a toy of phone" in text
    assert pd.read_csv(made.root / "f1.csv").query("corpus == 'school'").f1.tolist() == [90, 90]


@pytest.mark.parametrize("changed", ["label", "samples"])
def test_a_submission_is_left_out_once_the_corpus_that_it_trained_on_changes(toy, changed):
    made = toy(CORPORA, METHODS, METHODS)
    for protocol in ("school-to-phone", "clinic-to-phone"):
        plan = submitted.Plan.of(made.study, protocol)
        answers = plan.table().query("role == 'test'").drop(columns="label").assign(probability=0.3)
        answers.to_csv(made.root / "mine.csv", index=False)
        submitted.store(made.study, *submitted.submit(made.study, made.root / "mine.csv", "mine", plan))
    school = made.study.of("school").corpus().path
    if changed == "label":
        table = pd.read_parquet(school / "records.parquet")
        table.loc[100, "label"] *= -1
        table.to_parquet(school / "records.parquet")
    else:
        (school / "hashes.json").write_text((school / "hashes.json").read_text().replace("p50_a", "other"))
    transfer = Transfer(made.study, METHODS)
    write_transfer(transfer, made.root)
    assert [protocol for name, protocol in transfer.runs if name == "mine"] == ["clinic-to-phone"]
    text = (made.root / "README.md").read_text()
    assert "**Left out:** `submissions/mine/school-to-phone`: recordings or labels" in text
    assert "Unchecked" not in text


def test_a_study_with_no_second_corpus_at_hand_says_so(toy):
    made = toy({name: CORPORA[name] for name in ("clinic", "absent")}, METHODS, METHODS)
    assert "absent is not at hand" in write_transfer(Transfer(made.study, METHODS), made.root)
    assert pd.read_csv(made.root / "scores.csv").empty


def test_equal_groups_of_two_corpora_are_drawn_apart(toy):
    made = toy(CORPORA, METHODS)
    [run], _ = made.runs("any", 1, ["clinic-to-school+phone"])
    bootstrap = GroupBootstrap(stack_records(made.study, ["school", "phone"]))
    assert (bootstrap.counts.sum(axis=0) == 60 + 30 + 8).all()
    subjects = by_subject(run.everything)
    times = pd.Series(bootstrap.counts[:, 0], bootstrap.groups)[
        pd.MultiIndex.from_frame(subjects[["corpus", "group"]])
    ]
    drawn = subjects.loc[np.repeat(subjects.index, times.astype(int))].reset_index()
    assert bootstrap.weighted_accuracies(subjects)[0] == pytest.approx(weighted_accuracy(drawn))
