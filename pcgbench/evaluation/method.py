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
from pcgbench.evaluation.score import challenge_score
from pcgbench.evaluation.splits import Split
from pcgbench.learning.unsure import Evidence, Rule
from pcgbench.types import ABNORMAL, NORMAL, Floats, Ints


@dataclass(frozen=True)
class Method:
    """An unfitted pipeline (impute, scale, select, balance, model), what to tune, and an unsure rule."""

    pipeline: Pipeline
    grid: dict[str, list[Any]]
    rule: Rule

    @classmethod
    def from_config(cls, config: dict[str, Any]) -> "Method":
        steps = [("impute", SimpleImputer(keep_empty_features=True))]
        steps += [
            (part, _build(config, part, "estimator")) for part in ("scale", "select", "balance", "model")
        ]
        return cls(Pipeline(steps), config["model"].get("grid") or {}, _build(config, "unsure", "rule"))

    def fit(self, data: Dataset, train: Ints, inner: Sequence[Split]) -> "Fitted":
        """Tune on the `inner` splits of `train`, then fit to all of it. No other row is read."""
        with warnings.catch_warnings():
            # An iteration limit is a setting of the method, not a fault of one fold.
            warnings.simplefilter("ignore", ConvergenceWarning)
            cost, settings, inner_score = self._tune(data, inner)
            training = _Training(clone(self.pipeline), data, train)
            training.fit_model(cost, settings)
            chosen = {"abnormal_cost": cost, **settings, "inner_score": inner_score}
            fitted = Fitted(training.pipeline, clone(self.rule), chosen, training.names)
            rows = data.with_copies(train)
            if type(self.rule) is not Rule:
                fitted.rule.fit(fitted.evidence(data, rows)[0], data.label[rows], data.clean[rows])
        return fitted

    def _tune(self, data: Dataset, inner: Sequence[Split]) -> tuple[float, dict[str, Any], float | None]:
        costs, grid = self.pipeline["balance"].abnormal_costs, list(ParameterGrid(self.grid))
        # Neighbouring candidates differ in one value, so a warm start has the least way to go.
        candidates = [(cost, s) for i, s in enumerate(grid) for cost in (costs[::-1] if i % 2 else costs)]
        if len(candidates) == 1 or not inner:
            return *candidates[len(candidates) // 2], None
        scores = np.zeros(len(candidates))
        for train, test in inner:
            training = _Training(clone(self.pipeline), data, train)
            X = training.pipeline[:-2].transform(data.values[test])
            for index, candidate in enumerate(candidates):
                answers = training.fit_model(*candidate).predict(X)
                scores[index] += challenge_score(data.label[test], data.clean[test], answers).score / len(
                    inner
                )
        return *candidates[int(scores.argmax())], float(scores.max())


def _build(config: dict[str, Any], part: str, key: str) -> Any:
    try:
        built = instantiate(config[part][key], _convert_="all")
    except InstantiationException as error:
        place = f"conf/{part}/{config[part]['name']}.yaml"
        raise PcgError(f"{place}: {error.__cause__ or error}. Correct it, or the override.") from error
    if built is None:
        return "passthrough"
    seeds = [name for name in built.get_params() if name.endswith("random_state")]
    return built.set_params(**dict.fromkeys(seeds, config["seed"]))


class _Training:
    """A training fold after the steps before the model, which every tuning candidate shares."""

    def __init__(self, pipeline: Pipeline, data: Dataset, train: Ints) -> None:
        rows = data.hearts(data.with_copies(train))
        weights = pipeline["balance"].weights(data.label[rows], data.population[rows], data.clean[rows])
        rows, weights = rows[weights > 0], weights[weights > 0]
        self.pipeline = pipeline
        self.X, self.y = pipeline[:-1].fit_resample(data.values[rows], data.label[rows])
        synthetic = (0, len(self.y) - len(rows))
        self.weights = np.pad(weights, synthetic, constant_values=1)
        self.clean = np.pad(data.clean[rows], synthetic, constant_values=True)
        self.names: list[str] = list(pipeline[:-2].get_feature_names_out(data.names))

    def fit_model(self, cost: float, settings: dict[str, Any]) -> Any:
        model = self.pipeline["model"].set_params(**settings)
        weights = self.weights * np.where(self.y == ABNORMAL, cost, 1)
        offered = {"clean": self.clean, "names": self.names, "sample_weight": weights}
        extras = {name: value for name, value in offered.items() if has_fit_parameter(model, name)}
        if "sample_weight" in extras or not np.ptp(weights):
            return model.fit(self.X, self.y, **extras)
        # A classifier that takes no weights gets each row about as often as its weight says.
        counts = np.diff(np.floor(np.append(0, weights.cumsum()) + 0.5)).astype(int)
        if "clean" in extras:
            extras["clean"] = self.clean.repeat(counts)
        return model.fit(self.X.repeat(counts, axis=0), self.y.repeat(counts), **extras)


@dataclass(frozen=True)
class Fitted:
    """`chosen` is what tuning picked; `names` are the columns that reach the model."""

    pipeline: Pipeline
    rule: Rule
    chosen: dict[str, Any]
    names: list[str]

    def evidence(self, data: Dataset, rows: Ints) -> tuple[Evidence, dict[str, Ints]]:
        """Also the answers under each of the model's combination rules, if it has several."""
        model, X = self.pipeline["model"], self.pipeline[:-2].transform(data.values[rows])
        decision = _decision(model, X)
        by_rule = model.answers(X) if hasattr(model, "answers") else {}
        answers = by_rule[model.rule] if by_rule else np.where(decision > 0, ABNORMAL, NORMAL)
        return Evidence(X, decision, answers, data.own[rows]), by_rule

    def predict(self, data: Dataset, rows: Ints) -> dict[str, Any]:
        """Columns `answer` and `decision` (positive for abnormal), and `answer_<rule>` for a committee."""
        evidence, by_rule = self.evidence(data, rows)
        columns = {
            "answer": self.rule.answer(evidence).astype(np.int8),
            "decision": evidence.decision.astype(float),
        }
        return columns | {f"answer_{rule}": answers.astype(np.int8) for rule, answers in by_rule.items()}

    def details(self) -> dict[str, Any]:
        """What this fold chose, for the run's record."""
        details = self.chosen | self.rule.details()
        notes = [
            note for note in (getattr(self.pipeline["balance"], "note_", ""), details.pop("note", "")) if note
        ]
        selected = {} if self.pipeline["select"] == "passthrough" else {"selected": self.names}
        return details | selected | {"notes": notes}


def _decision(model: Any, X: Floats) -> Floats:
    if hasattr(model, "decision_function"):
        return model.decision_function(X)
    probability = np.clip(model.predict_proba(X)[:, 1].astype(float), 1e-9, 1 - 1e-9)
    return np.log(probability / (1 - probability))
