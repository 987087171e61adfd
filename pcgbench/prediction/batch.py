"""Working through many files, so that one bad file never ends the batch."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from pcgbench.errors import PcgError
from pcgbench.inputs.audio import UnusableAudio, read_audio
from pcgbench.inputs.discovery import AudioFile, find_audio
from pcgbench.parallel import parallel_map
from pcgbench.prediction.api import Prediction, prediction_of
from pcgbench.prediction.model import Model
from pcgbench.prediction.model_file import load_model
from pcgbench.segmentation import Segmenter, load_segmenter
from pcgbench.states import Segmentation
from pcgbench.storage.files import write_text
from pcgbench.types import RATE_HZ, Signal

Value = TypeVar("Value")

# Starting workers costs more than this many files do.
_FEW_FILES = 8


@dataclass(frozen=True)
class Result(Generic[Value]):
    """A `value`, or else the `fault` that prevented it."""

    file: AudioFile
    value: Value | None = None
    fault: PcgError | None = None


@dataclass(frozen=True)
class Batch(Generic[Value]):
    """`problems` are about what could not be read or written; `warnings` about silent or short audio."""

    results: list[Result[Value]]
    problems: list[str]
    warnings: list[str]


def process_files(paths: Iterable[Path], work: Callable[[Signal], Value]) -> Batch[Value]:
    """Apply `work` to the audio of every file in or under `paths`."""
    found = find_audio(paths)
    task, files = partial(_process, work), found.files
    # The first files also compile the kernels, once, before any worker starts.
    results = list(parallel_map(task, files[:_FEW_FILES], n_jobs=1))
    results += parallel_map(task, files[_FEW_FILES:], title="recordings" if len(files) > 200 else None)
    faults = [result.fault for result in results if result.fault]
    problems = found.problems + [str(fault) for fault in faults if not isinstance(fault, UnusableAudio)]
    warnings = [str(fault) for fault in faults if isinstance(fault, UnusableAudio)]
    if found.skipped:
        warnings.append(
            f"macOS companion files hold no audio; skipped {len(found.skipped)}, first {found.skipped[0]}."
        )
    return Batch(results, problems, warnings)


def _process(work: Callable[[Signal], Value], file: AudioFile) -> Result[Value]:
    try:
        return Result(file, work(read_audio(file.path)))
    except PcgError as fault:
        return Result(file, fault=fault)
    except (ArithmeticError, LookupError, MemoryError, ValueError) as error:
        message = f"{file.path}: pcgbench failed on it ({error!r}). Please report this with the file."
        return Result(file, fault=PcgError(message))


def predict_files(paths: Iterable[Path], model: Path | None) -> Batch[Prediction]:
    loaded = load_model(model)
    batch = process_files(paths, partial(_predict, loaded))
    if loaded.about.get("simulated"):
        batch.warnings.append(f"{model} was trained on simulated recordings, and knows no real heart.")
    return batch


def _predict(model: Model, signal: Signal) -> Prediction:
    return prediction_of(model.analyse(signal))


def segment_files(paths: Iterable[Path], name: str, out: Path) -> Batch[Segmentation]:
    """Write each recording's states under `out`. Silent and short ones get a single span of state 0."""
    from pcgbench.inputs.state_files import format_states

    segmenter: Segmenter = load_segmenter(name)
    batch = process_files(paths, segmenter.segment)
    for result in batch.results:
        states = result.value
        if isinstance(result.fault, UnusableAudio):
            states = Segmentation.unusable(len(result.fault.signal) / RATE_HZ)
        elif states and not len(states.cycles_s()):
            batch.warnings.append(f"{result.file.path}: no whole heart cycle was found.")
        if states:
            target, text = out / f"{result.file.unique_name}.tsv", format_states(states)
            try:
                _refuse_annotations(result.file, target, text)
                write_text(target, text)
            except PcgError as error:
                batch.problems.append(str(error))
    return batch


def _refuse_annotations(file: AudioFile, target: Path, text: str) -> None:
    # A .tsv beside a recording is where CirCor and users' corpora keep their annotations.
    if target.is_file() and target.parent.samefile(file.path.parent) and target.read_bytes() != text.encode():
        raise PcgError(f"{target}: may hold annotations, so it was not replaced. Choose another --out.")
