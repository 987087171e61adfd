import numpy as np
import pytest

from pcgbench.errors import PcgError
from pcgbench.features.scaled_tfr import TRANSFORMS, Block
from pcgbench.states import Segmentation


def beats(lengths_s):
    """A 300 Hz burst halfway through each cycle, over faint noise."""
    onsets_s = np.cumsum([0.1, *lengths_s])
    inner_s = onsets_s[:-1, None] + np.outer(lengths_s, [0, 0.1, 0.3, 0.4])
    bounds_s = np.r_[0, inner_s.ravel(), onsets_s[-1], onsets_s[-1] + 0.1]
    time_s = np.arange(round(2000 * bounds_s[-1])) / 2000
    phase = np.interp(time_s, onsets_s, np.arange(len(onsets_s))) % 1
    signal = np.sin(2 * np.pi * 300 * time_s) * np.exp(-(((phase - 0.5) / 0.05) ** 2))
    signal += np.random.default_rng(0).standard_normal(len(signal)) / 100
    return signal.astype(np.float32), Segmentation(bounds_s, np.array([4, *[1, 2, 3, 4] * len(lengths_s), 1]))


@pytest.mark.parametrize("transform", TRANSFORMS)
class TestEveryTransform:
    @pytest.mark.parametrize("pooling", ["mean", "median"])
    def test_cycles_of_any_length_line_up(self, transform, pooling):
        block = Block(transform, [[8, 10]], pooling=pooling)
        assert block.names()[block(*beats([0.6, 1.2, 0.83, 0.7, 1.0])).argmax()] == "t8f10_4_3"

    def test_one_pass_serves_every_size(self, transform):
        recording, sizes = beats([0.7, 0.9]), [[4, 28], [28, 4], [100, 100]]
        apart = np.concatenate([Block(transform, [size], log=False)(*recording) for size in sizes])
        np.testing.assert_allclose(
            Block(transform, sizes, log=False)(*recording), apart, rtol=1e-3, atol=1e-3
        )

    @pytest.mark.filterwarnings("error")
    def test_undefined_is_nan(self, transform):
        block, (signal, states) = Block(transform), beats([0.1])
        for values in (block(signal, Segmentation.unusable(0.3)), block(0 * signal, states)):
            assert values.shape == (len(block.names()),)
            assert np.isnan(values).all()
        for odd in (signal, signal * 1e30, signal * 1e-30, np.eye(1, 600, dtype=np.float32)[0], signal[:300]):
            assert np.isfinite(block(odd, states)).all()


def test_gain_counts_only_without_normalisation():
    signal, states = beats([0.8, 0.8])
    for normalise, shift in ((True, 0), (False, np.log(4))):
        block = Block(normalise=normalise, log=True)
        np.testing.assert_allclose(block(4 * signal, states), block(signal, states) + shift, atol=1e-4)


@pytest.mark.parametrize(
    "setting",
    [{"transform": "cwt"}, {"sizes": [28, 28]}, {"sizes": [[4, 4]] * 2}, {"wavelet": "x"}, {"sigma": 0}],
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(PcgError, match=next(iter(setting))):
        Block(**setting)


@pytest.mark.parametrize("transform", TRANSFORMS)
def test_a_variant_equals_a_block_of_its_own_and_leaves_the_rest_alone(transform):
    recording, changes = (
        beats([0.7, 0.9]),
        {"sizes": [[5, 6]], "normalise": False, "log": False, "power": True},
    )
    both = Block(transform, [[8, 10]], variants={"printed": changes})
    apart = np.r_[Block(transform, [[8, 10]])(*recording), Block(transform, **changes)(*recording)]
    np.testing.assert_allclose(both(*recording), apart, rtol=1e-3, atol=1e-6)
    assert both.names()[79:81] == ["t8f10_7_9", "printed_t5f6_0_0"]


@pytest.mark.parametrize(("transform", "gain"), list(zip(TRANSFORMS, [4, 16, 4, 4, 16], strict=True)))
def test_as_printed_only_ar_and_choi_williams_are_powers(transform, gain):
    block, (signal, states) = Block(transform, normalise=False, log=False, power=True), beats([0.8, 0.8])
    np.testing.assert_allclose(block(4 * signal, states), gain * block(signal, states), rtol=1e-4)
    assert (block(signal, states).min() < 0) == (transform == "choi_williams")


def test_the_ar_power_of_white_noise_is_its_variance():
    signal, states = beats([1.0] * 20)
    noise = np.random.default_rng(0).normal(0, 0.1, len(signal))
    values = Block("ar", [[1, 8]], normalise=False, log=False, power=True, window_s=0.5)(noise, states)
    np.testing.assert_allclose(values[3:], 0.01, rtol=0.15)


def test_a_constant_column_holds_no_rounding_noise():
    block = Block("stockwell", [[36, 4]])
    assert len(np.unique([block(*beats([0.83] * count))[::4] for count in (3, 7, 11)])) == 1


@pytest.mark.parametrize(
    "variants", [["printed"], {"a": {"order": 2}}, {"a": {"sizes": [4, 4]}}, {"a": None}]
)
def test_a_bad_variant_is_named(variants):
    with pytest.raises(PcgError, match="variants"):
        Block(variants=variants)


def test_without_unit_area_the_stft_is_the_plain_sum_of_equation_3():
    signal, states = beats([1.024])
    tone = np.cos(2 * np.pi * 500 * np.arange(len(signal)) / 2000)
    block = Block("stft", [[1, 65]], normalise=False, log=False, unit_area=False)
    assert block(tone, states)[32] == pytest.approx(np.hanning(129).sum() / 2, rel=1e-3)
