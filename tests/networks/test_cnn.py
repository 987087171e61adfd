import numpy as np
import pytest

from pcgbench.errors import PcgError
from pcgbench.learning.audio_method import Recordings
from pcgbench.networks.windows import BANDS, Windows, augmented, log_mel


@pytest.fixture(scope="module")
def cnn():
    pytest.importorskip("torch", reason="needs the extra `networks`")
    from pcgbench.networks import cnn

    return cnn


def hums(count, seed, groups=None):
    """Noise at any gain and length, with a 300 Hz hum in the abnormal quarter."""
    rng, label = np.random.default_rng(seed), np.where(np.arange(count) % 4, -1, 1)
    audio = []
    for each in label:
        time_s = np.arange(rng.integers(600, 4000)) / 2000
        signal = rng.normal(size=len(time_s)) + (each > 0) * np.sin(2 * np.pi * 300 * time_s)
        audio.append((signal * 10 ** rng.uniform(-3, 0)).astype(np.float32))
    group = np.arange(count) % (groups or count)
    return Recordings(audio, label, np.ones(count, bool), np.full(count, "a"), group)


def test_log_mel_agrees_with_librosa():
    import librosa

    signal = np.random.default_rng(0).normal(size=4000)
    power = np.abs(
        np.fft.rfft([(signal - signal.mean())[at : at + 128] * np.hanning(128) for at in range(0, 3873, 40)])
    ).T
    filters = librosa.filters.mel(sr=2000, n_fft=128, n_mels=BANDS, fmin=15, fmax=900, htk=True, norm=None)
    expected = (filters @ power**2).T
    np.testing.assert_allclose(log_mel(signal), np.log10(expected / np.median(expected.mean(1))), atol=2e-3)


def test_silence_and_a_short_recording_give_whole_finite_windows():
    windows = Windows([np.zeros(5000, np.float32), np.arange(50, dtype=np.float32)], 1.0)
    drawn = windows.at(*windows.spread(np.arange(2), 4))
    assert drawn.shape == (3, 50, BANDS) and np.isfinite(drawn).all()


def test_augmentation_leaves_the_recordings_and_the_share_of_abnormal_alone():
    windows, rng = Windows(hums(8, 0).audio, 0.5), np.random.default_rng(0)
    before = windows.at(np.arange(8), np.zeros(8))
    altered, targets = augmented(windows.at(np.arange(8), np.zeros(8)), np.ones(8, np.float32), rng)
    np.testing.assert_array_equal(windows.at(np.arange(8), np.zeros(8)), before)
    assert not np.allclose(altered, before) and (targets == 1).all()


def test_the_network_learns_a_hum_and_a_seed_repeats_it(cnn, capsys):
    train, test = hums(64, 0), hums(24, 1)
    settings = {"window_s": 0.5, "channels": 8, "epochs": 10, "learning_rate": 0.01, "device": "cpu"}
    first, second = (cnn.Cnn(**settings).fit(train, []).decision(test.audio) for _ in range(2))
    np.testing.assert_array_equal(np.sign(first), test.label)
    np.testing.assert_array_equal(first, second)
    assert "epoch" in capsys.readouterr().err


def test_training_stops_early_and_keeps_the_best_epoch(cnn, monkeypatch):
    train, losses = hums(32, 0), iter([3.0, 1.0, 2.0, 2.0, 0.0])
    monkeypatch.setattr(cnn.Cnn, "_loss", lambda *_: next(losses))
    stopped = cnn.Cnn(window_s=0.5, channels=4, epochs=9, patience=2, device="cpu").fit(train, [])
    assert stopped.details()["epoch"] == 2 and list(losses) == [0.0]
    losses = iter([3.0, 1.0])
    short = cnn.Cnn(window_s=0.5, channels=4, epochs=2, device="cpu").fit(train, [])
    np.testing.assert_array_equal(stopped.decision(train.audio), short.decision(train.audio))


def test_validation_keeps_groups_whole_or_is_given_up_with_a_note(cnn):
    train = hums(60, 0, groups=15)
    rows, held = cnn._hold_out(train, np.random.default_rng(0))
    assert len(held) and not set(train.group[rows]) & set(train.group[held])
    fitted = cnn.Cnn(window_s=0.5, channels=4, epochs=2).fit(hums(8, 0, groups=1), [])
    assert fitted.details()["notes"] == ["too few groups for early stopping"]


def test_a_wrong_setting_is_named(cnn):
    with pytest.raises(PcgError, match="epochs is 0"):
        cnn.Cnn(epochs=0)
