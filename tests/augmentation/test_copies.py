import numpy as np
import pandas as pd
import pytest

from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.evaluation.dataset import Dataset
from pcgbench.features import contrasts
from pcgbench.features.copies import Copy, plan_copies
from pcgbench.segmentation import load_segmenter

RECORDING = simulate_recording(np.random.default_rng(0), seconds=20, heart_rate_bpm=70)


def copies(kind):
    states = RECORDING.annotations["reference"]
    return [Copy(kind, (0, index), lambda: RECORDING.signal, states, "a").signal(10) for index in range(7)]


def test_fast_copies_beat_like_a_childs_heart():
    rates = [load_segmenter("adaptive").segment(signal).heart_rate_bpm() for signal in copies("fast")]
    assert 85 < np.median(rates) < 150


@pytest.mark.parametrize(("kind", "heard"), [("noisy", False), ("murmur", True)])
def test_only_murmur_copies_have_a_loud_systole(kind, heard):
    segmenter = load_segmenter("adaptive")
    loudest = [contrasts.Block()(signal, segmenter.segment(signal))[5:20].max() for signal in copies(kind)]
    assert (np.median(loudest) > 4) == heard


def test_copies_come_from_clean_normal_recordings_and_follow_them_into_a_fold():
    records = pd.DataFrame(
        {"population": list("aaabb"), "label": [-1, 1, -1, -1, -1], "clean": [1, 1, 0, 1, 1]}
    )
    plan = plan_copies(records.astype({"clean": bool}), {"murmur": 2, "non_cardiac": 2}, seed=0)
    assert set(plan.source) == {0, 3, 4}
    assert plan.groupby("kind").label.unique().to_dict() == {"murmur": [1], "non_cardiac": [3]}
    source = np.r_[records.index, plan.source]
    data = Dataset(*[None] * 7, source, None)
    assert source[data.with_copies(np.array([1, 3]))].tolist() == [1, 3, 3, 3]
