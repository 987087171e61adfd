"""What the readers of audio files with optional .tsv states have in common."""

from pathlib import Path

from pcgbench.corpora.listing import Recording
from pcgbench.inputs.audio.reading import read_any_audio
from pcgbench.inputs.tables.state_files import read_states
from pcgbench.types import RATE_HZ


def load_recording(audio: Path, states: Path | None, *, strict: bool = True) -> Recording:
    """The audio, with `states` as its `reference` annotation. Unless `strict`, damage is only remarked on."""
    warnings: list[str] = []
    signal = read_any_audio(audio, strict=strict, warnings=warnings)
    # Without the path, which would carry one machine's folders into the report.
    said = " ".join(
        warning.removeprefix(f"{audio}: ").replace(str(audio), audio.name) for warning in warnings
    )
    annotations = {"reference": read_states(states, len(signal) / RATE_HZ)} if states else {}
    return Recording(signal, annotations, {"Read with a warning": said} if said else {})
