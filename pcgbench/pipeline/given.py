"""The configuration of a method that is given in Python, and not under conf/."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from hydra.errors import HydraException
from omegaconf.errors import OmegaConfBaseException

from pcgbench.errors import PcgError
from pcgbench.evaluation.settings import PARTS
from pcgbench.pipeline.config import Experiment, own_settings, title
from pcgbench.pipeline.study import Study

_PLAIN = (bool, int, float, str, type(None))


def compose_given(
    study: Study,
    estimator: Any,
    features: str | Sequence[str] | None,
    grid: Mapping[str, Sequence[Any]] | None,
    overrides: Mapping[str, Any],
) -> tuple[Experiment, str, Any]:
    """The experiment, its title, and a seeded copy of `estimator`."""
    if estimator is not None and "model" in overrides:
        raise PcgError("Both an estimator and `model` were given. Leave one out.")
    if isinstance(features, str) and (study.root / f"conf/features/{features}.yaml").is_file():
        overrides, features = {**overrides, "features": features}, None
    lines = [f"{key}={_written(key, value)}" for key, value in overrides.items()]
    try:
        config = own_settings(study, lines)
    except (HydraException, OmegaConfBaseException) as error:
        raise PcgError(
            f"Error in the settings: {str(error).partition('Config search')[0].strip()}"
        ) from error
    if features is not None:
        columns = [features] if isinstance(features, str) else list(features)
        config["features"] = {"name": "+".join(columns), "columns": columns}
    if estimator is not None:
        estimator = _seeded(estimator, config["seed"])
        config["model"] = _model_settings(estimator)
    if grid:
        config["model"]["grid"] = {key: [_scalar(each) for each in values] for key, values in grid.items()}
    if features is not None or estimator is not None or grid:
        config["name"] = None  # It is no longer that experiment.
    method = (experiment := Experiment.of(study, config)).method
    if not (method.reads_audio or method.features.columns or method.features.templates):
        raise PcgError('The classifier has no features. Name some, as in features="mfcc".')
    return experiment, title(method, lines), estimator


def _written(key: str, value: Any) -> str:
    return ("none" if key in PARTS else "null") if value is None else str(value)


def _scalar(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _seeded(estimator: Any, seed: int) -> Any:
    """A copy, with `seed` for each `random_state` that was left open."""
    from sklearn.base import clone

    scores = hasattr(estimator, "decision_function") or hasattr(estimator, "predict_proba")
    if isinstance(estimator, type) or not (scores and hasattr(estimator, "get_params")):
        raise PcgError(
            f"{estimator!r} is no scikit-learn classifier with decision_function or predict_proba. Pass one, "
            "such as LogisticRegression(), or name a file in conf/model with model=NAME."
        )
    unset = [
        key for key, value in estimator.get_params().items() if key.endswith("random_state") and value is None
    ]
    return clone(estimator).set_params(**dict.fromkeys(unset, seed))


def _model_settings(estimator: Any) -> dict[str, Any]:
    """As a file in conf/model would give it. One that no such file could give is only described."""
    kind = type(estimator)
    settings = {key: _scalar(value) for key, value in estimator.get_params().items()}
    is_importable = kind.__module__ != "__main__" and "<locals>" not in kind.__qualname__
    if is_importable and all(isinstance(value, _PLAIN) for value in settings.values()):
        target = {"_target_": f"{kind.__module__}.{kind.__qualname__}"}
        return {"name": kind.__name__, "estimator": target | settings}
    described = {key: re.sub(r" at 0x\w+", "", repr(value))[:250] for key, value in settings.items()}
    return {"name": kind.__name__, "estimator": None, "given": described}
