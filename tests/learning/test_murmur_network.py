import json
from dataclasses import replace

import numpy as np
import pytest

from pcgbench.features import heart_evidence
from pcgbench.learning import band_network
from pcgbench.learning.checks import first_failed
from pcgbench.learning.hearing import Hearing
from pcgbench.learning.murmur_network import MurmurNetwork
from pcgbench.learning.scorers import Network, decode, encode
from pcgbench.learning.subjects import subject_verdict
from pcgbench.learning.unsure import Evidence
from pcgbench.types import ABNORMAL, NORMAL, NOT_HEART, UNSURE

NAMES = [f"{phase}_{hz}hz" for phase in ("systole", "diastole") for hz in (50, 100, 200, 400, 800)]
SMALL = {"hidden": 8, "members": 2, "rate": 0.02}


def test_gradients_are_those_of_the_scorers_cross_entropy():
    rng, windows = np.random.default_rng(0), np.array([[0, 1, 4], [1, 2, 4], [2, 3, 4]])
    X, targets = rng.normal(size=(7, 5)), rng.integers(2, size=(7, 2))
    shapes = band_network.initial_weights(3, 3, 2, band_network.Training(hidden=4, members=1), rng)
    weights = {name: rng.normal(size=array.shape) for name, array in shapes.items()}

    def loss(weights):
        log_odds = Network(np.array(["a", "b"]), np.zeros(5), np.ones(5), windows, **weights).outputs(X)
        return (np.logaddexp(0, log_odds) - targets * log_odds).sum() / len(X)

    for name, slope in band_network.gradients(weights, X[:, windows].transpose(1, 0, 2), targets).items():
        step = 1e-6 * rng.normal(size=slope.shape)
        change = loss(weights | {name: weights[name] + step}) - loss(weights | {name: weights[name] - step})
        assert change / 2 == pytest.approx((slope * step).sum(), rel=1e-4)


def maps(rng, count, column=None):
    X = rng.normal(size=(count, len(NAMES)))
    if column is not None:
        X[:, column] += 8
    return X


def test_each_finding_is_learned_from_its_own_rows_and_survives_the_file():
    rng, kind = np.random.default_rng(0), np.repeat(["real", "real", "stenosis"], 300)
    X, y = np.vstack([maps(rng, 300), maps(rng, 300, 2), maps(rng, 300, 7)]), np.repeat([-1, 1, 1], 300)
    findings = {"systolic": ["abnormal"], "diastolic": ["stenosis"]}
    model = MurmurNetwork(findings, training=SMALL).fit(X, y, names=NAMES, kind=kind)
    for column, expected in ((None, [0, 0]), (2, [1, 0]), (7, [0, 1])):
        found = model.finding_log_odds(maps(rng, 200, column))
        assert [(found[name] > 0).mean() for name in findings] == pytest.approx(expected, abs=0.05)
    stored = decode(json.loads(json.dumps(encode(model.scorer_))))
    np.testing.assert_allclose(stored(X), model.decision_function(X))


def test_a_stethoscope_that_hears_more_patients_is_no_sign_of_disease():
    rng, population = np.random.default_rng(0), np.repeat(["clinic", "school"], 500)
    X, y = np.vstack([maps(rng, 500, 0), maps(rng, 500)]), np.repeat([1, -1, 1, -1], [450, 50, 50, 450])
    decision = (
        MurmurNetwork(training=SMALL).fit(X, y, names=NAMES, population=population).decision_function(X)
    )
    assert abs(decision[y == -1][:50].mean() - decision[y == -1][50:].mean()) < 1.5  # Unweighted: 4.4.


def test_abnormal_recordings_without_murmurs_teach_nothing():
    rng, population = np.random.default_rng(0), np.repeat(["c", "c", "main/e"], 100)
    X, y = np.vstack([maps(rng, 100), maps(rng, 100, 2), maps(rng, 100, 7)]), np.repeat([-1, 1, 1], 100)
    model = MurmurNetwork(without_murmurs=["e"], training=SMALL)
    with_them = model.fit(X, y, names=NAMES, population=population).decision_function(X)
    np.testing.assert_allclose(model.fit(X[:200], y[:200], names=NAMES).decision_function(X), with_them)


def evidence(decision, **measures):
    names, decision = heart_evidence.Block().names(), np.asarray(decision, dtype=float)
    own = np.zeros((len(decision), len(names)))
    for name, value in ({"confidence": 0.9, "quiet_high": 40, "beats": 8} | measures).items():
        own[:, names.index(name)] = value
    return Evidence(own, decision, np.where(decision > 0, ABNORMAL, NORMAL), own)


@pytest.mark.parametrize(
    ("measures", "failed"),
    [
        ({}, ["", "borderline", "", ""]),
        ({"quiet_high": 10}, ["masked", "masked", "", ""]),
        ({"quiet_high": 25, "scatter_high": 5}, ["", "borderline", "", ""]),
        ({"quiet_middle": 50}, ["", "borderline", "", ""]),
        ({"quiet_middle": 50, "scatter_middle": 12}, ["suppressed", "suppressed", "", ""]),
        ({"beats": 1}, ["", "borderline", "short", ""]),
        ({"beats": 3, "scatter_high": 6}, ["", "borderline", "short", ""]),
        ({"strays": 20}, ["noisy", "noisy", "noisy", ""]),
        ({"confidence": 0.2}, ["no_heart"] * 4),
        ({"confidence": 0.2, "periodicity_middle": 0.7}, ["", "borderline", "", ""]),
        ({"tonality": 1}, ["no_heart"] * 4),
        ({"pumping": 1}, ["", "levelled", "levelled", ""]),
        ({"rate": np.nan}, ["no_heart"] * 4),
    ],
)
def test_a_loud_murmur_outweighs_every_doubt_but_that_of_a_heart(measures, failed):
    kind = np.repeat(["clean", "noisy", "other", "levelled"], [200, 20, 100, 50])
    signs = {"strays": 20.0 * (kind == "noisy"), "tonality": kind == "other", "pumping": kind == "levelled"}
    training = replace(
        evidence(np.zeros(len(kind)), **signs), kind=np.where(kind == "levelled", kind, "real")
    )
    rule = Hearing(loud=2, borderline=-0.3)
    rule.fit(training, np.where(kind == "other", NOT_HEART, NORMAL), np.isin(kind, ("clean", "levelled")))
    tested = evidence([-4, -0.1, 0.5, 5], **measures)
    names = [*(check.name for check in rule.checks_), ""]
    assert [names[i] for i in first_failed(rule.checks_, tested.own, tested.decision)] == failed
    assert (rule.answer(tested) == UNSURE).tolist() == list(map(bool, failed))


def test_an_abnormal_answer_needs_the_evidence_that_murmurs_give_of_a_heart():
    y = np.repeat([NORMAL, ABNORMAL, NOT_HEART], 100)
    training = evidence(np.where(y == ABNORMAL, 3, -3), s2_rise_low=y == NORMAL, repeat_low=y == ABNORMAL)
    rule = Hearing().fit(training, y, y != NOT_HEART)
    assert rule.answer(evidence([4], repeat_low=1)).tolist() == [ABNORMAL]
    assert rule.answer(evidence([-4, 4], s2_rise_low=1)).tolist() == [NORMAL, UNSURE]


@pytest.mark.parametrize(
    ("answers", "decisions", "expected"),
    [
        ([NORMAL, ABNORMAL, ABNORMAL, UNSURE], [-3, 1, 2, 9], (ABNORMAL, 2)),
        ([NORMAL, NORMAL, UNSURE], [-3, -1, np.nan], (NORMAL, 1)),
        ([NORMAL, UNSURE], [-3, np.nan], (UNSURE, 1)),
    ],
)
def test_a_subject_is_abnormal_by_any_recording_and_normal_by_most(answers, decisions, expected):
    assert subject_verdict(np.array(answers), np.array(decisions, dtype=float)) == expected
