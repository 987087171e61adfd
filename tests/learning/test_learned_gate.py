import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import f1_score, precision_recall_curve

from pcgbench.errors import PcgError
from pcgbench.learning.learned_gate import LearnedGate
from pcgbench.learning.unsure import Evidence

RNG = np.random.default_rng(0)
LABELS, CLEAN = RNG.choice([-1, 1], 2000), RNG.random(2000) > 0.1
OWN = (RNG.standard_normal(2000) + 1.5 * ~CLEAN)[:, None]


def gated(criterion, answers=LABELS, own=OWN, clean=CLEAN):
    evidence = Evidence(own, answers.astype(float), answers, own)
    return (
        LearnedGate(LogisticRegression(), criterion=criterion).fit(evidence, LABELS, clean).answer(evidence)
    )


def test_f1_is_as_good_as_any_threshold():
    precision, recall, _ = precision_recall_curve(~CLEAN, OWN[:, 0])
    best = np.max(2 * precision * recall / (precision + recall + 1e-12))
    assert f1_score(~CLEAN, gated("f1") == 0) == pytest.approx(best, abs=0.01)


def test_the_score_wants_unsure_only_from_a_classifier_that_errs():
    assert (gated("score") != 0).all()
    assert (gated("score", -LABELS)[~CLEAN] == 0).mean() > 0.95


@pytest.mark.parametrize("criterion", ["f1", "score"])
def test_without_noise_to_learn_from_only_the_unmeasurable_is_unsure(criterion):
    own = np.r_[[[np.nan]], OWN[1:]]
    np.testing.assert_array_equal(gated(criterion, own=own, clean=np.ones(2000, bool)), np.r_[0, LABELS[1:]])


def test_an_unknown_criterion_is_named():
    with pytest.raises(PcgError, match="'f1' or 'score'"):
        gated("recall")
