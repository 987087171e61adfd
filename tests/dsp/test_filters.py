import numpy as np
import pytest
import scipy.signal

from pcgbench.dsp.filters import butterworth


@pytest.mark.parametrize(
    ("kind", "cutoff_hz", "order"), [("lowpass", 20, 5), ("highpass", 50, 6), ("bandpass", (100, 300), 3)]
)
def test_forward_and_backward_equals_scipys(kind, cutoff_hz, order):
    signal = np.random.default_rng(0).normal(1, size=500)
    sections = scipy.signal.butter(order, cutoff_hz, kind, fs=2000, output="sos")
    filtered = butterworth(signal, kind, cutoff_hz, order=order, rate_hz=2000)
    np.testing.assert_array_equal(filtered, scipy.signal.sosfiltfilt(sections, signal))
