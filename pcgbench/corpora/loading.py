"""What the readers of audio files with optional .tsv states have in common."""

from collections.abc import Sequence
from pathlib import Path

from pcgbench.corpora.listing import Recording
from pcgbench.inputs.audio import read_any_audio
from pcgbench.inputs.state_files import read_states
from pcgbench.inputs.text import some
from pcgbench.types import RATE_HZ

# `predict` gives no verdict on less.
SHORTEST_S = 2.0


def load_recording(audio: Path, states: Path | None) -> Recording:
    """The audio, with `states` as its `reference` annotation."""
    signal = read_any_audio(audio)
    if states is None:
        return Recording(signal)
    return Recording(signal, {"reference": read_states(states, len(signal) / RATE_HZ)})


def counted(what: str, names: Sequence[str]) -> list[str]:
    """A note that counts `names` and gives the first few, or no note if there are none."""
    return [f"{what} ({len(names):,}): {some(names)}."] if names else []
