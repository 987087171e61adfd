import numpy as np
import pytest

from pcgbench.features.diastolic_bands import Block
from pcgbench.states import Segmentation

TIME_S = np.arange(8000) / 2000
# Cycles of 1 s from 0.5 s on, in four states of 0.25 s.
STATES = Segmentation(np.r_[0, 0.5 + np.arange(13) / 4, 4], np.r_[4, np.tile([1, 2, 3, 4], 3), 1])
S2_ONLY = np.sin(2 * np.pi * 35 * TIME_S) * (TIME_S % 1 < 0.25)


def named(signal, **settings):
    block = Block(log=False, **settings)
    return dict(zip(block.names(), block(signal, STATES), strict=True))


def test_only_forward_filters_move_s2_into_diastole():
    forward, both_ways = named(S2_ONLY), named(S2_ONLY, causal=False)
    # A delay of about 33 ms carries that share of the tone's power, 0.5, into the 250 ms after it.
    assert forward["diastole_power_25_50"] == pytest.approx(0.5 * 33 / 250, rel=0.15)
    assert both_ways["diastole_power_25_50"] == pytest.approx(both_ways["systole_power_25_50"], rel=0.2)
    assert both_ways["diastole_power_25_50"] < forward["diastole_power_25_50"] / 10


def test_the_papers_bands_are_part_of_the_pool():
    few = named(S2_ONLY, pool=False)
    assert few.items() < named(S2_ONLY).items()
    assert {"diastole_power_150_350", "diastole_ratio_100_300_to_200_400"} < set(few)
