"""Benchmark and classify heart-sound recordings. Research software, not a medical device.

The public Python interface is the names below and `pcgbench.dtw.cdist`.
"""

from typing import TYPE_CHECKING, Any

from pcgbench.errors import PcgError

if TYPE_CHECKING:
    from pcgbench.prediction.api import Prediction, predict

__version__ = "0.2.0"
__all__ = ["PcgError", "Prediction", "predict"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `pcgbench --help` loads no numerical library.
    from importlib import import_module

    if name in __all__:
        return getattr(import_module("pcgbench.prediction.api"), name)
    if name == "dtw":
        return import_module("pcgbench.dtw")
    raise AttributeError(f"module 'pcgbench' has no attribute {name!r}")
