"""Files as phones, browsers and microcontrollers write them."""

import io
import os
import shutil
import struct
import subprocess

import numpy as np
import pytest
import scipy.io
import soundfile

from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import find_audio
from pcgbench.inputs.audio.reading import read_any_audio, read_audio, read_duration_s

needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")

SAMPLES = np.random.default_rng(0).integers(-9000, 9000, 12_000).astype("<i2")
PCM = SAMPLES.tobytes()
TAGS = b"LIST" + struct.pack("<I", 900) + b"x" * 900


def centred(samples):
    return (samples - samples.mean()) / 32768


def wav(data, size=None, riff=None, rate_hz=2000, byte_rate=None):
    size = len(data) if size is None else size
    form = struct.pack("<4sIHHIIHH", b"fmt ", 16, 1, 1, rate_hz, byte_rate or 2 * rate_hz, 2, 16)
    riff = (36 + size) % 2**32 if riff is None else riff
    return b"RIFF" + struct.pack("<I", riff) + b"WAVE" + form + b"data" + struct.pack("<I", size) + data


def thirds(make):
    return b"".join(make(PCM[at : at + 8000]) for at in (0, 8000, 16_000))


def sweep(seconds=6, rate_hz=8000):
    time_s = np.arange(seconds * rate_hz) / rate_hz
    return 0.5 * np.sin(2 * np.pi * (200 + 20 * time_s) * time_s)


def encoded(samples, container, rate_hz=8000, **options):
    buffer = io.BytesIO()
    soundfile.write(buffer, samples, rate_hz, format=container, **options)
    return buffer.getvalue()


def ffmpeg(options, target="pipe:1"):
    command = ["ffmpeg", "-v", "error", "-f", "wav", "-i", "pipe:0", *options.split(), target]
    return subprocess.run(command, input=encoded(sweep(), "WAV"), check=True, capture_output=True).stdout


def pitch_hz(signal):
    return np.abs(np.fft.rfft(signal, 2000)).argmax()


def assert_sweeps(signal, times=1):
    """The sweep is whole if it is as long, and near its end as high, as it should be."""
    assert len(signal) / 2000 == pytest.approx(6 * times, abs=0.3 * times)
    assert pitch_hz(signal[-1200:-800]) == pytest.approx(420, abs=12)


@pytest.fixture
def read(tmp_path):
    def read(data, name="x", **options):
        (tmp_path / name).write_bytes(data)
        warnings = []
        return read_audio(tmp_path / name, warnings=warnings, **options), " ".join(warnings)

    return read


WHOLE_WAVS = {
    "size counts the header": wav(PCM, len(PCM) + 44),
    "RIFF size never filled in": wav(PCM, riff=0),
    "RIFF size of the header alone": wav(PCM, riff=36),
    "placeholder": wav(PCM, 0x7FFF_FFFF),
    "wrong byte rate": wav(PCM, byte_rate=2000),
    "format said to be longer": wav(PCM).replace(b"fmt \x10", b"fmt \x12", 1),
    "format longer than said": wav(PCM).replace(b"data", b"\0\0data", 1),
    "saved with its upload form": b"--a\r\nContent-Type: audio/wav\r\n\r\n" + wav(PCM) + b"\r\n--a--\r\n",
    "ends in half a sample": wav(PCM + b"\7", 0),
    "header written twice": wav(wav(PCM)),
    "empty header, then the file": wav(b"") + wav(PCM),
    "joined": thirds(wav),
    "joined, and a last empty one": thirds(wav) + wav(b""),
    "joined without sizes": thirds(lambda data: wav(data, 0)),
    "joined streams": thirds(lambda data: wav(data, 0xFFFF_FFFF)),
    "joined with tags": thirds(lambda data: wav(data) + TAGS),
    "tags cut short": wav(PCM) + TAGS[:700],
    "ID3 appended": wav(PCM) + b"ID3\4\0\0" + b"x" * 900,
    "filled up with zeros": wav(PCM) + bytes(5000),
    "erased flash": wav(PCM) + b"\xff" * 5000,
}


@pytest.mark.parametrize("kind", WHOLE_WAVS)
def test_a_wav_with_all_its_audio_gives_exactly_that_without_a_warning(read, kind):
    signal, warning = read(WHOLE_WAVS[kind])
    np.testing.assert_allclose(signal, centred(SAMPLES), atol=1e-7)
    assert not warning


@pytest.mark.parametrize(
    ("size", "told"),
    [
        (len(PCM) + 1024, "0.3 s missing of the 6.3 s"),
        (4000 * 7200, "7194.0 s missing of the 7200.0 s"),
        (len(SAMPLES), "24000 bytes of samples, though its header states 12000"),
    ],
)
def test_a_wrong_size_is_told_and_refused_only_when_strict(read, tmp_path, size, told):
    signal, warning = read(wav(PCM, size))
    np.testing.assert_allclose(signal, centred(SAMPLES), atol=1e-7)
    assert told in warning and read_duration_s(tmp_path / "x") == 6
    with pytest.warns(UserWarning, match=told):
        read_any_audio(tmp_path / "x")
    with pytest.raises(PcgError, match=told):
        read_any_audio(tmp_path / "x", strict=True)


def test_joined_files_of_different_rates_are_refused(read):
    with pytest.raises(PcgError, match="differ in rate"):
        read(wav(PCM) + wav(PCM, rate_hz=4000))


@pytest.mark.parametrize(
    ("container", "subtype"), [("OGG", "VORBIS"), ("OGG", "OPUS"), ("FLAC", None), ("MP3", None)]
)
def test_joined_compressed_files_are_read_whole(read, container, subtype):
    signal, warning = read(2 * encoded(sweep(), container, subtype=subtype))
    assert_sweeps(signal, 2)
    assert not warning


def test_an_ogg_may_stop_between_pages_but_a_cut_page_is_told(read):
    data = encoded(sweep(), "OGG", subtype="OPUS")
    whole, last = read(data)[0], data.rindex(b"OggS")
    signal, warning = read(data[:last])
    assert len(signal) > 8000 and not warning
    np.testing.assert_allclose(signal[:8000], whole[:8000], atol=1e-3)
    assert "last page is cut short" in read(data[:-5])[1]
    with pytest.raises(PcgError, match="last page is missing"):
        read(data[:last], strict=True)


@needs_ffmpeg
def test_audio_after_a_damaged_stretch_is_read_too(read):
    data = bytearray(encoded(sweep(), "FLAC"))
    data[len(data) // 3 : len(data) // 3 + 50] = bytes(50)
    signal, warning = read(data)
    assert pitch_hz(signal[-1200:-800]) == pytest.approx(420, abs=12)
    assert "truncated" in warning


@pytest.mark.parametrize("container", ["CAF", "W64", "AU"])
def test_a_cut_is_told_in_rarer_containers(read, container):
    data = encoded(sweep(), container)
    assert not read(data)[1]
    signal, warning = read(data[:-32_000])
    assert len(signal) == 8000 and "2.0 s missing of the 6.0 s" in warning


FRAGMENTS = "-c:a aac -movflags empty_moov -frag_duration 1000000 -f mp4"


@needs_ffmpeg
@pytest.mark.parametrize(
    ("options", "times"),
    [
        (FRAGMENTS, 2),
        (f"-af asetpts=1.02*PTS {FRAGMENTS}", 1),
        ("-c:a libopus -live 1 -f webm", 2),
        ("-c:a aac -f adts", 1),
        ("-c:a aac -f mpegts", 1),
        ("-c:a wmav2 -b:a 32k -f asf", 1),
        ("-f aiff", 1),
        ("-f caf", 1),
        ("-f w64", 1),
        ("-rf64 always -f wav", 1),
    ],
)
def test_streamed_containers_are_found_and_read_whole(read, tmp_path, options, times):
    signal, warning = read(times * ffmpeg(options), "blob")
    assert_sweeps(signal, times)
    assert not warning
    assert [file.record for file in find_audio([tmp_path]).files] == ["blob"]


@needs_ffmpeg
def test_a_stream_that_stops_anywhere_gives_what_came_before(read):
    data = ffmpeg(FRAGMENTS)
    signal, warning = read(data[: len(data) * 3 // 4])
    assert 7000 < len(signal) < 10_000 and "truncated" in warning
    assert pitch_hz(signal[6000:6400]) == pytest.approx(320, abs=10)


@needs_ffmpeg
def test_amr_and_an_mp4_whose_recorder_was_stopped(read, tmp_path):
    frames = np.random.default_rng(0).integers(0, 256, (150, 32), dtype=np.uint8)
    frames[:, 0] = 0x3C  # 12.2 kbit/s, 20 ms.
    assert len(read(b"#!AMR\n" + frames.tobytes())[0]) == 6000
    ffmpeg("-c:a aac", tmp_path / "x.3gp")
    with pytest.raises(PcgError, match=r"its index.* is missing"):
        read((tmp_path / "x.3gp").read_bytes().partition(b"moov")[0])


@needs_ffmpeg
def test_ffmpeg_opens_no_file_but_the_one_given(read, tmp_path, monkeypatch):
    monkeypatch.setattr("pcgbench.inputs.audio.signatures.other_format", lambda head: None)
    (tmp_path / "other.wav").write_bytes(wav(PCM))
    with pytest.raises(PcgError, match="not audio"):
        read(b"ffconcat version 1.0\nfile other.wav\n", "list.mp4")


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("name", "data", "told"),
    [
        ("x.mat", saved(lambda file: scipy.io.savemat(file, {"pcg": SAMPLES})), "MATLAB file.*audiowrite"),
        ("x.npy", saved(lambda file: np.save(file, SAMPLES)), "NumPy array.*rate_hz"),
        ("x.txt", saved(lambda file: np.savetxt(file, SAMPLES / 9000)), "text file of numbers.*WAV"),
        ("x.csv", ("time;pcg\n" + "0,5;-12\n" * 99).encode("utf-16"), "text file of numbers"),
        ("x.pcm", b"\x05\x01" * 5000, "without a header.*ffmpeg -f s16le"),
        ("x.mp4", b"\0\0\0\x68moof" + PCM, "later piece.*Join"),
        ("x.webm", b"\x05\x01" * 5000, "later piece.*Join"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_named_with_the_remedy(read, name, data, told):
    with pytest.raises(PcgError, match=rf"{name}: not audio.*{told}"):
        read(data, name)


TIME_S = np.arange(16_000) / 2000
HISS = np.random.default_rng(1).normal(size=len(TIME_S))
BESIDE = {
    "room": HISS,
    "hum": np.sin(2 * np.pi * 50 * TIME_S) + 0.01 * HISS,
    "breath": HISS * np.sin(np.pi * TIME_S / 2) ** 4,
    "ecg": 0.01 * HISS
    + sum(
        height * np.exp(-0.5 * ((TIME_S % 0.8 - at_s) / width_s) ** 2)
        for at_s, width_s, height in (
            (0.1, 0.02, 0.1),
            (0.25, 0.006, 1),
            (0.27, 0.006, -0.4),
            (0.5, 0.04, 0.3),
        )
    ),
}


@pytest.mark.parametrize("other", BESIDE)
@pytest.mark.parametrize(("place", "gain"), [(1, 1), (2, 30)])
def test_the_heart_is_chosen_beside_another_sound_however_loud(read, other, place, gain):
    heart = simulate_recording(np.random.default_rng(place), seconds=8, murmur=0.3).signal
    beside = BESIDE[other] * gain * heart.std() / BESIDE[other].std()
    both = np.column_stack([heart, beside] if place == 1 else [beside, heart]) / 100
    data = encoded(both, "WAV", 2000, subtype="FLOAT")
    signal, warning = read(data)
    np.testing.assert_allclose(100 * signal, heart - heart.mean(), atol=1e-5)
    assert f"Used channel {place}" in warning
    signal, warning = read(data, channel=3 - place)
    np.testing.assert_allclose(100 * signal, beside - beside.mean(), atol=1e-4)
    assert not warning
    with pytest.raises(PcgError, match=r"no channel 3.*1 to 2"):
        read(data, channel=3)


def test_the_mp3_decoder_keeps_its_notes_off_standard_error(tmp_path, capfd):
    data = encoded(sweep(), "MP3")
    (tmp_path / "x.mp3").write_bytes(data[:2000] + bytes(300) + data[2300:-1500])
    soundfile.read(tmp_path / "x.mp3")
    assert capfd.readouterr().err
    assert len(read_audio(tmp_path / "x.mp3", warnings=[])) > 4000 and not capfd.readouterr().err
    os.write(2, b"back")
    assert capfd.readouterr().err == "back"
