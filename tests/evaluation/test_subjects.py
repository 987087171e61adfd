import numpy as np
import pandas as pd
import pytest

from pcgbench.evaluation.metrics import summarise_subjects
from pcgbench.evaluation.subjects import by_subject, weighted_accuracy
from pcgbench.types import ABNORMAL, NORMAL, UNLABELLED, UNSURE

PRESENT, UNKNOWN, ABSENT = ABNORMAL, UNSURE, NORMAL


def recordings(*patients, fold="1", corpus="circor"):
    """Each patient is its label and the answers to its recordings."""
    rows = [
        {
            "subject": f"{fold}-{index}",
            "record": f"{fold}-{index}-{site}",
            "subject_label": label,
            "answer": a,
        }
        for index, (label, answers) in enumerate(patients)
        for site, a in enumerate(answers)
    ]
    table = pd.DataFrame(rows).assign(repeat=0, fold=fold, corpus=corpus, population=corpus, clean=True)
    return table.assign(decision=table["answer"] * 1.0, label=UNLABELLED, group=table["subject"])


WORKED = recordings(
    (PRESENT, [NORMAL, NORMAL, ABNORMAL]),  # right: one site is enough
    (PRESENT, [ABNORMAL]),  # right
    (PRESENT, [NORMAL, NORMAL]),
    (UNKNOWN, [UNSURE, NORMAL]),  # right: normal needs most sites
    (UNKNOWN, [UNSURE, ABNORMAL]),
    (ABSENT, [NORMAL, NORMAL, UNSURE]),  # right
    (ABSENT, [NORMAL]),  # right
    (ABSENT, [NORMAL]),  # right
    (ABSENT, [UNSURE]),
)


def test_a_worked_example_of_the_2022_challenge():
    summary = summarise_subjects(by_subject(WORKED))
    assert summary["weighted_accuracy"] == pytest.approx(100 * (5 * 2 + 3 * 1 + 3) / (5 * 3 + 3 * 2 + 4))
    assert summary["sensitivity"] == pytest.approx(100 * 2 / 3)
    assert summary["specificity"] == pytest.approx(100 * 3 / 4)
    # Highest decisions 1, 1, -1 against 0, -1, -1, 0: eight pairs won and two tied, of twelve.
    assert summary["auc"] == pytest.approx(100 * 9 / 12)


def test_weighted_accuracy_is_a_mean_over_folds():
    other = recordings((PRESENT, [ABNORMAL]), (ABSENT, [ABNORMAL]), fold="2")
    assert weighted_accuracy(by_subject(pd.concat([WORKED, other]))) == pytest.approx(50 * (16 / 25 + 5 / 6))


def test_weighted_accuracy_needs_unknown_subjects():
    subjects = by_subject(recordings((PRESENT, [ABNORMAL]), (ABSENT, [NORMAL])))
    assert np.isnan(weighted_accuracy(subjects))
    assert "weighted_accuracy" not in summarise_subjects(subjects)


def test_equal_ids_in_two_corpora_are_two_people():
    both = pd.concat([recordings((PRESENT, [ABNORMAL])), recordings((ABSENT, [NORMAL]), corpus="other")])
    assert by_subject(both)[["label", "answer"]].to_numpy().tolist() == [[1, 1], [-1, -1]]


@pytest.mark.parametrize(
    "table",
    [
        WORKED.assign(subject=""),
        WORKED.assign(subject_label=UNLABELLED),
        WORKED.drop(columns="subject"),
        WORKED.assign(fold=WORKED.index % 2),
        WORKED.assign(repeat=WORKED.index % 2),
    ],
)
def test_only_known_and_undivided_subjects_are_scored(table):
    assert summarise_subjects(by_subject(table)) == {}
