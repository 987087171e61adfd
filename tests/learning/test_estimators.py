import numpy as np
import pytest
from scipy.stats import ttest_ind
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import HistGradientBoostingClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.svm import SVC, LinearSVC

from pcgbench.learning.balancers import Bootstrap, ClassWeights, CleanEqual, PopulationWeights, Synthetic
from pcgbench.learning.boosting import BoostedTrees
from pcgbench.learning.findings import AnyFinding
from pcgbench.learning.linear_svm import LinearSvm
from pcgbench.learning.rbf_svm import RbfSvm
from pcgbench.learning.scorers import decode, encode
from pcgbench.learning.selectors import ForwardSelection, TTestFilter
from pcgbench.learning.unsure import Evidence, Margin, QualityGate, TwoMeans
from pcgbench.prediction.export import as_scorer


def table(rows=300, columns=8, seed=0):
    rng = np.random.default_rng(seed)
    X = rng.uniform(size=(rows, columns))
    y = np.where(X[:, 1] + X[:, 4] + rng.normal(0, 0.15, rows) > 1.2, 1, -1)
    return X, y, rng.uniform(0.2, 3, rows)


@pytest.mark.parametrize("shape", [(300, 8), (30, 70)])
def test_linear_svm_finds_liblinears_optimum_from_any_start(shape):
    X, y, weights = table(*shape)
    ours = LinearSvm()
    for C in (100, 0.01, 1):
        theirs = LinearSVC(C=C, dual=False, tol=1e-12, max_iter=100_000).fit(X, y, weights)
        ours.set_params(C=C).fit(X, y, weights)
        np.testing.assert_allclose(ours.decision_function(X), theirs.decision_function(X), atol=1e-4)


def test_rbf_svm_equals_libsvms_own_kernel_also_when_refitted_on_other_rows():
    ours = RbfSvm(C=3, gamma=0.5)
    for seed in (0, 1):
        X, y, weights = table(seed=seed)
        expected = SVC(C=3, gamma=0.5).fit(X, y, weights).decision_function(X)
        np.testing.assert_allclose(ours.fit(X, y, weights).decision_function(X), expected, atol=0.01)


def test_the_heuristic_width_follows_the_scale_of_the_data():
    X, y, _ = table()
    assert RbfSvm().fit(10 * X, y).gamma_ == pytest.approx(RbfSvm().fit(X, y).gamma_ / 100)


@pytest.mark.parametrize("rows", [30, 600])
def test_rounded_boosting_is_as_good_as_scikit_learns(rows):
    (X, y, weights), (others, truth, _) = table(rows), table(2000, seed=1)
    ours = BoostedTrees(max_iter=40, max_bins=31).fit(X, y, weights).score(others, truth)
    theirs = HistGradientBoostingClassifier(max_iter=40, min_samples_leaf=min(20, rows // 8)).fit(
        X, y, weights
    )
    assert ours > max(0.72, theirs.score(others, truth) - 0.03)


def test_the_filter_keeps_the_lowest_p_values():
    X, y, _ = table(columns=50)
    lowest = np.argsort(ttest_ind(X[y == 1], X[y == -1]).pvalue)[:10]
    assert set(TTestFilter(10).fit(X, y).get_support(indices=True)) == set(lowest)


def test_fast_forward_selection_picks_what_wrapping_a_discriminant_picks():
    X, y, _ = table(columns=12)
    X[:, 7] = X[:, 1] + np.random.default_rng(1).normal(
        0, 0.3, len(X)
    )  # Good alone, useless beside column 1.
    wrapped = (
        ForwardSelection(2, LinearDiscriminantAnalysis(priors=[0.5, 0.5])).fit(X, y).get_support(indices=True)
    )
    assert ForwardSelection(2).fit(X, y).get_support(indices=True).tolist() == wrapped.tolist() == [1, 4]


Y = np.repeat([-1, 1, -1, 1], [90, 10, 8, 22])
POPULATION = np.repeat([0, 1], [100, 30])
CLEAN = np.arange(130) % 5 > 0


@pytest.mark.parametrize("balancer", [ClassWeights(), PopulationWeights(), CleanEqual(), Bootstrap()])
def test_weights_make_the_classes_equal(balancer):
    assert balancer.weights(Y, POPULATION, CLEAN) @ Y == pytest.approx(0)


@pytest.mark.parametrize("balancer", [PopulationWeights(), CleanEqual()])
def test_knowing_the_population_tells_nothing(balancer):
    weights = balancer.weights(Y, POPULATION, CLEAN)
    assert np.bincount(POPULATION, weights * Y) == pytest.approx([0, 0])


def test_clean_equal_leaves_out_noisy_recordings_only_where_it_must():
    weights = CleanEqual().weights(Y, POPULATION, CLEAN)
    assert not weights[~CLEAN].any()
    assert weights.sum() == 2 * (8 + 6)


@pytest.mark.parametrize(
    ("minority", "gap", "note"), [(20, 0, ""), (20, 50, "SMOTE"), (3, 0, "neighbours"), (1, 0, "copied")]
)
def test_adasyn_always_balances_and_says_how(minority, gap, note):
    y = np.repeat([-1, 1], [80, minority])
    X = np.random.default_rng(0).normal(size=(len(y), 3)) + gap * (y[:, None] > 0)
    balancer = Synthetic(adaptive=True)
    more_X, more_y = balancer.fit_resample(X, y)
    np.testing.assert_array_equal(more_X[: len(y)], X)
    assert abs(more_y.sum()) <= 10
    assert note in balancer.note_ if note else not balancer.note_


def evidence(values):
    return Evidence(values, values[:, 0], np.ones(len(values), dtype=int), values)


@pytest.mark.parametrize(("outliers", "unsure"), [(5, 5), (40, 0)])
def test_two_means_calls_only_a_small_cluster_unsure(outliers, unsure):
    values = np.random.default_rng(0).normal(size=(100, 3))
    values[:outliers] += 30
    answers = TwoMeans().fit(evidence(values), np.ones(100), np.ones(100, bool)).answer(evidence(values))
    assert np.flatnonzero(answers == 0).tolist() == list(range(unsure))


def test_the_gate_answers_unsure_for_noise_and_for_what_it_cannot_measure():
    values = np.linspace(-5, 5, 100)[:, None]
    gate = QualityGate(LogisticRegression()).fit(evidence(values), np.ones(100), values[:, 0] < 2)
    assert gate.answer(evidence(np.array([[0.0], [5.0], [np.nan]]))).tolist() == [1, 0, 0]


def test_the_margin_rule_finds_a_shifted_threshold():
    values = np.linspace(-1, 1, 200)[:, None]
    y = np.where(values[:, 0] > 0.5, 1, -1)
    assert (Margin().fit(evidence(values), y, y != 0).answer(evidence(values)) == y).all()


def findings():
    finding = {"learns": {"normal": 1, "abnormal": 1}, "penalty": 0.001}
    return AnyFinding({name: finding | {"columns": [name]} for name in ("murmur", "irregular")})


def test_one_finding_suffices_and_more_of_it_is_never_more_normal():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(900, 2)) + np.repeat([[0, 0], [5, -1], [-1, 5]], [500, 200, 200], axis=0)
    model = findings().fit(X, np.repeat([-1, 1], [500, 400]), names=["murmur", "irregular"])
    assert model.predict(np.array([[0, 0], [6, -20], [-20, 6]])).tolist() == [-1, 1, 1]
    assert (model.decision_function(X + rng.uniform(0, 1, X.shape)) >= model.decision_function(X)).all()


@pytest.mark.parametrize(
    "model",
    [
        LogisticRegression(),
        HistGradientBoostingClassifier(max_iter=20),
        RandomForestClassifier(15, min_samples_leaf=9),
    ],
)
def test_a_stored_scorer_gives_scikit_learns_probabilities(model):
    X, y, _ = table()
    others = table(seed=5)[0].astype(np.float32)
    scorer = decode(encode(as_scorer(model.fit(X, y))))
    np.testing.assert_allclose(
        1 / (1 + np.exp(-scorer(others))), model.predict_proba(others)[:, 1], atol=1e-6
    )
