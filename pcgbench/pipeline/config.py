"""An experiment as Hydra composes it from conf/."""

import json
from collections.abc import Mapping, Sequence
from contextlib import chdir
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, cast

from hydra import compose, initialize_config_dir
from omegaconf import OmegaConf

from pcgbench.errors import PcgError
from pcgbench.evaluation.settings import MethodSettings
from pcgbench.pipeline.settings import Launch
from pcgbench.pipeline.study import Study
from pcgbench.storage.settings import typed

_LAUNCH = {each.name for each in fields(Launch)}


@dataclass(frozen=True)
class Experiment:
    """`study` is the workspace under the experiment's overrides, if it has any of params.yaml."""

    study: Study
    method: MethodSettings
    launch: Launch

    @classmethod
    def of(cls, study: Study, own: Mapping[str, Any]) -> "Experiment":
        """From what `own_settings` gives. Every key but those of `Launch` counts as shaping its runs."""
        if changed := {key: value for key, value in own.items() if key in study.written}:
            study = Study.under(study.written | changed, study.root)
        method = MethodSettings.of({key: value for key, value in own.items() if key not in _LAUNCH})
        return cls(study, method, typed(Launch, own, f"The experiment {method.name or ''}".strip()))

    @classmethod
    def composed(cls, study: Study, overrides: Sequence[str]) -> "Experiment":
        return cls.of(study, own_settings(study, overrides))

    @classmethod
    def planned(cls, study: Study, name: str) -> "Experiment":
        """One that params.yaml lists, as the stage `plan` composed it."""
        try:
            return cls.of(study, json.loads(study.planned_experiment(name).read_text()))
        except FileNotFoundError as error:
            raise PcgError(f"The experiment {name} has not been planned. Run: dvc repro plan") from error


def choosing(experiment: str) -> list[str]:
    """The overrides that choose `experiment`, whose name may hold what Hydra would read as syntax."""
    return [f"experiment='{experiment}'"]


def own_settings(study: Study, overrides: Sequence[str]) -> dict[str, Any]:
    # conf/config.yaml finds params.yaml through the current folder.
    with chdir(study.root), initialize_config_dir(str(Path("conf").resolve()), version_base="1.3"):
        return without_params(study, compose("config", list(overrides)))


def without_params(study: Study, composed: Any) -> dict[str, Any]:
    """Hydra's configuration, less the sections that are just as params.yaml has them."""
    whole = cast(dict[str, Any], OmegaConf.to_container(composed, resolve=True))
    return {key: value for key, value in whole.items() if (key, value) not in study.written.items()}


def title(method: MethodSettings, overrides: Sequence[str]) -> str:
    """A readable name: the experiment or else its main parts, and whatever was changed."""
    base, named = method.name, {"experiment", "cluster", *_LAUNCH}
    if not base:
        base = f"{method.features.name}+{method.balance.name}+{method.model.name}"
        named |= {"features", "balance", "model"}
    return " ".join([base, *(each for each in overrides if each.partition("=")[0] not in named)])
