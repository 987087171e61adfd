"""Running a method that reads audio over folds."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, overload

import numpy as np
import pandas as pd
from hydra.errors import InstantiationException
from hydra.utils import instantiate
from threadpoolctl import threadpool_limits

from pcgbench.corpora.store import Clip, Corpus
from pcgbench.errors import PcgError
from pcgbench.evaluation.folds import Fold
from pcgbench.evaluation.settings import MethodSettings, ModelStep
from pcgbench.inputs.text import some
from pcgbench.learning.audio_method import AudioMethod, Recordings, at_rate
from pcgbench.parallel import worker_count
from pcgbench.types import ABNORMAL, NORMAL, Floats, Ints, Signal, is_scored


class _Audio(Sequence[Signal]):
    """Read on demand, as a corpus at a speech model's rate would not fit in memory."""

    def __init__(self, clips: Sequence[Clip], rate_hz: int) -> None:
        self._clips, self._rate_hz = clips, rate_hz

    def __len__(self) -> int:
        return len(self._clips)

    @overload
    def __getitem__(self, index: int) -> Signal: ...
    @overload
    def __getitem__(self, index: slice | Ints) -> Sequence[Signal]: ...
    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice) or np.ndim(index):
            return _Audio([self._clips[at] for at in np.arange(len(self))[index]], self._rate_hz)
        return at_rate(self._clips[index](), self._rate_hz)


def run_folds(
    settings: MethodSettings,
    corpora: Sequence[Corpus],
    records: pd.DataFrame,
    folds: Sequence[Fold],
    title: str | None = None,
) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """Each fold's prediction columns and details. `records` is the tables of `corpora`, stacked.

    Folds run one by one in this process, since threads and GPUs do not survive a fork.
    """
    for part in ("augment", "select", "unsure"):
        if (name := getattr(settings, part).name) != "none":
            raise PcgError(
                f"{part}={name} acts on feature columns, and the model "
                f"{settings.model.name} reads audio. Pass {part}=none."
            )
    clips = [clip for corpus in corpora for clip in corpus.clips()]
    for number, fold in enumerate(folds, 1):
        if title:
            print(f"{title}: fold {number} of {len(folds)}", file=sys.stderr)
        method = _build(settings.model, fold.seed)
        rows = fold.train[is_scored(records["label"].to_numpy()[fold.train])]
        train_audio, test_audio = (_Audio(clips, method.rate_hz)[each] for each in (rows, fold.test))
        about = (records[name].to_numpy()[rows] for name in ("label", "clean", "population", "group"))
        inner = [(_positions(rows, fit), _positions(rows, validate)) for fit, validate in fold.inner]
        with all_cores():
            method.fit(Recordings(train_audio, *about), inner)
            decision = _checked(method.decision(test_audio), records["record"].iloc[fold.test], method)
        columns = {"answer": np.where(decision > 0, ABNORMAL, NORMAL).astype(np.int8), "decision": decision}
        yield columns, {"notes": [], **getattr(method, "details", dict)()}


@contextmanager
def all_cores() -> Iterator[None]:
    """Lift the limit of one thread that stages set for the sake of their worker processes."""
    torch = sys.modules.get("torch")
    before = torch and torch.get_num_threads()
    try:
        with threadpool_limits(worker_count()):
            if torch:
                torch.set_num_threads(worker_count())
            yield
    finally:
        if torch:
            torch.set_num_threads(before)


def _positions(rows: Ints, chosen: Ints) -> Ints:
    return np.flatnonzero(np.isin(rows, chosen))


def _build(model: ModelStep, seed: int | None) -> AudioMethod:
    place = f"conf/model/{model.name}.yaml"
    seeded = {"seed": seed} if seed is not None and "seed" in model.method else {}
    try:
        method = instantiate(model.method | seeded, _convert_="all")
    except InstantiationException as error:
        cause: BaseException = error
        while cause.__cause__ and not isinstance(cause, PcgError):
            cause = cause.__cause__
        if isinstance(cause, PcgError):
            raise cause from None
        raise PcgError(f"{place}: `method` cannot be made ({cause}). Correct it, or the override.") from error
    if missing := [name for name in ("rate_hz", "fit", "decision") if not hasattr(method, name)]:
        raise PcgError(
            f"{place}: {type(method).__name__} has no {' or '.join(missing)}. "
            "An audio method needs rate_hz, fit(train, inner) and decision(audio)."
        )
    if not isinstance(method.rate_hz, int | float | np.integer) or not method.rate_hz > 0:
        raise PcgError(f"{place}: rate_hz is {method.rate_hz!r}. Make it a positive number, such as 2000.")
    return method


def _checked(given: Any, names: pd.Series, method: AudioMethod) -> Floats:
    source = f"{type(method).__name__}.decision"
    remedy = "Return one finite number per recording, positive for abnormal."
    try:
        decision = np.asarray(given.tolist() if hasattr(given, "tolist") else given, dtype=float)
    except (TypeError, ValueError) as error:
        raise PcgError(f"{source} gave no array of numbers ({error}). {remedy}") from error
    if decision.shape != (len(names),):
        raise PcgError(f"{source} gave the shape {decision.shape} for {len(names)} recordings. {remedy}")
    if len(faulty := names[~np.isfinite(decision)]):
        raise PcgError(f"{source} gave NaN or infinity for {some(faulty)}. {remedy}")
    return decision
