"""Training, saving and loading."""

from functools import partial

import numpy as np
import pytest

from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.errors import PcgError
from pcgbench.segmentation import SEGMENTERS, Example, load_segmenter, train_held_out, train_segmenter
from pcgbench.segmentation.accuracy import count_matches, f1
from pcgbench.segmentation.adaptive import network
from pcgbench.segmentation.adaptive.clips import new_rhythm
from pcgbench.states import Segmentation

QUICK = {"springer": {}, "adaptive": {"clips": 10, "channels": 12, "steps": 120}}
TINY = {"clips": 3, "channels": 4, "steps": 5}


def example(seed, population="a"):
    recording = simulate_recording(np.random.default_rng(seed), heart_rate_bpm=60 + 5 * seed)
    return Example(partial(np.copy, recording.signal), recording.annotations["reference"], population)


@pytest.fixture
def saved(tmp_path):
    def bytes_of(segmenter):
        segmenter.save(tmp_path / "weights.npz")
        return (tmp_path / "weights.npz").read_bytes()

    return bytes_of


@pytest.mark.parametrize("name", SEGMENTERS)
def test_a_trained_segmenter_works_after_saving_and_loading(name, saved, tmp_path):
    silent = Example(partial(np.zeros, 10), Segmentation.unusable(0.005), "a")
    first = saved(train_segmenter(name, [silent, *map(example, range(6))], seed=0, **QUICK[name]))
    loaded, unseen = load_segmenter(name, tmp_path / "weights.npz"), example(6)
    assert f1(*count_matches(loaded.segment(unseen.load()), unseen.states)) > 90
    assert saved(loaded) == first


def test_a_held_out_population_leaves_no_trace_with_any_number_of_workers(saved, monkeypatch):
    examples = [example(seed, population) for seed, population in enumerate("abcabc")]
    monkeypatch.setenv("PCGBENCH_JOBS", "2")
    models = train_held_out(examples, seed=1, **TINY)
    assert list(models) == [None, "a", "b", "c"]
    monkeypatch.setenv("PCGBENCH_JOBS", "1")
    for held_out, model in models.items():
        rest = [each for each in examples if each.population != held_out]
        assert saved(model) == saved(train_segmenter("adaptive", rest, seed=1, **TINY))
    assert len(set(map(saved, models.values()))) == 4


def test_a_lone_population_cannot_be_held_out():
    assert list(train_held_out([example(0)], seed=0, **TINY)) == [None]


@pytest.mark.parametrize("name", SEGMENTERS)
def test_training_without_annotations_is_refused(name):
    for examples in ([], [Example(example(0).load, Segmentation.unusable(8), "a")]):
        with pytest.raises(PcgError, match="nothing to train on"):
            train_segmenter(name, examples, seed=0)


def test_a_mistyped_setting_is_named():
    with pytest.raises(PcgError, match=r"'step'.*steps"):
        train_segmenter("adaptive", [example(0)], seed=0, step=3)


@pytest.mark.parametrize("name", SEGMENTERS)
def test_a_bad_file_is_refused_by_name(name, saved, tmp_path):
    good, path = saved(load_segmenter(name)), tmp_path / "bad.npz"
    other = saved(load_segmenter(next(each for each in SEGMENTERS if each != name)))
    with pytest.raises(PcgError, match=r"bad\.npz: no such file"):
        load_segmenter(name, path)
    for content in (b"", b"text", good[: len(good) // 2], good[:300] + bytes(200) + good[500:], other):
        path.write_bytes(content)
        with pytest.raises(PcgError, match=r"bad\.npz"):
            load_segmenter(name, path)

    path.write_bytes(good)
    with np.load(path) as archive:
        arrays = dict(archive)
    key = next(key for key, array in arrays.items() if array.ndim)
    for change, cause in [
        ({"version": 99}, "newer"),
        ({key: arrays[key][1:]}, "damaged"),
        ({key: arrays[key] * np.nan}, "damaged"),
        ({key: arrays[key].astype(object)}, "damaged"),
    ]:
        np.savez(path, **{**arrays, **change})
        with pytest.raises(PcgError, match=rf"bad\.npz.*{cause}"):
            load_segmenter(name, path)


def test_gradients_agree_with_finite_differences():
    rng = np.random.default_rng(0)
    weights = {name: rng.normal(0, 0.2, shape) for name, shape in network.shapes(3, 4).items()}
    inputs, states = rng.normal(size=(70, 2, 3)), rng.integers(5, size=(70, 2))
    loss, slopes = network.gradients(weights, inputs, states)
    alone = [network.log_probabilities(weights, inputs[:, i])[np.arange(70), states[:, i]] for i in range(2)]
    assert loss == pytest.approx(-np.mean(alone))
    for name, array in weights.items():
        step = 1e-7 * rng.normal(size=array.shape)
        moved, _ = network.gradients({**weights, name: array + step}, inputs, states)
        assert moved - loss == pytest.approx(np.sum(slopes[name] * step), rel=1e-3)


def test_a_new_rhythm_keeps_every_span_and_reaches_both_ends_of_the_range():
    states = np.tile([1, 2, 3, 4], 10)
    labels, rates_bpm = np.repeat(states, np.tile([12, 18, 10, 40], 10)), []
    for seed in range(100):
        played = labels[new_rhythm(labels, np.random.default_rng(seed))]
        assert played[np.diff(played, prepend=0) != 0].tolist() == states.tolist()
        rates_bpm.append(10 * 6000 / len(played))
    assert min(rates_bpm) < 50 and max(rates_bpm) > 200
