"""A method, put together from its configured parts and fitted to one training fold."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from hydra.errors import InstantiationException
from hydra.utils import instantiate
from imblearn.pipeline import Pipeline
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.impute import SimpleImputer
from sklearn.model_selection import ParameterGrid
from sklearn.utils.validation import has_fit_parameter

from pcgbench.errors import PcgError
from pcgbench.evaluation.dataset import Dataset
from pcgbench.evaluation.settings import MethodSettings, Step
from pcgbench.learning.splitter import Split
from pcgbench.learning.unsure import Evidence, Rule
from pcgbench.score import challenge_score
from pcgbench.types import ABNORMAL, NORMAL, Floats, Ints

# A cost for the abnormal class, and settings of the model.
Candidate = tuple[float, dict[str, Any]]


@dataclass(frozen=True)
class Method:
    """An unfitted pipeline (impute, scale, select, balance, model), what to tune, and an unsure rule."""

    pipeline: Pipeline
    grid: dict[str, list[Any]]
    thresholds: list[float]
    rule: Rule

    @classmethod
    def of(cls, settings: MethodSettings, seed: int | None = None, estimator: Any = None) -> "Method":
        """With another `seed` than that of `settings`, and `estimator` for its classifier, if given."""
        seed = settings.seed if seed is None else seed
        steps = [("impute", SimpleImputer(keep_empty_features=True))]
        for part in ("scale", "select", "balance", "model"):
            step: Step = getattr(settings, part)
            given = estimator if part == "model" else None
            steps.append((part, _build(step.estimator, part, step.name, seed) if given is None else given))
        rule = _build(settings.unsure.rule, "unsure", settings.unsure.name, seed)
        return cls(Pipeline(steps), settings.model.grid or {}, settings.model.thresholds or [0.0], rule)

    def fit(self, data: Dataset, train: Ints, inner: Sequence[Split]) -> "Fitted":
        """Tune on the `inner` splits of `train`, then fit to all of it. No other row is read."""
        with warnings.catch_warnings():
            # An iteration limit is a setting of the method, not a fault of one fold.
            warnings.simplefilter("ignore", ConvergenceWarning)
            (cost, settings), threshold, inner_score = self._tune(data, inner)
            training = _Training(clone(self.pipeline), self.rule, data, train)
            training.fit_model(cost, settings)
            chosen = {"abnormal_cost": cost, **settings, "threshold": threshold, "inner_score": inner_score}
            fitted = Fitted(training.pipeline, clone(self.rule), chosen, training.names, training.note)
            rows = data.with_copies(train)
            if type(self.rule) is not Rule:
                evidence, _ = fitted._evidence(data, rows, training.transform(rows))
                fitted.rule.fit(evidence, data.label[rows], data.clean[rows])
        return fitted

    def _tune(self, data: Dataset, inner: Sequence[Split]) -> tuple[Candidate, float, float | None]:
        """The best candidate, its threshold and their inner score. With no way to choose, the middle ones."""
        costs, grid = self.pipeline["balance"].abnormal_costs, list(ParameterGrid(self.grid))
        # Neighbouring candidates differ in one value, so a warm start has the least way to go.
        candidates = [(cost, s) for i, s in enumerate(grid) for cost in (costs[::-1] if i % 2 else costs)]
        scores = np.zeros((len(candidates), len(self.thresholds)))
        if scores.size == 1 or not inner:
            return candidates[len(candidates) // 2], self.thresholds[len(self.thresholds) // 2], None
        for train, test in inner:
            training = _Training(clone(self.pipeline), self.rule, data, train)
            X, truth = training.transform(test), (data.label[test], data.clean[test])
            for row, candidate in zip(scores, candidates, strict=True):
                decision = _decision(training.fit_model(*candidate), X)
                row += [challenge_score(*truth, _answers(decision - t)).score for t in self.thresholds]
        best, threshold = np.unravel_index(scores.argmax(), scores.shape)
        return candidates[best], self.thresholds[threshold], float(scores.max() / len(inner))


def _build(target: Any, part: str, name: str, seed: int) -> Any:
    try:
        built = instantiate(target, _convert_="all")
    except InstantiationException as error:
        place = f"conf/{part}/{name}.yaml"
        raise PcgError(f"{place}: {error.__cause__ or error}. Correct it, or the override.") from error
    if built is None:
        return "passthrough"
    seeds = [key for key in built.get_params() if key.endswith("random_state")]
    return built.set_params(**dict.fromkeys(seeds, seed))


class _Training:
    """A training fold after the steps before the model, which every tuning candidate shares."""

    def __init__(self, pipeline: Pipeline, rule: Rule, data: Dataset, train: Ints) -> None:
        rows = data.scored(data.with_copies(train))
        # Each kind of copy is balanced apart, so that it leaves the real recordings' weights as they were.
        kinds, kind = np.unique(data.kind[rows], return_inverse=True)
        stratum = data.population[rows] * len(kinds) + kind
        weights = pipeline["balance"].weights(data.label[rows], stratum, data.clean[rows])
        rows, weights = rows[weights > 0], weights[weights > 0]
        self.pipeline = pipeline
        X = pipeline[:-2].fit_transform(data.values[rows], data.label[rows])
        self._values, self._rows, self._transformed = data.values, rows, X
        kept = ~rule.set_aside(data.own[rows])
        self.note = ""
        if not kept.all():
            if len(np.unique(data.label[rows[kept]])) == 2:
                X, rows, weights = X[kept], rows[kept], weights[kept]
            else:
                self.note = "no recording set aside, as a class would have had none left"
        self.X, self.y = pipeline["balance"].fit_resample(X, data.label[rows])
        synthetic = (0, len(self.y) - len(rows))
        self.weights = np.pad(weights, synthetic, constant_values=1)
        self.about_rows = {
            "clean": np.pad(data.clean[rows], synthetic, constant_values=True),
            "kind": np.append(data.kind[rows], ["synthetic"] * synthetic[1]),
            "population": np.append(data.populations[data.population[rows]], [""] * synthetic[1]),
        }
        self.names: list[str] = list(pipeline[:-2].get_feature_names_out(data.names))

    def transform(self, rows: Ints) -> Floats:
        """`rows` as the model takes them."""
        if np.array_equal(rows, self._rows):
            return self._transformed
        return self.pipeline[:-2].transform(self._values[rows])

    def fit_model(self, cost: float, settings: dict[str, Any]) -> Any:
        model = self.pipeline["model"].set_params(**settings)
        weights = self.weights * np.where(self.y == ABNORMAL, cost, 1)
        offered = self.about_rows | {"names": self.names, "sample_weight": weights}
        extras = {name: value for name, value in offered.items() if has_fit_parameter(model, name)}
        if "sample_weight" in extras or not np.ptp(weights):
            return model.fit(self.X, self.y, **extras)
        # A classifier that takes no weights gets each row about as often as its weight says.
        counts = np.diff(np.floor(np.append(0, weights.cumsum()) + 0.5)).astype(int)
        extras |= {name: value.repeat(counts) for name, value in self.about_rows.items() if name in extras}
        return model.fit(self.X.repeat(counts, axis=0), self.y.repeat(counts), **extras)


@dataclass(frozen=True)
class Fitted:
    """`chosen` is what tuning picked; `names` are the columns that reach the model."""

    pipeline: Pipeline
    rule: Rule
    chosen: dict[str, Any]
    names: list[str]
    note: str = ""

    def evidence(self, data: Dataset, rows: Ints) -> tuple[Evidence, dict[str, Ints]]:
        """Also the answers under each of the model's combination rules, if it has several."""
        return self._evidence(data, rows, self.pipeline[:-2].transform(data.values[rows]))

    def _evidence(self, data: Dataset, rows: Ints, X: Floats) -> tuple[Evidence, dict[str, Ints]]:
        model = self.pipeline["model"]
        decision = _decision(model, X) - self.chosen["threshold"]
        by_rule = model.answers(X) if hasattr(model, "answers") else {}
        answers = by_rule[model.rule] if by_rule else _answers(decision)
        findings = model.finding_log_odds(X) if hasattr(model, "finding_log_odds") else {}
        return Evidence(X, decision, answers, data.own[rows], findings, data.kind[rows]), by_rule

    def predict(self, data: Dataset, rows: Ints) -> dict[str, Any]:
        """Columns `answer` and `decision` (positive for abnormal), and `answer_<rule>` for a committee."""
        evidence, by_rule = self.evidence(data, rows)
        columns = {
            "answer": self.rule.answer(evidence).astype(np.int8),
            "decision": evidence.decision.astype(float),
        }
        columns |= {f"finding_{name}": values.astype(float) for name, values in evidence.findings.items()}
        return columns | {f"answer_{rule}": answers.astype(np.int8) for rule, answers in by_rule.items()}

    def details(self) -> dict[str, Any]:
        """What this fold chose, for the run's record."""
        model = self.pipeline["model"]
        details = self.chosen | self.rule.details() | (model.details() if hasattr(model, "details") else {})
        notes = self.note, getattr(self.pipeline["balance"], "note_", ""), details.pop("note", "")
        selected = {} if self.pipeline["select"] == "passthrough" else {"selected": self.names}
        return details | selected | {"notes": [note for note in notes if note]}


def _decision(model: Any, X: Floats) -> Floats:
    if hasattr(model, "decision_function"):
        return model.decision_function(X)
    probability = np.clip(model.predict_proba(X)[:, 1].astype(float), 1e-9, 1 - 1e-9)
    return np.log(probability / (1 - probability))


def _answers(decision: Floats) -> Ints:
    return np.where(decision > 0, ABNORMAL, NORMAL)
