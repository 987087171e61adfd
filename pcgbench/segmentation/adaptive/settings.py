"""What shapes the training of the adaptive segmenter."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """A share is the part of the clips that get that change. A share, weight or spread of 0 turns it off."""

    clips: int = 80  # per population, times the root of its number of recordings
    channels: int = 32
    steps: int = 2500
    learning_rate: float = 0.008
    stretch_share: float = 0.4  # played faster or slower
    rhythm_share: float = 0.6  # systole and diastole cut or lengthened to another rate, steady or not
    murmur_share: float = 0.4  # a gallop or a simulated murmur
    ringing_share: float = 0.45  # resonance, in those without a murmur
    sensor_share: float = 0.5  # another frequency response
    noise_share: float = 0.3  # steady noise
    burst_share: float = 0.3  # knocks, rubbing and voices
    non_cardiac_share: float = 0.15  # replaced, in part or whole, by noise, hum, speech, music or lungs
    contrast_spread: float = 0.4  # SD of the logarithm of a random factor on each input
    loudness_weight: float = 0.55  # of plain loudness, as evidence for S1 and S2
    own_sounds_weight: float = 0.4  # of the second pass
