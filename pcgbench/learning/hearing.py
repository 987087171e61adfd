"""The unsure rule of `murmur`: a verdict needs a heart, and `normal` enough quiet to have heard a murmur."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from pcgbench.errors import PcgError
from pcgbench.features import heart_evidence
from pcgbench.learning.checks import Check, first_failed
from pcgbench.learning.findings import fit_logistic
from pcgbench.learning.scorers import Linear, Trees
from pcgbench.learning.twins import as_scorer
from pcgbench.learning.unsure import Evidence, Rule
from pcgbench.types import ABNORMAL, NOT_HEART, UNSURE, Floats, Ints, Mask

_NAMES = heart_evidence.Block().names()
# Measures that may only speak for a clear heart sound, and only against one. Otherwise the trees learn that
# the simulated sounds are too regular to be hearts, and would refuse the cleanest hearts.
_FOR = ("likeness", "repeat", "confidence", "coverage", "balance", "weaker_rise", "s2_rise")
_AGAINST = ("scatter", "strays", "loudness_spread", "cycle_spread", "systole_spread", "tonality", "lopsided")
_DOUBT = np.array([name.startswith(_AGAINST) - name.startswith(_FOR) for name in _NAMES])
_OTHER_SOUND = _DOUBT + np.array([name.startswith("slowness") - name.startswith("period") for name in _NAMES])
# A level that repeats this well at a heart's pace has beats, however little the segmenter makes of them.
_PERIODIC = 0.5
# What the trees take for the share of the rarer class, so that the numbers of copies move no threshold.
_PRIOR = 0.1


class Hearing(Rule):
    """The checks, in order. Thresholds on a model's output, or on the classifier's, are log-odds.

    - `no_heart`: the segmenter's confidence is under `least_confidence` and the sound is not periodic, or
      trees trained on hearts and other sounds pass `no_heart`. An abnormal answer has trees of its own,
      trained on murmurs, which may bury both heart sounds but must keep time.
    - `masked`: a normal answer, where even the quietest moments are not `least_depth_db` below the sounds.
    - `suppressed`: a normal answer, where the pauses are silent and yet flicker, as behind a noise gate.
    - `noisy`: a logistic model of the corpus's quality labels passes `noisy`, and the answer is below `loud`.
    - `short`: an abnormal answer below `loud`, from fewer than `few_beats`; or below twice `loud`, from up
      to four beats that differ, as when a noise falls into two systoles.
    - `levelled`: trees trained on copies under a gain control pass `levelled`, and the answer lies between
      `clear` and `loud`.
    - `borderline`: a normal answer above `borderline`.
    """

    def __init__(
        self,
        columns: Sequence[str] = ("heart_evidence",),
        least_confidence: float = 0.5,
        no_heart: float = -2.0,
        least_depth_db: float = 35,
        noisy: float = -1.0,
        loud: float = 1.5,
        few_beats: float = 8,
        borderline: float = -0.3,
        random_state: int = 0,
        levelled: float = -2.0,
        clear: float = -3.0,
    ) -> None:
        self.columns = columns
        self.least_confidence = least_confidence
        self.no_heart = no_heart
        self.least_depth_db = least_depth_db
        self.noisy = noisy
        self.loud = loud
        self.few_beats = few_beats
        self.borderline = borderline
        self.random_state = random_state
        self.levelled = levelled
        self.clear = clear

    def fit(self, evidence: Evidence, y: Ints, clean: Mask) -> "Hearing":
        if list(self.columns) != ["heart_evidence"] or evidence.own.shape[1] != len(_NAMES):
            raise PcgError(
                "unsure=hearing reads the whole block heart_evidence, and no other. Restore its `columns`."
            )
        X, known = evidence.own, np.isfinite(evidence.own).all(axis=1)
        kind = np.full(len(y), "real") if evidence.kind is None else evidence.kind.astype(str)
        is_other, is_levelled = known & (y == NOT_HEART), known & np.char.startswith(kind, "levelled")
        real, hearts = known & ~is_other & (kind == "real"), known & clean & ~is_other
        murmurs = hearts & (y == ABNORMAL) & (evidence.decision > 0)
        lost = {"confidence": self.least_confidence, "periodicity_middle": _PERIODIC}
        checks = [Check("no_heart", _all_of(least={}, most=lost))]
        self.untrained_ = []
        if is_other.any() and hearts.any():
            sides = [(hearts, {"highest": 0}), (murmurs if murmurs.any() else hearts, {"lowest": 0})]
            for rows, side in sides:
                trees = self._trees(X[rows], X[is_other], self.no_heart, _OTHER_SOUND)
                checks.append(Check("no_heart", trees, **side))
        else:
            self.untrained_.append("no other sounds")
        checks += [
            Check("masked", _masked(self.least_depth_db), highest=0),
            Check(
                "suppressed", _all_of(least={"quiet_middle": 40, "scatter_middle": 8.5}, most={}), highest=0
            ),
        ]
        if len(np.unique(clean[real])) == 2:
            checks.append(Check("noisy", self._noise(X[real], ~clean[real]), highest=self.loud))
        else:
            self.untrained_.append("no noisy and clean recordings")
        unlike = _all_of(least={"scatter_high": 4}, most={"beats": 4})
        checks += [
            Check("short", _under("beats", self.few_beats), lowest=0, highest=self.loud),
            Check("short", unlike, lowest=0, highest=2 * self.loud),
        ]
        if is_levelled.any() and real.any():
            # These copies show that noise or a short clip is no gain control. Others may be quietened.
            plain = real | (known & (kind == "rerecorded_abnormal"))
            trees = self._trees(X[plain], X[is_levelled], self.levelled, None)
            checks.append(Check("levelled", trees, lowest=self.clear, highest=self.loud))
        self.checks_ = (*checks, Check("borderline", _under("beats", 1e9), lowest=self.borderline, highest=0))
        return self

    def _trees(self, usual: Floats, rare: Floats, threshold: float, signs: Ints | None) -> Trees:
        """Positive where the log-odds of being like the `rare` rows pass `threshold`."""
        X, is_rare = np.vstack([usual, rare]), np.repeat([False, True], [len(usual), len(rare)])
        trees = HistGradientBoostingClassifier(
            max_iter=80,
            learning_rate=0.18,
            max_depth=4,
            max_features=0.3,
            max_bins=63,
            min_samples_leaf=min(20, 1 + len(X) // 20),
            l2_regularization=3.0,
            monotonic_cst=signs,
            early_stopping=False,
            random_state=self.random_state,
        )
        scorer = as_scorer(trees.fit(X, is_rare))
        assert isinstance(scorer, Trees)
        shift = np.log(_PRIOR / (1 - _PRIOR) * len(usual) / len(rare))
        return replace(scorer, intercept=float(scorer.intercept + shift - threshold))

    def _noise(self, X: Floats, is_noisy: Mask) -> Linear:
        """From measures of known direction alone, as the others would recognise a stethoscope."""
        columns = np.flatnonzero(_DOUBT)
        signs, weights = _DOUBT[columns], np.full(len(X), 1 / len(X))
        fitted = fit_logistic(
            X[:, columns] * signs, np.where(is_noisy, 1, -1), weights, range(len(signs)), 0.005, True
        )
        return Linear(columns, fitted.slopes * signs, fitted.intercept - self.noisy)

    def answer(self, evidence: Evidence) -> Ints:
        return np.where(
            first_failed(self.checks_, evidence.own, evidence.decision) < 0, evidence.answers, UNSURE
        )

    def details(self) -> dict[str, Any]:
        return {"note": f"{' and '.join(self.untrained_)} to train the gate on"} if self.untrained_ else {}


def _columns(*names: str) -> Ints:
    return np.array([_NAMES.index(name) for name in names])


def _under(name: str, least: float) -> Linear:
    return Linear(_columns(name), np.array([-1.0]), least)


def _masked(least_depth_db: float) -> Linear:
    """From 220 to 410 Hz, the quietest moments lie about three SD below the usual quiet.

    So noise that comes and goes leaves gaps to hear a murmur in, and steady noise leaves none. Fewer than
    four beats understate the SD, and are allowed 2 dB each.
    """
    columns, highest = _columns("quiet_high", "scatter_high", "beats"), np.array([1e30, 1e30, 4])
    return Linear(columns, np.array([-1.0, -3.0, 2.0]), least_depth_db - 2 * 4, highest=highest)


def _all_of(*, least: dict[str, float], most: dict[str, float]) -> Linear:
    """Positive only where every measure is at or beyond its limit."""
    signs, limits = (
        np.repeat([1.0, -1.0], [len(least), len(most)]),
        np.array([*least.values(), *most.values()]),
    )
    held = np.where(signs > 0, -1e30, limits), np.where(signs > 0, limits, 1e30)
    return Linear(_columns(*least, *most), signs, 1e-6 - float(signs @ limits), *held)
