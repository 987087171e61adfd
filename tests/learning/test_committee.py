import numpy as np
import pytest

from pcgbench.errors import PcgError
from pcgbench.learning.committee import NetworkCommittee, balanced_bootstrap, balanced_subsample


def ring(rows, seed=0):
    """Abnormal near the centre of the first two columns; noisy where the third is high."""
    X = np.random.default_rng(seed).uniform(size=(rows, 3))
    return X, np.where(np.hypot(*(X[:, :2] - 0.5).T) < 0.3, 1, -1), X[:, 2] < 0.8


def small(**settings):
    return NetworkCommittee(**{"networks": 5, "hidden": 6, "epochs": 25} | settings)


@pytest.mark.parametrize("rule", ["vote", "average"])
def test_learns_class_and_quality(rule):
    (X, y, clean), (new, truth, new_clean) = ring(400), ring(400, seed=1)
    model = small(rule=rule).fit(X, y, clean=clean)
    answers = model.answers(new)[rule]
    assert np.mean(answers == np.where(new_clean, truth, 0)) > 0.9
    np.testing.assert_array_equal(model.predict(new)[answers != 0], answers[answers != 0])


def test_votes_count_from_the_thresholds():
    X, y, _ = ring(40)
    model = small(networks=20, epochs=1).fit(X, y)
    for abnormal, noisy, expected in [(6, 16, -1), (7, 16, 1), (7, 17, 0), (0, 17, 0)]:
        # Networks that ignore their input and answer with their output biases.
        model.weights_[:] = 0
        model.weights_[:, -15] = np.where(np.arange(20) < abnormal, 1, -1)
        model.weights_[:, -1] = np.where(np.arange(20) < noisy, 1, -1)
        assert model.answers(X[:1])["vote"] == expected
        assert (model.decision_function(X[:1]) > 0) == (abnormal >= 7)


def test_thresholds_scale_with_the_committee():
    model = small(epochs=1).fit(*ring(40)[:2])
    assert (model.unsure_votes_, model.abnormal_votes_) == (5, 2)


def test_learning_mends_poor_thresholds_and_leaves_the_networks_alone():
    X, y, clean = ring(400)
    fixed, learnt = (
        small(abnormal_votes=40, learn_votes=learn).fit(X, y, clean=clean) for learn in (False, True)
    )
    np.testing.assert_array_equal(fixed.weights_, learnt.weights_)
    assert fixed.score(X, y) < 0.8 < 0.9 < learnt.score(X, y)


def test_rows_beyond_the_quality_labels_are_clean():
    X, y, clean = ring(100)
    short, full = (small(epochs=2).fit(X, y, clean=c) for c in (clean[:60], np.r_[clean[:60], [True] * 40]))
    np.testing.assert_array_equal(short.weights_, full.weights_)


def test_bootstrap_balances_the_classes():
    rng, y = np.random.default_rng(0), ring(200)[1]
    copies = balanced_bootstrap(y, np.ones(200), rng)
    assert (copies[y < 0] == 1).all()
    assert (copies == copies.round()).all()
    assert copies @ y == 0
    assert balanced_bootstrap(y, rng.uniform(size=200) * (2 + y) ** 2, rng) @ y == pytest.approx(0)


def test_wide_input_is_solved_by_rows_or_refused():
    X, y = np.random.default_rng(0).uniform(size=(1300, 500)), np.resize([1, -1], 1300)
    assert NetworkCommittee(networks=2).fit(X[:30], y[:30]).score(X[:30], y[:30]) > 0.9
    with pytest.raises(PcgError, match="Add a selector"):
        NetworkCommittee().fit(X, y)


@pytest.mark.filterwarnings("error")
def test_constant_features_and_a_lone_abnormal_row():
    X, y = np.zeros((9, 2)), np.r_[1, [-1] * 8]
    assert np.isfinite(small(learn_votes=True).fit(X, y).decision_function(X)).all()


@pytest.mark.parametrize(
    ("settings", "arguments", "message"),
    [
        ({"rule": "mean"}, {}, "rule is 'mean'"),
        ({"epochs": 0}, {}, "epochs is 0"),
        ({}, {"y": np.arange(20) % 2}, "labelled -1 and 1"),
        ({}, {"sample_weight": -np.ones(20)}, "negative"),
        ({}, {"clean": np.ones(21)}, "at most 20"),
        ({}, {"kind": ["real"]}, "20 names"),
        ({"step_tolerance": 1}, {}, "step_tolerance is 1"),
    ],
)
def test_bad_input_is_named(settings, arguments, message):
    X, y, _ = ring(20)
    with pytest.raises(PcgError, match=message):
        small(**settings).fit(**{"X": X, "y": y} | arguments)


def test_undersampling_balances_the_classes_without_repeats():
    rng, y = np.random.default_rng(0), ring(200)[1]
    copies = balanced_subsample(y, np.ones(200), rng)
    assert set(copies[y > 0]) == {1}
    assert set(copies[y < 0]) == {0, 1}
    assert copies @ y == 0
    assert balanced_subsample(y, rng.uniform(size=200) * (2 + y) ** 2, rng) @ y == pytest.approx(0)


@pytest.mark.parametrize("settings", [{}, {"undersample": True}, {"step_tolerance": 0.01}])
def test_weights_decide_between_rows_that_disagree(settings):
    X = np.random.default_rng(0).uniform(size=(200, 2))
    y = np.where(X[:, 0] > 0.5, 1, -1)
    for sign, weights in ((1, [9, 1]), (-1, [1, 9])):
        model = small(epochs=8, **settings).fit(np.r_[X, X], np.r_[y, -y], np.repeat(weights, 200))
        assert model.score(X, sign * y) > 0.9


def test_made_up_rows_have_no_say_in_the_votes(monkeypatch):
    (X, y, clean), kind = ring(120), np.tile(["real", "synthetic", "real", "murmur"], 30)
    trained, train = [], NetworkCommittee._train

    def watched(self, table, *rest):
        trained.append(table)
        return train(self, table, *rest)

    monkeypatch.setattr(NetworkCommittee, "_train", watched)
    small(epochs=1, learn_votes=True).fit(X, y, clean=clean, kind=kind)
    np.testing.assert_array_equal(trained[0], X.astype(np.float32))
    np.testing.assert_array_equal(trained[1], X[::2].astype(np.float32))


def test_a_committee_that_learns_its_votes_also_answers_by_the_given_ones():
    X, y, clean = ring(200)
    fixed, learnt = (
        small(epochs=5, abnormal_votes=40, learn_votes=learn).fit(X, y, clean=clean)
        for learn in (False, True)
    )
    np.testing.assert_array_equal(learnt.answers(X)["given_votes"], fixed.answers(X)["vote"])
    assert learnt.details()["abnormal_votes"] <= 5
