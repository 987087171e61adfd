"""Feature blocks, one module each.

A module here has a dataclass `Block`, whose fields are its settings in params.yaml. One that uses threads
or a GPU sets `forks = False`, and then runs in the stage's own process.
"""

from importlib import import_module
from typing import Any, Protocol

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.types import Floats, Signal


class FeatureBlock(Protocol):
    def names(self) -> list[str]:
        """One name per value."""

    def __call__(self, signal: Signal, states: Any) -> Floats:
        """The values for one 2 kHz recording and its `Segmentation`; NaN where undefined."""


def module_of(name: str) -> str:
    """A name without a dot is a module of this package; any other is imported as it stands."""
    return name if "." in name else f"{__name__}.{name}"


def block_values(block: FeatureBlock, signal: Signal, states: Any) -> Floats:
    """The values as they are stored and trained on: single precision, and NaN for an infinity."""
    values = np.asarray(block(signal, states), dtype=np.float32)
    return np.where(np.isfinite(values), values, np.nan)


def make_block(entry: dict[str, Any]) -> FeatureBlock:
    """The block that an entry under `blocks` in params.yaml describes."""
    module = module_of(entry["module"])
    try:
        return import_module(module).Block(**entry.get("settings", {}))
    except ModuleNotFoundError as error:
        raise PcgError(
            f"The feature block {module} cannot be loaded: {error}. Check its name, or run "
            "`python -m pcgbench` in the workspace that defines it."
        ) from error
    except TypeError as error:
        raise PcgError(f"{module} cannot be set up: {error}. Correct its entry under `blocks`.") from error
