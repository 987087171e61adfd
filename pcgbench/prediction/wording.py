"""What a model says beside its verdict: why it is unsure, what else it noticed, and what it went by."""

import numpy as np

from pcgbench.states import Segmentation

# By the name of the check that failed, or of the fault in the recording.
REASONS = {
    "no_cycle": "no heartbeat found: record 10 s or more with the sensor held still on bare skin",
    "no_heart": "not clearly a heart sound: check the file or move the sensor to where the beats are loudest",
    "noisy": "too noisy to hear a soft murmur: record again in a quiet room with the sensor held still",
    "masked": "too noisy to rule out a murmur: record again in a quiet room with the breath held",
    "suppressed": "noise suppression may have removed a murmur: turn it off and record again",
    "levelled": "a gain control may have hidden or made a murmur: turn automatic gain off and record again",
    "short": "too few cycles to be sure: record 10 s or more",
    "borderline": "perhaps a faint murmur: record again for longer and at other sites on the chest",
    "no_bass": "the band under 200 Hz is missing: record without a telephone, headset or voice filter",
    "no_treble": "the band above {:g} Hz is missing: record at a sample rate of 2000 Hz or more",
    "coarse": "too quiet for its bit depth: record louder, or with 16 bits",
    "slowed": "sounds like a heart at half speed: check the file's sample rate and number of channels",
    "sped_up": "sounds like a heart at double speed: check the file's sample rate and number of channels",
}
_REMEDIES = {"silent": "check the microphone and record again", "too short": "record 10 s or more"}
# Plain words for what a group of columns measures, by the start of their names.
MEANINGS = {
    "cycle_map/systole": "sound in systole (murmur)",
    "cycle_map/diastole": "sound in diastole (murmur)",
    "cycle_map/s1": "S1",
    "cycle_map/s2": "S2",
    "cycle_map/": "few beats",
    "contrasts/systole": "sound in systole (murmur)",
    "contrasts/diastole": "sound in diastole (murmur)",
    "contrasts/faint": "faint heart sounds",
    "beat_dtw/cycle": "cycles differ",
    "beat_dtw/s1": "S1 varies",
    "beat_dtw/s2": "S2 varies",
    "beat_dtw/systole": "systole varies",
    "beat_dtw/diastole": "diastole varies",
    "rhythm/rate": "allowance for a fast heart",
    "rhythm/": "uneven rhythm",
}
_SLOWEST_BPM, _FASTEST_BPM = 40, 180
_UNEVEN_SHARE, _FEWEST_FOR_RHYTHM = 0.08, 5


def worded(reason: str, with_remedy: bool) -> str:
    """The reader's `reason`. Models like `robust` keep the bare words of release 0.1."""
    return f"{reason}: {_REMEDIES[reason]}" if with_remedy else reason


def remarks_on(states: Segmentation) -> tuple[str, ...]:
    """An extreme rate, and a rhythm in which most cycles depart from their two neighbours' mean.

    Breathing sways the rate smoothly, and a missed beat upsets three cycles, so neither is uneven.
    """
    cycles, rate_bpm = states.cycles_s(), states.heart_rate_bpm()
    lengths_s = cycles[:, 4] - cycles[:, 0]
    in_a_row = cycles[1:, 0] == cycles[:-1, 4]
    departures = np.abs(np.diff(lengths_s, 2) / 2)[in_a_row[1:] & in_a_row[:-1]] * rate_bpm / 60
    remarks = {
        "uneven rhythm": len(departures) >= _FEWEST_FOR_RHYTHM and np.median(departures) > _UNEVEN_SHARE,
        f"rate under {_SLOWEST_BPM} bpm": rate_bpm < _SLOWEST_BPM,
        f"rate over {_FASTEST_BPM} bpm": rate_bpm > _FASTEST_BPM,
    }
    return tuple(remark for remark, holds in remarks.items() if holds)
