"""What shapes the training of the adaptive segmenter."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """A share is the part of the clips that get that change; 0 turns it off."""

    clips: int = 80  # per population, times the root of its number of recordings
    channels: int = 32
    steps: int = 3000
    batch: int = 8
    learning_rate: float = 0.01
    stretch_share: float = 0.4
    rhythm_share: float = 0.5
    murmur_share: float = 0.25
    sensor_share: float = 0.5
    ringing_share: float = 0.35
    noise_share: float = 0.3
    burst_share: float = 0.3
    non_cardiac_share: float = 0.1
