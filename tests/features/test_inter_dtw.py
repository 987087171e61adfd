import shutil
from functools import partial

import numpy as np
import pandas as pd
import pytest
import scipy.signal
import scipy.stats

from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.dsp.beats import preprocessing_steps
from pcgbench.errors import PcgError
from pcgbench.features.inter_dtw import Beats, write_beats
from pcgbench.states import Segmentation

POINTS, BAND = 20, 2
# Two corpora, which both call a population "a". Row 3 has no whole cycle, and row 10 no label.
CORPUS = np.repeat([0, 1], [7, 4])
POPULATION = np.array(list("aaaabbbaaaa"))
LABEL = np.array([1, 1, 1, 1, -1, -1, 1, 1, -1, -1, 2])
ROWS = np.arange(len(LABEL))


def plain_dtw(x, y):
    total = {(-1, -1): 0.0}
    for i in range(POINTS):
        for j in range(max(0, i - BAND), min(POINTS, i + BAND + 1)):
            earlier = (total.get(cell, np.inf) for cell in ((i - 1, j), (i, j - 1), (i - 1, j - 1)))
            total[i, j] = abs(x[i] - y[j]) + min(earlier)
    return total[POINTS - 1, POINTS - 1]


def plain_beats(signal, states):
    envelope = preprocessing_steps(signal)[2]
    return [scipy.signal.resample(envelope[c[0] : c[4]], POINTS) for c in states.cycles(rate_hz=1000)]


def plain_medoid(beats, standardise):
    standard = [scipy.stats.zscore(beat) for beat in beats]
    best = np.argmin([sum(plain_dtw(x, y) for y in standard) for x in standard])
    return (standard if standardise == "beat" else beats)[best]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    made = [simulate_recording(np.random.default_rng(row), seconds=6, murmur=row / 20) for row in ROWS]
    hearts = [(recording.signal, recording.annotations["reference"]) for recording in made]
    hearts[3] = hearts[3][0], Segmentation.unusable(6)
    folders = [tmp_path_factory.mktemp("beats") for _ in range(2)]
    for corpus, folder in enumerate(folders):
        rows = ROWS[corpus == CORPUS]
        jobs = [(partial(np.copy, hearts[row][0]), hearts[row][1]) for row in rows]
        write_beats(jobs, pd.Series(POPULATION[rows]), folder, points=POINTS, band_share=BAND / POINTS)
    return folders, [plain_beats(*heart) for heart in hearts]


@pytest.mark.parametrize("standardise", ["beat", "recording"])
def test_features_match_a_plain_reference(stored, tmp_path, standardise):
    (folders, beats), train = stored, np.delete(ROWS, [5, 8])
    expected = []
    # The training rows that have beats, by corpus, population and class.
    for group in ([0, 1, 2], [4], [6], [9], [7]):
        medoids = [plain_medoid(beats[row], standardise) for row in group]
        template = min(medoids, key=lambda x: sum(plain_dtw(x, y) ** 2 for y in medoids))
        distances = [[plain_dtw(beat, template) for beat in own] or [np.nan] for own in beats]
        expected += [[np.mean(own) for own in distances], [np.std(own) for own in distances]]
    for _ in ("computed", "cached"):
        found = Beats(folders, tmp_path)
        templates = found.templates(train, LABEL[train], clusters=1, sigma=100, standardise=standardise)
        np.testing.assert_allclose(found.features(templates), np.transpose(expected), rtol=1e-3, atol=1e-3)


def test_the_two_kinds_of_template_share_a_cache_without_mixing(stored, tmp_path):
    def features(cache, standardise):
        beats = Beats(stored[0], tmp_path / cache)
        return beats.features(beats.templates(ROWS, LABEL, clusters=3, sigma=100, standardise=standardise))

    by_beat, by_recording = features("shared", "beat"), features("shared", "recording")
    np.testing.assert_array_equal(by_recording, features("own", "recording"))
    assert not np.allclose(by_beat, by_recording, equal_nan=True)


def test_beats_of_the_first_release_still_open(stored, tmp_path):
    folder = shutil.copytree(stored[0][0], tmp_path / "old")
    for path in folder.glob("*.npz"):
        with np.load(path) as arrays:
            kept = {name: arrays[name] for name in arrays if not name.endswith("by_recording")}
        np.savez(path, **kept)
    old, settings = Beats(folder, tmp_path / "cache"), {"clusters": 3, "sigma": 100}
    assert old.templates(ROWS[:7], LABEL[:7], **settings).tolist() == [0, 1, 2, 4, 5, 6]
    with pytest.raises(PcgError, match="dvc repro"):
        old.templates(ROWS[:7], LABEL[:7], standardise="recording", **settings)
    with pytest.raises(PcgError, match="Choose 'beat' or 'recording'"):
        old.templates(ROWS[:7], LABEL[:7], standardise="corpus", **settings)
