"""Benchmark and classify heart-sound recordings. Research software, not a medical device.

The public Python interface is the names below and `pcgbench.dtw.cdist`.
"""

from typing import TYPE_CHECKING, Any

from pcgbench.caches import provide_caches
from pcgbench.errors import PcgError

if TYPE_CHECKING:
    from pcgbench.api import Result, open_study
    from pcgbench.learning.audio_method import AudioMethod, Recordings
    from pcgbench.prediction.api import Prediction, predict, segment, usable_stretches
    from pcgbench.states import Segmentation

__version__ = "0.3.0"
__all__ = [
    "AudioMethod",
    "PcgError",
    "Prediction",
    "Recordings",
    "Result",
    "Segmentation",
    "open_study",
    "predict",
    "segment",
    "usable_stretches",
]

provide_caches()


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `pcgbench --help` loads no numerical library.
    from importlib import import_module

    homes = {"open_study": "api", "Result": "api", "Segmentation": "states"}
    homes |= dict.fromkeys(("AudioMethod", "Recordings"), "learning.audio_method")
    if name in __all__:
        return getattr(import_module(f"pcgbench.{homes.get(name, 'prediction.api')}"), name)
    if name == "dtw":
        return import_module("pcgbench.dtw")
    raise AttributeError(f"module 'pcgbench' has no attribute {name!r}")
