import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import balanced_accuracy_score, roc_auc_score

from pcgbench.cli import main
from pcgbench.evaluation.metrics import GroupBootstrap, auc_of, interval, summarise
from pcgbench.score import challenge_score

records = st.lists(
    st.tuples(st.sampled_from([-1, 1]), st.booleans(), st.sampled_from([-1, 0, 1])), max_size=60
)


def as_the_organisers_print_it(rows):
    rates = []
    for label in (1, -1):
        own = [(clean, answer) for truth, clean, answer in rows if truth == label]
        rate = 0
        for clean, credited in ((True, {label}), (False, {label, 0})):
            answers = [answer for quality, answer in own if quality == clean]
            if answers:
                rate += len(answers) / len(own) * sum(a in credited for a in answers) / len(answers)
        rates.append(100 * rate)
    return sum(rates) / 2, *rates


@given(records)
def test_the_score_is_the_weighted_formula(rows):
    rows = [*rows, (1, True, 1), (-1, False, 1)]
    labels, clean, answers = map(np.array, zip(*rows, strict=True))
    assert challenge_score(labels, clean, answers) == pytest.approx(as_the_organisers_print_it(rows))


def test_the_cycle_spectra_confusion_matrix_gives_its_published_rates():
    labels, answers = np.repeat([1, 1, -1, -1], [38, 7, 34, 225]), np.repeat([1, -1, 1, -1], [38, 7, 34, 225])
    assert challenge_score(labels, labels != 0, answers) == pytest.approx((85.7, 84.4, 86.9), abs=0.05)


def predictions(sizes=(40, 400), seed=0):
    rng, n = np.random.default_rng(seed), sum(sizes)
    label = rng.choice([-1, 1], n)
    decision = (label + rng.normal(0, 1.5, n)).round(1)
    population = np.repeat(["a", "b"], sizes)
    columns = {"label": label, "clean": True, "decision": decision, "answer": np.where(decision > 0, 1, -1)}
    return pd.DataFrame(
        columns | {"population": population, "fold": population, "repeat": 0, "group": range(n)}
    )


def test_summary_agrees_with_scikit_learn():
    table = predictions()
    own = [100 * balanced_accuracy_score(rows.label, rows.answer) for _, rows in table.groupby("population")]
    summary = summarise(table, "lopo")
    assert summary["L"] == pytest.approx(np.mean(own))
    assert summary["wL"] == pytest.approx(np.average(own, weights=[40, 400]))
    assert auc_of(table) == pytest.approx(100 * roc_auc_score(table.label, table.decision))


def test_the_bootstrap_counts_groups_and_not_recordings():
    table = predictions((0, 400))
    right = (table.answer == table.label).mean()
    low, high = interval(GroupBootstrap(table).scores(table))
    assert high - low == pytest.approx(100 * 2 * 1.96 * np.sqrt(right * (1 - right) / 400), rel=0.15)
    fourfold = pd.concat([table] * 4)
    assert interval(GroupBootstrap(fourfold).scores(fourfold)) == pytest.approx((low, high))


def score(tmp_path, answers, reference):
    (tmp_path / "answers.txt").write_text(answers)
    (tmp_path / "REFERENCE.csv").write_text(reference)
    return CliRunner().invoke(main, ["score", str(tmp_path / "answers.txt"), str(tmp_path / "REFERENCE.csv")])


def test_the_command_credits_unsure_on_noisy_records_only(tmp_path):
    done = score(tmp_path, "d,-1\nc,-1\nb,0\na,0\nextra,1\n", "a,1,0\nb,1,1\nc,-1,1\nd,-1,0\n")
    assert json.loads(done.stdout) == {"score": 75, "sensitivity": 50, "specificity": 100}
    assert "not scored: extra" in done.stderr


def test_a_missing_answer_is_named(tmp_path):
    done = score(tmp_path, "a,1\n", "a,1\nb,-1\n")
    assert done.exit_code == 1
    assert "no answer for b" in done.stderr
