import numpy as np

from pcgbench.features.cycle_spectra import Block
from pcgbench.states import Segmentation

PRINTED = Block(standardise=False, log=False, zeros=True)
SIGNAL = np.random.default_rng(0).normal(size=8000)


def cycles(*lengths_s):
    onsets_s = np.cumsum([0.1, *lengths_s])
    inner_s = onsets_s[:-1, None] + [0, 0.1, 0.3, 0.4]
    states = np.array([4, *[1, 2, 3, 4] * len(lengths_s), 1])
    return Segmentation(np.r_[0, inner_s.ravel(), onsets_s[-1], 4], states)


def test_as_printed_equals_zero_padded_ffts():
    parts = SIGNAL[200:2200].reshape(10, 200)
    pairs = np.hstack([parts[:-1], parts[1:]])
    expected = [np.abs(np.fft.fft(rows, n))[:, : n // 2] for rows, n in ((parts, 250), (pairs, 500))]
    np.testing.assert_allclose(PRINTED(SIGNAL, cycles(1.0)), np.concatenate(expected, axis=None), atol=1e-9)


def test_a_cycle_that_overflows_counts_as_zeros():
    assert PRINTED(SIGNAL, cycles(1.25)).all()
    assert not PRINTED(SIGNAL, cycles(1.26, 2.0)).any()
    np.testing.assert_allclose(PRINTED(SIGNAL, cycles(1.0, 1.5)), PRINTED(SIGNAL, cycles(1.0)) / 2)


def test_a_failed_segmentation_is_zeros_only_as_printed():
    np.testing.assert_array_equal(PRINTED(SIGNAL, Segmentation.unusable(4)), np.zeros(3500))
    assert np.isnan(Block()(SIGNAL, Segmentation.unusable(4))).all()
