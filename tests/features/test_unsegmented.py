from pathlib import Path

import numpy as np
import pytest
import scipy.signal
import scipy.stats

from pcgbench.errors import PcgError
from pcgbench.features.unsegmented import Block
from pcgbench.pipeline.loading import select_columns
from pcgbench.storage.settings import read_yaml

NOISE = np.random.default_rng(0).standard_normal(20_000) / 10
TIME_S = np.arange(len(NOISE)) / 2000


def features(signal, variant="printed"):
    block = Block(variant)
    return dict(zip(block.names(), block(signal.astype(np.float32), None), strict=True))


def test_the_pool_of_40_holds_the_printed_18():
    printed, pool = features(NOISE), features(NOISE, "pool")
    assert (len(printed), len(pool)) == (18, 40)
    assert printed.items() <= pool.items()


def test_prediction_recovers_an_autoregression():
    found = features(scipy.signal.lfilter([1], [1, -0.6, 0, 0.3], NOISE))
    np.testing.assert_allclose([found[f"lpc_{k}"] for k in (1, 3, 6)], [-0.6, 0.3, 0], atol=0.03)


def test_printed_entropies_are_those_of_the_histogram():
    found = features(np.linspace(-1, 1, 5000), "pool")
    assert (found["entropy"], found["tsallis"], found["renyi"]) == pytest.approx(
        (np.log(50), 0.98, -np.log(50))
    )


def test_coded_entropies_sum_over_samples():
    counts, edges = np.histogram(NOISE, 50)
    p = counts[np.digitize(NOISE, edges[1:-1])] / len(NOISE)
    found = features(NOISE, "coded")
    assert (found["entropy"], found["tsallis"]) == pytest.approx((-p @ np.log(p), np.sum(1 - p**2)))


def test_white_noise_keeps_its_variance_in_the_wavelet_details():
    assert features(NOISE)["d3_log_variance"] == pytest.approx(np.log2(0.01), abs=0.1)


@pytest.mark.parametrize(
    ("variant", "tone_hz", "band"),
    [
        ("printed", 750, "band_7"),
        ("printed", 950, "band_9"),
        ("coded", 15, "band_7"),
        ("coded", 19, "band_9"),
    ],
)
def test_a_tone_sets_the_centroid_and_fills_its_band(variant, tone_hz, band):
    found = features(np.sin(2 * np.pi * tone_hz * TIME_S), variant)
    assert found["centroid_hz"] == pytest.approx(tone_hz, abs=0.1)
    assert found[band] > 95


def test_cepstral_features_follow_the_htk_recipe():
    signal = scipy.signal.lfilter([1, -0.97], 1, NOISE[:2000] * 2**15)
    edges_hz = 700 * np.expm1(np.linspace(np.log1p(1 / 700), np.log1p(1000 / 700), 28))
    filters = [np.interp(np.linspace(0, 1000, 65), edges_hz[k : k + 3], [0, 1, 0]) for k in range(26)]
    spectra = np.abs([np.fft.rfft(signal[k : k + 50] * np.hamming(50), 128) for k in range(0, 1951, 20)])
    cepstra = scipy.fft.dct(np.log(spectra @ np.transpose(filters)))[:, :14] / np.sqrt(2 * 26)
    cepstra *= 1 + 11 * np.sin(np.pi * np.arange(14) / 22)
    found = features(NOISE[:2000])
    assert found["mfcc_min_mean"] == pytest.approx(cepstra.min(axis=1).mean(), rel=1e-4)
    assert found["mfcc_max_spread"] == pytest.approx(cepstra.max(axis=1).var(), rel=1e-4)
    assert found["mfcc_skew_spread"] == pytest.approx(scipy.stats.skew(cepstra, axis=1).var(), rel=1e-4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("variant", ["printed", "coded", "pool", "literal"])
def test_odd_signals_give_numbers_or_nan(variant):
    for signal in (NOISE[:0], NOISE[:100], NOISE[:250], np.zeros(600), np.eye(1, 600)[0], NOISE[:600] * 1e38):
        assert not np.isinf(list(features(signal, variant).values())).any()


def test_unknown_variant_is_named():
    with pytest.raises(PcgError, match="printed, coded, pool"):
        Block("paper")


def test_literal_cepstra_are_plain_and_overlap_by_10_ms():
    edges_hz = 700 * np.expm1(np.linspace(np.log1p(1 / 700), np.log1p(1000 / 700), 28))
    filters = [np.interp(np.linspace(0, 1000, 65), edges_hz[k : k + 3], [0, 1, 0]) for k in range(26)]
    spectra = np.abs([np.fft.rfft(NOISE[k : k + 50] * np.hamming(50), 128) for k in range(0, 1951, 30)])
    cepstra = scipy.fft.dct(np.log(spectra @ np.transpose(filters)), norm="ortho")[:, 1:15]
    found = features(NOISE[:2000], "literal")
    assert found["mfcc_min_mean"] == pytest.approx(cepstra.min(axis=1).mean(), rel=1e-4)
    assert found["mfcc_max_spread"] == pytest.approx(cepstra.max(axis=1).var(), rel=1e-4)
    assert found["mfcc_skew_spread"] == pytest.approx(scipy.stats.skew(cepstra, axis=1).var(), rel=1e-4)


def test_a_literal_band_holds_the_power_of_its_tone():
    assert features(0.2 * np.sin(2 * np.pi * 750 * TIME_S), "literal")["band_7"] == pytest.approx(0.02)


def test_the_literal_configuration_picks_the_papers_18():
    patterns = read_yaml(Path(__file__).parents[2] / "conf/features/unsegmented_paper.yaml")["columns"]
    names = Block("literal").names()
    assert [names[i] for i in select_columns(patterns, "unsegmented_literal", names)] == Block().names()
