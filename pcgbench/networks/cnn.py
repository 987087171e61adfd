"""A small convolutional network on log-mel windows."""

import copy
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from tqdm import trange

from pcgbench.errors import PcgError
from pcgbench.learning.audio_method import Recordings
from pcgbench.learning.splitter import Split, Splitter
from pcgbench.networks import missing_extra
from pcgbench.networks.windows import BANDS, Windows, augmented
from pcgbench.types import ABNORMAL, RATE_HZ, Floats, Ints, Signal

try:
    import torch
    from torch import nn
    from torch.nn.functional import binary_cross_entropy_with_logits
    from torch.optim.swa_utils import AveragedModel
except ModuleNotFoundError as _error:
    raise missing_extra(_error) from _error

_BATCH = 64
_VALIDATION_FOLDS = 7
_VALIDATION_WINDOWS, _TEST_WINDOWS = 3, 16


class Network(nn.Module):
    """Convolves along time with the bands as channels, as a sound's pitch is part of what it means."""

    def __init__(self, channels: int) -> None:
        super().__init__()
        layers: list[nn.Module] = [nn.BatchNorm2d(BANDS)]
        for inputs, stride in zip([BANDS, *[channels] * 3], (1, 2, 2, 2), strict=True):
            # Two-dimensional layers of height 1, because only those have fast channels-last kernels.
            layers += [nn.Conv2d(inputs, channels, (1, 5), (1, stride), (0, 2), bias=False)]
            layers += [nn.BatchNorm2d(channels), nn.ReLU(inplace=True)]
        self.body = nn.Sequential(*layers)
        self.head = nn.Sequential(nn.Dropout(0.2), nn.Linear(2 * channels, 1))

    def forward(self, windows: torch.Tensor) -> torch.Tensor:
        hidden = self.body(windows[:, None].permute(0, 3, 1, 2))[:, :, 0]
        return self.head(torch.cat([hidden.mean(2), hidden.amax(2)], 1))[:, 0]


@dataclass
class Cnn:
    """An `AudioMethod`. A recording's decision is the mean log-odds of its windows.

    An epoch draws `windows_per_epoch` windows, or four per recording if that is fewer, half from each class.
    `device` is by default a CUDA GPU if there is one.
    """

    window_s: float = 2.56
    channels: int = 48
    epochs: int = 30
    windows_per_epoch: int = 2048
    patience: int = 5
    learning_rate: float = 3e-3
    device: str | None = None
    seed: int = 0

    rate_hz = RATE_HZ

    def __post_init__(self) -> None:
        for name in ("channels", "epochs", "windows_per_epoch", "patience", "learning_rate"):
            if not getattr(self, name) > 0:
                raise PcgError(f"The network's {name} is {getattr(self, name)}. Make it positive.")
        if self.window_s < 0.2:
            raise PcgError(f"The network's window_s is {self.window_s}. Make it 0.2 or more.")
        self._device = torch.device(self.device or ("cuda" if torch.cuda.is_available() else "cpu"))

    def fit(self, train: Recordings, inner: Sequence[Split]) -> Self:
        """Keeps the epoch with the least loss on a seventh of the groups of `train`.

        An `inner` split would hold out a third of the recordings, or a whole population.
        """
        rng = np.random.default_rng(self.seed)
        torch.manual_seed(self.seed)
        windows, target = Windows(train.audio, self.window_s), (train.label == ABNORMAL).astype(np.float32)
        rows, held = _hold_out(train, rng)
        network: Any = Network(self.channels)
        network.to(self._device, memory_format=torch.channels_last)
        optimiser = torch.optim.AdamW(network.parameters(), self.learning_rate, weight_decay=0.05, fused=True)
        # A running mean of the weights varies far less from one epoch to the next than the weights do.
        averaged = AveragedModel(network, avg_fn=_running_mean, use_buffers=True).eval()
        shape = (-(-min(self.windows_per_epoch, 4 * len(rows)) // _BATCH), _BATCH)
        self._best: dict[str, Any] = {"epoch": 0, "validation_loss": None}
        interval_s = 0.2 if sys.stderr.isatty() else 15
        with trange(1, self.epochs + 1, desc="cnn", unit="epoch", mininterval=interval_s) as progress:
            for epoch in progress:
                for batch in rng.choice(rows, shape, p=_equal_classes(target[rows])):
                    drawn = augmented(windows.at(batch, rng.random(_BATCH)), target[batch], rng)
                    inputs, wanted = (torch.from_numpy(each).to(self._device) for each in drawn)
                    optimiser.zero_grad()
                    binary_cross_entropy_with_logits(network(inputs), wanted).backward()
                    optimiser.step()
                    averaged.update_parameters(network)
                loss = self._loss(averaged, windows, held, target[held]) if len(held) else None
                progress.set_postfix(validation_loss=loss, refresh=False)
                if loss is None or epoch == 1 or loss < self._best["validation_loss"]:
                    self._best = {"epoch": epoch, "validation_loss": loss}
                    self._network = copy.deepcopy(averaged.module)
                elif epoch - self._best["epoch"] >= self.patience:
                    break
        return self

    def decision(self, audio: Sequence[Signal]) -> Floats:
        windows = Windows(audio, self.window_s)
        return self._log_odds(self._network, windows, np.arange(len(audio)), _TEST_WINDOWS)

    def details(self) -> dict[str, Any]:
        stopped = self._best["validation_loss"] is not None
        return self._best | {"notes": [] if stopped else ["too few groups for early stopping"]}

    def _loss(self, network: nn.Module, windows: Windows, rows: Ints, target: Floats) -> float:
        log_odds = self._log_odds(network, windows, rows, _VALIDATION_WINDOWS)
        return float(np.logaddexp(0, (1 - 2 * target) * log_odds) @ _equal_classes(target))

    def _log_odds(self, network: nn.Module, windows: Windows, rows: Ints, most: int) -> Floats:
        owners, shares = windows.spread(rows, most)
        parts = []
        with torch.inference_mode():
            for start in range(0, len(owners), _BATCH):
                batch = windows.at(owners[start : start + _BATCH], shares[start : start + _BATCH])
                parts.append(network(torch.from_numpy(batch).to(self._device)).cpu().numpy())
        return np.bincount(owners, np.concatenate(parts))[rows] / np.bincount(owners)[rows]


def _hold_out(train: Recordings, rng: np.random.Generator) -> Split:
    """Rows to fit and to validate; none to validate if that would leave either side one class."""
    table = pd.DataFrame({"population": train.population, "label": train.label, "group": train.group})
    splitter = Splitter(table, rng)
    splits = splitter.grouped(splitter.rows, _VALIDATION_FOLDS)
    usable = (split for split in splits if all(map(splitter.has_both_classes, split)))
    return next(usable, (splitter.rows, splitter.rows[:0]))


def _equal_classes(target: Floats) -> Floats:
    """Weights that sum to 1, half for each class."""
    return 0.5 / np.bincount(target.astype(int))[target.astype(int)]


def _running_mean(mean: torch.Tensor, new: torch.Tensor, steps: Any) -> torch.Tensor:
    return mean + (new - mean) * max(0.02, 4 / (4 + int(steps)))
