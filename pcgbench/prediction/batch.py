"""Working through many files, so that one bad file never ends the batch."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import AudioFile, Found, find_audio
from pcgbench.inputs.audio.reading import Reading, UnusableAudio, read_source
from pcgbench.inputs.text import some
from pcgbench.parallel import parallel_map
from pcgbench.prediction.api import ModelName, Prediction, model_warnings, prediction_of, segmented
from pcgbench.prediction.model import Model
from pcgbench.prediction.model_file import load_model
from pcgbench.prediction.takes import hear
from pcgbench.prediction.wording import worded
from pcgbench.segmentation import load_segmenter
from pcgbench.states import Segmentation
from pcgbench.storage.files import write_text
from pcgbench.types import RATE_HZ

Value = TypeVar("Value")

# Starting workers costs more than this many files do.
_FEW_FILES = 8


@dataclass(frozen=True)
class Result(Generic[Value]):
    """A `value`, or else the `fault` that prevented it."""

    file: AudioFile
    value: Value | None = None
    fault: PcgError | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Batch(Generic[Value]):
    """`problems` are about what could not be read or written; `warnings` about all else to know."""

    results: list[Result[Value]]
    problems: list[str]
    warnings: list[str]


def process_files(
    paths: Iterable[Path], work: Callable[[Reading], Value], channel: int | None = None
) -> Batch[Value]:
    """Apply `work` to the audio of every file in or under `paths`."""
    found = find_audio(paths)
    task, files = partial(_process, work, channel), found.files
    # The first files also compile the kernels, once, before any worker starts.
    results = list(parallel_map(task, files[:_FEW_FILES], n_jobs=1))
    results += parallel_map(task, files[_FEW_FILES:], title="recordings" if len(files) > 200 else None)
    faults = [result.fault for result in results if result.fault]
    problems = found.problems + [str(fault) for fault in faults if not isinstance(fault, UnusableAudio)]
    warnings = [warning for result in results for warning in result.warnings]
    warnings += [str(fault) for fault in faults if isinstance(fault, UnusableAudio)]
    return Batch(results, problems, warnings + _passed_over(found))


def _passed_over(found: Found) -> list[str]:
    warnings = []
    if found.others:
        kinds = Counter(path.suffix.lower() or "without extension" for path in found.others)
        warnings.append(
            f"passed over {len(found.others):,} file{'s' * (len(found.others) > 1)} with no audio "
            f"in a known format ({some((f'{count:,} {kind}' for kind, count in kinds.most_common()), 8)}), "
            f"such as {found.others[0]}. Give one by name to learn how to convert it."
        )
    if found.skipped:
        warnings.append(
            f"macOS companion files hold no audio; skipped {len(found.skipped)}, first {found.skipped[0]}."
        )
    return warnings


def _process(work: Callable[[Reading], Value], channel: int | None, file: AudioFile) -> Result[Value]:
    warnings: list[str] = []
    try:
        value = work(read_source(file.path, None, channel, warnings))
        return Result(file, value, warnings=tuple(warnings))
    except PcgError as fault:
        return Result(file, fault=fault, warnings=tuple(warnings))
    except (ArithmeticError, LookupError, MemoryError, ValueError) as error:
        message = f"{file.path}: pcgbench failed on it ({error!r}). Please report this with the file."
        return Result(file, fault=PcgError(message))


def analyse_files(
    paths: Iterable[Path], model: ModelName, work: Callable[[Model, Reading], Value], channel: int | None
) -> Batch[Value]:
    """`process_files` for work that needs a model."""
    loaded = load_model(model)
    batch = process_files(paths, partial(work, loaded), channel)
    for result in batch.results:
        if isinstance(result.fault, UnusableAudio):
            result.fault.reason = worded(result.fault.reason, bool(loaded.checks))
    batch.warnings.extend(model_warnings(loaded, model))
    return batch


def predict_files(paths: Iterable[Path], model: ModelName, channel: int | None = None) -> Batch[Prediction]:
    return analyse_files(paths, model, _predict, channel)


def _predict(model: Model, reading: Reading) -> Prediction:
    return prediction_of(hear(model, reading))


def fault_prediction(result: Result[Any]) -> Prediction:
    """The verdict on a file that has a fault."""
    if isinstance(result.fault, UnusableAudio):
        return Prediction("unsure", reason=result.fault.reason)
    cause = str(result.fault).removeprefix(f"{result.file.path}: ")
    return Prediction("unsure", reason=f"unreadable: {cause}")


def segment_files(
    paths: Iterable[Path], name: str, out: Path, channel: int | None = None
) -> Batch[Segmentation]:
    """Write each recording's states under `out`. Silent and short ones get a single span of state 0."""
    from pcgbench.inputs.tables.state_files import format_states

    batch = process_files(paths, partial(segmented, name, load_segmenter(name)), channel)
    results = []
    for result in batch.results:
        states, doubts = result.value or (None, [])
        results.append(Result(result.file, states, result.fault, result.warnings))
        batch.warnings.extend(f"{result.file.path}: {doubt}" for doubt in doubts)
        if isinstance(result.fault, UnusableAudio):
            states = Segmentation.unusable(len(result.fault.signal) / RATE_HZ)
        if states:
            target, text = out / f"{result.file.unique_name}.tsv", format_states(states)
            try:
                _refuse_annotations(result.file, target, text)
                write_text(target, text)
            except PcgError as error:
                batch.problems.append(str(error))
    return Batch(results, batch.problems, batch.warnings)


def _refuse_annotations(file: AudioFile, target: Path, text: str) -> None:
    # A .tsv beside a recording is where CirCor and users' corpora keep their annotations.
    if target.is_file() and target.parent.samefile(file.path.parent) and target.read_bytes() != text.encode():
        raise PcgError(f"{target}: may hold annotations, so it was not replaced. Choose another --out.")
