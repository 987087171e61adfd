"""What shapes the training of the adaptive segmenter."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """A share is the part of the clips that get that change. A share, weight or spread of 0 turns it off."""

    clips: int = 80  # per population, times the root of its number of recordings
    channels: int = 32
    steps: int = 2500
    learning_rate: float = 0.008
    stretch_share: float = 0.4
    rhythm_share: float = 0.6
    murmur_share: float = 0.4
    ringing_share: float = 0.45  # of those without a murmur
    sensor_share: float = 0.5
    noise_share: float = 0.3
    burst_share: float = 0.3
    non_cardiac_share: float = 0.15
    contrast_spread: float = 0.4  # SD of the logarithm of a random factor on each input
    loudness_weight: float = 0.55
    own_sounds_weight: float = 0.4
