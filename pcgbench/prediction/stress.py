"""How a method's verdicts hold up when recordings that it never trained on are degraded."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pcgbench.augmentation import devices, effects, other_sounds
from pcgbench.corpora.store import Clip, Corpus
from pcgbench.evaluation.dataset import Dataset
from pcgbench.evaluation.folds import Fold
from pcgbench.evaluation.tabular import Method
from pcgbench.parallel import parallel_map
from pcgbench.pipeline.job import Job
from pcgbench.prediction.export import as_model
from pcgbench.prediction.model import Model
from pcgbench.types import ABNORMAL, NORMAL, NOT_HEART, RATE_HZ, Signal

Rng = np.random.Generator

CLEAN, NOISE_AT_10_DB = "As recorded", "Steady noise 10 dB below the heart"
SECONDS, FOLDS = 15, 3
# At most, in each fold: recordings of each class, and simulated sounds of each kind.
_PER_CLASS, _PER_SOUND = 90, 30


def _middle(signal: Signal, seconds: float) -> Signal:
    length = round(seconds * RATE_HZ)
    return signal[max(len(signal) - length, 0) // 2 :][:length]


def _noisy(snr_db: float, signal: Signal, rng: Rng) -> Signal:
    return effects.add_noise(signal, rng, snr_db=(snr_db, snr_db))


def _stepped(signal: Signal, rng: Rng) -> Signal:
    """Each 0.1 s raised towards the peak in steps of 6 dB, by up to 24. No training copy is made so."""
    starts = np.arange(0, len(signal), RATE_HZ // 10)
    peaks = np.maximum.reduceat(np.abs(signal), starts) + 1e-30
    steps = np.clip(np.floor(np.log2(np.percentile(peaks, 90) / peaks)), 0, 4)
    return signal * 2 ** np.interp(np.arange(len(signal)), starts + RATE_HZ // 20, steps)


GAIN_CONTROLS: dict[str, Callable[[Signal, Rng], Signal]] = {
    "Automatic gain": lambda signal, _: devices.automatic_gain(signal, release_s=0.3, strength=1),
    "Automatic gain, back in 0.1 s": lambda signal, _: devices.automatic_gain(
        signal, release_s=0.1, strength=1
    ),
    "Gain in steps of 6 dB": _stepped,
    "Compressor, 4 to 1": lambda signal, _: devices.companded(signal, exponent=-0.75, window_s=0.1),
    "Expander, 1 to 2": lambda signal, _: devices.companded(signal, exponent=1, window_s=0.15),
    "Fast expander, 1 to 3": lambda signal, _: devices.companded(signal, exponent=2, window_s=0.04),
}
_CONDITIONS: dict[str, Callable[[Signal, Rng], Signal]] = {
    CLEAN: lambda signal, _: signal,
    "Steady noise 20 dB below the heart": partial(_noisy, 20),
    NOISE_AT_10_DB: partial(_noisy, 10),
    "Steady noise as loud as the heart": partial(_noisy, 0),
    **GAIN_CONTROLS,
    "Spectral subtraction": lambda signal, _: devices.spectral_subtraction(signal, excess=3, depth_db=20),
    "Noise gate": lambda signal, _: devices.noise_gate(signal, open_share=1 / 3, depth_db=30),
    "Clip of 4 s": lambda signal, _: _middle(signal, 4),
    "Clip of 3 s": lambda signal, _: _middle(signal, 3),
    "Clip of 2 s": lambda signal, _: _middle(signal, 2),
}
_SOUNDS: dict[str, Callable[[int, Rng], Signal]] = {
    "Breathing": other_sounds.breathing,
    "ECG": other_sounds.ecg,
    "Steps, drips and clocks": other_sounds.knocking,
    "Clatter": other_sounds.clatter,
    "Machines": other_sounds.machine,
    "Noise, hum, speech and music": effects.non_cardiac,
}


def stress(job: Job, protocol: str) -> pd.DataFrame:
    """A line per case and condition, with `label`, `answer`, `probability` and the answer `before`.

    Each of the first `FOLDS` folds of a transfer `protocol` is fitted anew, and hears its test rows.
    """
    (trial,), _ = job.plan([protocol])
    folds, label = trial.folds[protocol][:FOLDS], trial.records["label"].to_numpy()
    models = list(
        parallel_map(partial(_fit, job, job.dataset(trial), trial.training), folds, title="fitting")
    )
    clips = [clip for name in trial.corpora for clip in Corpus(job.study.of(name).corpus().path).clips()]
    rng = np.random.default_rng(0)
    cases: list[tuple[int, int, Clip | str]] = []
    for index, fold in enumerate(folds):
        for wanted in (ABNORMAL, NORMAL):
            rows = rng.permutation(fold.test[label[fold.test] == wanted])[:_PER_CLASS]
            cases += [(index, wanted, clips[row]) for row in rows]
        cases += [(index, NOT_HEART, name) for name in _SOUNDS] * min(_PER_SOUND, len(fold.test) // 10 + 1)
    found = parallel_map(partial(_try, models, cases), range(len(cases)), title="stressing")
    return pd.DataFrame([line for lines in found for line in lines])


def _fit(job: Job, data: Dataset, corpora: list[str], fold: Fold) -> Model:
    fitted = Method.of(job.method).fit(data, fold.train, fold.inner)
    return as_model(job, fitted, data, fold.train, corpora)


def _try(models: list[Model], cases: list[tuple[int, int, Clip | str]], case: int) -> list[dict[str, Any]]:
    (fold, label, source), rng = cases[case], np.random.default_rng([1, case])
    if isinstance(source, str):
        signals = {
            source: effects.add_noise(
                _SOUNDS[source](int(rng.uniform(3, 10) * RATE_HZ), rng), rng, snr_db=(20, 50)
            )
        }
    else:
        recording = _middle(source(), SECONDS)
        signals = {name: degrade(recording, rng) for name, degrade in _CONDITIONS.items()}
    heard = [models[fold].analyse(signal.astype(np.float32)) for signal in signals.values()]
    return [
        {
            "condition": name,
            "label": label,
            "answer": a.answer,
            "probability": a.probability,
            "before": heard[0].answer,
        }
        for name, a in zip(signals, heard, strict=True)
    ]
