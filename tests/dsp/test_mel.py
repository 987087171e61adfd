import numpy as np
import pytest

from pcgbench.dsp.mel import mel_filters


@pytest.mark.parametrize(("bands", "low_hz", "high_hz"), [(26, 1, 1000), (32, 15, 900)])
def test_filters_agree_with_librosa(bands, low_hz, high_hz):
    from librosa.filters import mel

    expected = mel(sr=2000, n_fft=128, n_mels=bands, fmin=low_hz, fmax=high_hz, htk=True, norm=None)
    found = mel_filters(bands=bands, fft_points=128, low_hz=low_hz, high_hz=high_hz)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-7)
