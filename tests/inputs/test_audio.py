import pickle
import re
import shutil
import subprocess
import sys
from unittest import mock

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from pcgbench.errors import PcgError
from pcgbench.inputs.audio import decoders
from pcgbench.inputs.audio import reading as audio
from pcgbench.inputs.audio.reading import UnusableAudio, read_audio

needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")


def tones(rate_hz=2000, seconds=3):
    time_s = np.arange(round(rate_hz * seconds)) / rate_hz
    waves = np.sin(2 * np.pi * 60 * time_s) + 0.5 * np.sin(2 * np.pi * 170 * time_s)
    return 0.4 * np.sin(np.pi * time_s) ** 2 * waves


def save(path, samples, rate_hz=2000, **options):
    soundfile.write(path, samples, rate_hz, **options)
    return path


def assert_is_tones(signal, tolerance=0.002):
    assert signal.dtype == np.float32
    assert 6000 <= len(signal) < 6600
    assert np.std(signal[:6000] - tones()) < tolerance


def ffmpeg(source, *options):
    command = ["ffmpeg", "-v", "error", "-i", source, *options]
    return subprocess.run(command, check=True, capture_output=True).stdout


@pytest.mark.parametrize(
    ("container", "subtype"),
    [
        *[("WAV", subtype) for subtype in ("PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE")],
        *[("WAV", subtype) for subtype in ("ULAW", "ALAW", "IMA_ADPCM", "MS_ADPCM")],
        *[(container, "PCM_24") for container in ("WAVEX", "RF64", "AIFF", "FLAC")],
        ("OGG", "VORBIS"),
        ("MP3", "MPEG_LAYER_III"),
    ],
)
def test_each_format_is_read_whole_and_a_cut_is_told(tmp_path, container, subtype):
    path = save(tmp_path / "Herzton é.WAV", tones(16000), 16000, format=container, subtype=subtype)
    assert_is_tones(read_audio(path), 0.01)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 4 // 5])
    with pytest.raises(PcgError, match=r"Herzton é\.WAV: truncated"):
        read_audio(path, strict=True)
    if container != "OGG":  # Its only page of audio is gone.
        warnings = []
        signal = read_audio(path, warnings=warnings)
        assert 4000 < len(signal) < 5200 and np.std(signal[:4000] - tones()[:4000]) < 0.01
        missing_s = re.fullmatch(r".*é\.WAV: truncated \((.*) s missing of the 3.. s .*", *warnings)[1]
        assert float(missing_s) == pytest.approx(3 - len(signal) / 2000, abs=0.1)


@pytest.mark.parametrize("rate_hz", [1000, 2000, 4000, 11025, 44100, 192_000])
def test_rate_and_offset_do_not_matter(tmp_path, monkeypatch, rate_hz):
    monkeypatch.setattr(decoders, "BLOCK_SAMPLES", rate_hz)
    assert_is_tones(read_audio(save(tmp_path / "x.wav", tones(rate_hz) + 0.3, rate_hz)), 1e-4)


def test_a_file_at_the_working_rate_only_loses_its_mean(tmp_path):
    samples = np.random.default_rng(0).integers(-9000, 9999, 5000, dtype=np.int16)
    expected = ((samples - samples.mean()) / 32768).astype(np.float32)
    np.testing.assert_array_equal(read_audio(save(tmp_path / "x.wav", samples)), expected)


@pytest.mark.parametrize("gains", [(1, 1), (1, -1), (0, 1), (1, 0), (0, 1, -1, 0)])
def test_dead_and_inverted_channels_cost_nothing(tmp_path, gains):
    hiss = np.random.default_rng(0).normal(0, 1e-4, (6000, len(gains)))
    assert_is_tones(read_audio(save(tmp_path / "x.wav", np.outer(tones(), gains) + hiss)))


def test_float_files_of_any_gain(tmp_path):
    assert_is_tones(1e5 * read_audio(save(tmp_path / "x.wav", 1e-5 * tones(), subtype="FLOAT")))
    assert np.abs(read_audio(save(tmp_path / "x.wav", 32768 * tones(), subtype="FLOAT"))).max() == 1


@pytest.mark.parametrize("size", [b"\0\0\0\0", b"\xff\xff\xff\xff"])
def test_a_header_whose_sizes_were_never_filled_in(tmp_path, size):
    path = save(tmp_path / "x.wav", tones())
    data = path.read_bytes()
    path.write_bytes(data[:4] + size + data[8:40] + size + data[44:])
    assert_is_tones(read_audio(path))


def test_extra_chunks_are_not_audio(tmp_path):
    path = save(tmp_path / "x.wav", tones())
    data, chunk = path.read_bytes(), b"note\x03\0\0\0abc\0"
    path.write_bytes(data[:36] + chunk + data[36:] + chunk)
    assert len(read_audio(path)) == 6000
    path.write_bytes(data[:40] + bytes(4) + chunk)
    with pytest.raises(PcgError, match="empty"):
        read_audio(path)


@pytest.mark.parametrize(
    ("samples", "reason"),
    [
        (np.zeros(6000), "silent"),
        (np.full(6000, 0.25), "silent"),
        (np.resize(np.array([-1, 0, 1], np.int16), 6000), "silent"),
        (tones(seconds=1.5), "too short"),
    ],
)
def test_unusable_audio_keeps_its_signal(tmp_path, samples, reason):
    with pytest.raises(UnusableAudio, match=rf"x\.wav: {reason}") as caught:
        read_audio(save(tmp_path / "x.wav", samples))
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.reason, len(error.signal)) == (reason, len(samples))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "No such file"),
        (lambda path: path.mkdir(), "not a regular file"),
        (lambda path: path.touch(), "empty"),
        (lambda path: save(path, np.zeros(0)), "empty"),
        (lambda path: path.write_text("<html>Not found</html>"), "not audio"),
        (lambda path: save(path, np.append(tones(), np.nan), subtype="FLOAT"), "non-finite"),
        (lambda path: save(path, np.append(tones(), -np.inf), subtype="FLOAT"), "non-finite"),
        (lambda path: save(path, tones(), 300), "300 Hz"),
        (lambda path: save(path, np.zeros((9, 9))), "9 channels"),
    ],
)
def test_a_fault_is_named_with_its_file(tmp_path, make, cause):
    make(tmp_path / "x.wav")
    with pytest.raises(PcgError, match=rf"x\.wav: .*{cause}") as caught:
        read_audio(tmp_path / "x.wav")
    assert not isinstance(caught.value, UnusableAudio)


def test_length_is_refused_before_decoding(tmp_path, monkeypatch):
    path = save(tmp_path / "x.flac", np.zeros(3_601_000, np.int16), 1000)
    monkeypatch.setattr(audio, "_resample", None)
    with pytest.raises(PcgError, match="too long"):
        read_audio(path)


@needs_ffmpeg
def test_m4a_through_ffmpeg(tmp_path):
    path = tmp_path / "take:1.m4a"
    ffmpeg(save(tmp_path / "x.wav", tones(16000), 16000), "-movflags", "faststart", path)
    assert_is_tones(read_audio(path), 0.01)
    path.write_bytes(path.read_bytes()[:-3000])
    with pytest.raises(PcgError, match="truncated"):
        read_audio(path, strict=True)


def test_m4a_without_ffmpeg(tmp_path, monkeypatch):
    (tmp_path / "x.m4a").write_bytes(b"\0\0\0\x1cftypM4A " + bytes(99))
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(PcgError, match=r"x\.m4a: .*Install ffmpeg"):
        read_audio(tmp_path / "x.m4a")


@needs_ffmpeg
@pytest.mark.parametrize("options", [("-f", "flac"), ("-q:a", "4", "-f", "mp3")])
def test_a_stream_that_does_not_state_its_length_is_read_to_the_end(tmp_path, options):
    samples = tones(44100, 6)
    samples[:4000] = np.random.default_rng(0).normal(0, 0.2, 4000)
    (tmp_path / "piped").write_bytes(ffmpeg(save(tmp_path / "x.wav", samples, 44100), *options, "-"))
    assert 12000 <= len(read_audio(tmp_path / "piped")) < 12300


@given(
    container=st.sampled_from(["WAV", "FLAC", "OGG", "AIFF"]),
    edits=st.dictionaries(st.integers(0, 70), st.integers(0, 255), max_size=4),
    kept=st.none() | st.integers(0, 9000),
)
def test_any_damage_gives_a_signal_or_a_message(tmp_path_factory, container, edits, kept):
    path = save(tmp_path_factory.getbasetemp() / "damaged", tones(8000), 8000, format=container)
    data = bytearray(path.read_bytes())
    for offset, byte in edits.items():
        data[offset] = byte
    path.write_bytes(data[:kept])
    try:
        with mock.patch.object(decoders.ffmpeg, "is_installed", lambda: False):  # It is slow to start.
            assert np.isfinite(read_audio(path, warnings=[])).all()
    except PcgError as error:
        assert str(path) in str(error)


def test_the_reader_imports_no_heavy_library():
    heavy = "{'scipy', 'pandas', 'librosa'}"
    code = f"import sys, pcgbench.inputs.audio.reading; sys.exit(bool({heavy} & set(sys.modules)))"
    subprocess.run([sys.executable, "-c", code], check=True)
