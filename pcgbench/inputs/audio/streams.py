"""What every decoder gives: blocks of samples, and the damage that it met."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from pcgbench.inputs.audio.containers import Flaw
from pcgbench.types import Floats

# Lossy encoders pad and trim the ends, so their headers are only this exact.
_LOSSY_SLACK_S = 0.25
# Recorders drop a packet now and then.
_SLIGHT_SHARE = 0.03


@dataclass(frozen=True)
class Stream:
    """`blocks` are (frames, channels). `frames` is the header's count, if it has one.

    `step` is the quantisation step, or 0. `flaws` is complete once the blocks have been read, and `remarks`
    are choices that were made for the user. `heart` is the channel, from 1, that the header calls the PCG.
    """

    rate_hz: float
    channels: int
    frames: int | None
    step: float
    blocks: Iterator[Floats]
    flaws: list[Flaw] = field(default_factory=list)
    remarks: tuple[str, ...] = ()
    heart: int | None = None


def shortfall(read_s: float, promised_s: float, *, lossy: bool = False) -> list[Flaw]:
    """The flaw, if any, of a file that gave less than its header promised."""
    missing_s = promised_s - read_s
    if missing_s <= (_LOSSY_SLACK_S if lossy else 0):
        return []
    amount = f"{missing_s:.1f}" if missing_s >= 0.1 else f"{missing_s:.1g}"
    text = f"truncated ({amount} s missing of the {promised_s:.1f} s that its header promises)"
    return [Flaw(text, slight=lossy and missing_s < _SLIGHT_SHARE * promised_s)]


UNDECODABLE = Flaw("truncated or damaged (a part of unknown length cannot be decoded)")
