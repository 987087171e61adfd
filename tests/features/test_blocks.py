from pathlib import Path

import numpy as np
import pytest
import scipy.fft
import scipy.signal
from hypothesis import given
from hypothesis import strategies as st

from pcgbench.corpora.simulated.synthesis import Sensor, simulate_recording
from pcgbench.dsp import beats
from pcgbench.dsp.stretch import to_length
from pcgbench.dtw import cdist
from pcgbench.errors import PcgError
from pcgbench.features import (
    beat_dtw,
    contrasts,
    cycle_spectra,
    diastolic_bands,
    interval,
    intra_dtw,
    make_block,
    mfcc,
    wavelet,
)
from pcgbench.features.inter_dtw import cluster_centres
from pcgbench.states import Segmentation
from pcgbench.storage.settings import read_yaml

BLOCKS = read_yaml(Path(__file__).parents[2] / "params.yaml")["blocks"]
TIME_S = np.arange(20_000) / 2000
# Cycles of 1 s from 0.5 s on: S1 0.1 s, systole 0.2 s, S2 0.1 s, diastole 0.6 s.
REGULAR = Segmentation(
    np.r_[0, (0.5 + np.arange(9)[:, None] + [0, 0.1, 0.3, 0.4]).ravel(), 9.5, 10],
    np.r_[4, np.tile([1, 2, 3, 4], 9), 1],
)
STATE = REGULAR.states[np.searchsorted(REGULAR.bounds_s, TIME_S, side="right") - 1]


def heart(seed=0, **options):
    recording = simulate_recording(np.random.default_rng(seed), **options)
    return recording.signal, recording.annotations["reference"]


def named(block, signal, states):
    return dict(zip(block.names(), block(signal, states), strict=True))


@pytest.mark.parametrize("name", BLOCKS)
def test_contract(name):
    block, (signal, states) = make_block(BLOCKS[name]), heart(murmur=0.3)
    untouched, values = signal.copy(), block(signal, states)
    assert len(set(block.names())) == len(block.names()) == len(values)
    assert np.isfinite(values).mean() > 0.85
    np.testing.assert_array_equal(signal, untouched)
    np.testing.assert_array_equal(block(signal, states), values)
    for awkward in (signal[:0], signal[:600], 0 * signal):
        assert block(awkward, Segmentation.unusable(len(awkward) / 2000)).shape == values.shape


@pytest.mark.parametrize(
    ("name", "width"),
    [
        ("interval", 20),
        ("wavelet", 8),
        ("mfcc", 104),
        ("intra_dtw", 10),
        ("cycle_spectra", 3500),
        ("diastolic_bands", 74),
    ],
)
def test_widths_are_the_papers(name, width):
    assert len(make_block(BLOCKS[name]).names()) == width


@given(st.integers(2, 60), st.integers(2, 60))
def test_stretching_is_scipys_resampling(size, length):
    signal = np.random.default_rng(size).normal(size=100)
    ours = to_length(signal, np.array([3]), np.array([3 + size]), length)[0]
    np.testing.assert_allclose(ours, scipy.signal.resample(signal[3 : 3 + size], length), atol=1e-6)


def test_intervals_and_amplitude_ratios_of_a_made_cycle():
    signal = np.sin(2 * np.pi * 70 * TIME_S) * np.array([0, 1, 0.25, 0.8, 0.4])[STATE]
    values = named(interval.Block(), signal, REGULAR)
    expected = {"rr_s": 1, "systole_s": 0.2, "diastole_s": 0.6, "systole_per_diastole": 1 / 3}
    expected |= {"amplitude_systole_per_s1": 0.25, "amplitude_diastole_per_s2": 0.5}
    assert {name: values[f"{name}_mean"] for name in expected} == pytest.approx(expected, abs=0.01)
    assert values["rr_s_sd"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(("tone_hz", "band"), [(20, "a3"), (90, "d3"), (190, "d2"), (400, "d1")])
def test_a_tone_lands_in_its_wavelet_band(tone_hz, band):
    values = named(wavelet.Block("db8"), np.sin(2 * np.pi * tone_hz * TIME_S), REGULAR)
    assert values[f"{band}_mean"] == pytest.approx(1000, rel=0.25)


def test_mfcc_follows_the_recipe_step_by_step():
    signal, states = heart()
    standard = scipy.signal.resample_poly(signal.astype(float), 1, 2)
    standard = (standard - standard.mean()) / standard.std()
    joined = np.concatenate(
        [scipy.signal.resample(standard[a:b], 210) for a, b in states.cycles(rate_hz=1000)[:, 1:3]]
    )
    power = (
        np.abs(np.fft.rfft(scipy.signal.lfilter([1, -0.97], 1, joined).reshape(-1, 210), 1024)) ** 2 / 1024
    )
    corners = np.floor(1025 * 700 * ((1 + 500 / 700) ** np.linspace(0, 1, 28) - 1) / 1000)
    bank = np.zeros((26, 513))
    for row, (low, peak, high) in enumerate(np.lib.stride_tricks.sliding_window_view(corners, 3)):
        for k in range(int(low), int(high)):
            bank[row, k] = (k - low) / (peak - low) if k < peak else (high - k) / (high - peak)
    cepstra = scipy.fft.dct(np.log(power @ bank.T), norm="ortho")[:, :13] * (
        1 + 11 * np.sin(np.pi * np.arange(13) / 22)
    )
    cepstra[:, 0] = np.log(power.sum(axis=1))
    np.testing.assert_allclose(
        mfcc.Block()(signal, states)[26:52], np.r_[cepstra.mean(0), cepstra.std(0)], atol=2e-3
    )


def test_an_empty_mel_filter_is_refused():
    with pytest.raises(PcgError, match="leave one empty"):
        mfcc.Block(filters=500)(*heart())


@pytest.mark.parametrize(
    ("block", "name"), [(intra_dtw.Block(), "neighbour_mean"), (beat_dtw.Block(), "cycle_all")]
)
def test_irregular_beats_are_further_apart(block, name):
    assert (
        named(block, *heart(seconds=15, irregularity=0.3))[name]
        > named(block, *heart(seconds=15))[name] + 0.3
    )


def test_the_medoid_of_a_long_recording_is_sought_among_a_subset(monkeypatch):
    series = np.linspace(-1, 1, 41)[:, None] * np.ones(20)
    monkeypatch.setattr(beats, "MEDOID_CANDIDATES", 11)
    best, distances = beats.medoid(series, band=2)
    assert best == 20
    np.testing.assert_allclose(distances, cdist(series, series[20:21], band=2)[:, 0])


def test_templates_are_the_central_members_of_the_clusters():
    points = (np.array([0, 300, 600])[:, None] + [-20, -5, 0, 8, 15]).ravel()
    assert cluster_centres(np.abs(points[:, None] - points), clusters=3, sigma=100).tolist() == [2, 7, 12]


@pytest.mark.parametrize("padded_s", [0.125, 0.0625])
def test_a_tone_peaks_in_its_part_and_at_its_frequency_even_if_the_part_is_wrapped(padded_s):
    signal = np.sin(2 * np.pi * 32 * TIME_S) * (STATE == 3)
    values = named(cycle_spectra.Block(padded_s=padded_s, standardise=False, log=False), signal, REGULAR)
    parts = {name: value for name, value in values.items() if name.startswith("part")}
    assert max(parts, key=parts.get) == "part4_32hz"
    assert parts["part4_32hz"] == pytest.approx(100, rel=0.05)


def test_band_power_of_a_tone_in_diastole():
    signal = np.sin(2 * np.pi * 280 * TIME_S) * np.where(STATE == 4, 0.2, 0.01)
    values = named(diastolic_bands.Block(log=False), signal, REGULAR)
    assert values["diastole_power_200_400"] == pytest.approx(0.2**2 / 2, rel=0.03)
    assert values["diastole_power_25_50"] < 1e-5
    assert values["quiet_amplitude_max"] == pytest.approx(0.2 * 2 / np.pi, rel=0.02)


def test_a_murmur_shows_in_the_contrasts_whatever_the_stethoscope():
    def contrast(murmur, sensor):
        return named(contrasts.Block(), *heart(murmur=murmur, sensor=sensor))["systole3_150hz"]

    dull = Sensor(low_hz=60, high_hz=200, resonance_hz=150, resonance_db=8)
    assert abs(contrast(0, Sensor())) < 1.5
    assert contrast(0.3, Sensor()) > 8
    assert contrast(0.3, dull) == pytest.approx(contrast(0.3, Sensor()), abs=2)
