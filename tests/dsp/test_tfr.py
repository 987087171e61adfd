from functools import partial

import numpy as np
import pytest
import pywt
import scipy.ndimage
import scipy.signal

from pcgbench.dsp.tfr.autoregressive import autoregressive, burg
from pcgbench.dsp.tfr.choi_williams import distribution
from pcgbench.dsp.tfr.scaling import Scaling
from pcgbench.dsp.tfr.stft import stft
from pcgbench.dsp.tfr.stockwell import stockwell
from pcgbench.dsp.tfr.wavelet_packet import wavelet_packet

TIME_S = np.arange(2000) / 2000
NOISE = np.random.default_rng(0).standard_normal(2000)
GRID_HZ = (np.arange(32) + 0.5) * 31.25
TRANSFORMS = {
    "stft": partial(stft, rate_hz=2000, window_s=0.064),
    "ar": partial(autoregressive, rate_hz=2000, window_s=0.064, order=4),
    "stockwell": partial(stockwell, rate_hz=2000),
    "choi_williams": partial(distribution, rate_hz=2000, window_s=0.064, sigma=1),
    "wavelet_packet": lambda x, at, hz: wavelet_packet(
        x, at, (hz // 31.25).astype(int), wavelet="sym10", level=5
    ),
}


def ridge_hz(name, signal, centre):
    """Averaged over a few samples, since a real wavelet's coefficient swings with the phase."""
    amplitudes = TRANSFORMS[name](signal + NOISE / 100, centre + np.arange(-16, 16), GRID_HZ)
    return GRID_HZ[amplitudes.mean(axis=0).argmax()]


@pytest.mark.parametrize("name", TRANSFORMS)
class TestEveryTransform:
    def test_a_tone_peaks_at_its_frequency(self, name):
        for tone_hz in GRID_HZ[[1, 4, 11, 18, 25]]:
            assert ridge_hz(name, np.sin(2 * np.pi * tone_hz * TIME_S), 1000) == tone_hz

    def test_the_ridge_follows_a_chirp(self, name):
        chirp = scipy.signal.chirp(TIME_S, 100, 1, 700)
        for centre in range(300, 1800, 200):
            assert ridge_hz(name, chirp, centre) == pytest.approx(100 + 600 * TIME_S[centre], abs=32)

    def test_a_few_points_equal_those_of_the_full_table(self, name):
        full, rows, columns = TRANSFORMS[name](NOISE, np.arange(2000), GRID_HZ), [0, 7, 1500, 1999], [3, 20]
        few = TRANSFORMS[name](NOISE, np.array(rows), GRID_HZ[columns])
        np.testing.assert_allclose(few, full[np.ix_(rows, columns)], atol=1e-4)

    def test_silence_is_zero(self, name):
        assert not TRANSFORMS[name](np.zeros(50), np.arange(50), GRID_HZ).any()


def test_stft_equals_scipy():
    frequencies_hz, _, expected = scipy.signal.stft(NOISE, 2000, nperseg=128, padded=False)
    found = TRANSFORMS["stft"](NOISE, np.arange(0, 2000, 64), frequencies_hz)
    np.testing.assert_allclose(found, np.abs(expected.T), atol=1e-6)


def test_stockwell_equals_its_frequency_domain_form():
    spectrum, offsets_hz = np.fft.fft(NOISE), np.fft.fftfreq(2000, 1 / 2000)
    voices = [np.roll(spectrum, -f) * np.exp(-2 * (np.pi * offsets_hz / f) ** 2) for f in (30, 128, 700)]
    found = TRANSFORMS["stockwell"](NOISE, np.arange(500, 1500), np.array([30.0, 128, 700]))
    np.testing.assert_allclose(found, np.abs(np.fft.ifft(voices)).T[500:1500], atol=1e-4)


def test_wavelet_packet_equals_pywavelets():
    nodes = pywt.WaveletPacket(NOISE, "db4", "zero").get_level(3, "freq")
    # Coefficient k is the 50-tap filter's output at sample 8k + 7.
    found = wavelet_packet(NOISE, 8 * np.arange(3, 250) + 7 - 24, np.arange(8), wavelet="db4", level=3)
    np.testing.assert_allclose(found, np.abs([node.data[3:250] for node in nodes]).T, atol=1e-5)


def test_burg_recovers_a_known_model_and_its_spectrum():
    model = [1, -0.9, 0.5, -0.2]
    signal = scipy.signal.lfilter([2], model, np.random.default_rng(0).standard_normal(40_000))
    polynomials, variances = burg(signal[None].astype(np.float32), 3)
    np.testing.assert_allclose([*polynomials[0], variances[0] / 4], [*model, 1], atol=0.02)
    found = autoregressive(signal, np.array([20_000]), GRID_HZ, rate_hz=2000, window_s=20, order=3)
    np.testing.assert_allclose(
        found[0], np.abs(scipy.signal.freqz([2], model, GRID_HZ, fs=2000)[1]), rtol=0.05
    )


def test_choi_williams_equals_the_double_sum():
    z, times, total = scipy.signal.hilbert(NOISE), np.arange(500, 1500), 0
    for k in range(-31, 32):
        kernel = np.exp(-3 * (times - 1000) ** 2 / (4 * (2 * k) ** 2)) if k else times == 1000
        product = np.average(z[times + k] * z[times - k].conj(), weights=kernel)
        total += np.hanning(65)[32 + k] / 32 * product * np.exp(-2j * np.pi * GRID_HZ * 2 * k / 2000)
    found = distribution(NOISE, np.array([1000]), GRID_HZ, rate_hz=2000, window_s=0.064, sigma=3)
    np.testing.assert_allclose(found[0], total.real, atol=1e-4)


def test_scaling_equals_linear_interpolation_and_reads_little():
    tables = np.random.default_rng(0).standard_normal((3, 500, 200))
    lengths, sizes = np.array([500, 5, 1]), [(4, 3), (9, 7)]
    scaling = Scaling(lengths, 200, sizes)
    which, rows, columns = scaling.points
    each = scaling.each(tables[which, rows][:, columns], sizes)
    for (height, width), scaled in zip(sizes, each, strict=True):
        for table, length, found in zip(tables, lengths, scaled, strict=True):
            points = np.indices((height, width)) * np.reshape([length / height, 200 / width], (2, 1, 1))
            expected = scipy.ndimage.map_coordinates(table[:length], points, order=1, mode="nearest")
            np.testing.assert_allclose(found, expected, atol=1e-6)
    assert (len(rows), len(columns)) == (26, 17)
