"""The reader of WFDB records, against PhysioNet's own package."""

import numpy as np
import pytest
import soundfile
import wfdb

from pcgbench.errors import PcgError
from pcgbench.inputs.audio import wfdb as ours
from pcgbench.inputs.audio.discovery import find_audio
from pcgbench.inputs.audio.reading import read_audio

BITS = {"16": 16, "16+6": 16, "61": 16, "160": 16, "80": 8, "212": 12, "24": 24, "32": 32}


def header(folder, names, storage="16", frames="", file="r.dat"):
    lines = [f"{file} {storage} 200/mV 0 0 0 0 0 {name}\r\n" for name in names]
    (folder / "r.hea").write_text("".join([f"# A comment\r\nr {len(names)} 2000 {frames}\r\n", *lines]))
    return folder / "r.hea"


@pytest.mark.parametrize("storage", BITS)
@pytest.mark.parametrize("names", [["PCG"], ["Lead II", "sound"], ["ECG", "Resp", "PCG"]])
def test_any_bytes_give_the_samples_that_the_wfdb_package_reads(tmp_path, monkeypatch, storage, names):
    monkeypatch.setattr(ours, "_BLOCK_FRAMES", 1000)
    size = -(-4001 * len(names) * BITS[storage] // 8) + 6 * ("+" in storage)
    # Without the bytes that would spell the lowest value, which marks a sample as invalid.
    data = np.random.default_rng(0).choice([*range(1, 128), *range(129, 256)], size).astype("u1")
    (tmp_path / "r.dat").write_bytes(data.tobytes())
    path, warnings = header(tmp_path, names, storage, 4001), []
    theirs = wfdb.rdrecord(str(tmp_path / "r"), physical=False).d_signal[:, -1] / 2 ** (BITS[storage] - 1)
    signal = read_audio(path, warnings=warnings)
    np.testing.assert_allclose(signal, theirs - theirs.mean(), atol=1e-6)
    assert [f"channel {len(names)} of" in each for each in warnings] == [True] * (len(names) > 1)
    np.testing.assert_array_equal(read_audio(tmp_path / "r.dat", warnings=[]), signal)
    found = find_audio([tmp_path])
    assert ([file.path for file in found.files], found.others) == ([path], [])


def test_invalid_and_missing_samples_are_told(tmp_path):
    sound = np.sin(np.arange(5000.0))[:, None]
    sound[100:300] = np.nan
    wfdb.wrsamp("r", 2000, ["mV"], ["PCG"], sound, fmt=["212"], write_dir=str(tmp_path))
    warnings = []
    signal = read_audio(header(tmp_path, ["PCG"], "212", 6000), warnings=warnings)
    np.testing.assert_allclose(signal[300:], sound[300:, 0], atol=0.01)
    assert abs(signal[100:300]).max() < 0.2
    assert "0.5 s missing" in warnings[0] and "0.1 s are marked as invalid" in warnings[0]


@pytest.mark.parametrize("given", ["r.hea", "r.wav"])
@pytest.mark.parametrize("channel", [0, 1])
def test_a_header_names_the_channel_of_a_stereo_wav(tmp_path, given, channel):
    samples = np.random.default_rng(0).integers(-999, 999, (5000, 2), dtype=np.int16)
    soundfile.write(tmp_path / "r.wav", samples, 2000)
    header(tmp_path, np.roll(["PCG", "ECG"], channel), "16+44", 5000, "r.wav")
    theirs = wfdb.rdrecord(str(tmp_path / "r"), physical=False, channel_names=["PCG"]).d_signal[:, 0] / 2**15
    np.testing.assert_allclose(read_audio(tmp_path / given, warnings=[]), theirs - theirs.mean(), atol=1e-6)


def test_a_challenge_record_leads_to_its_wav(tmp_path):
    text = "a1 2 2000 12000\na1.wav 16+44 1 16 0 0 0 0 PCG\na1.dat 16 1000 16 0 0 367 0 ECG\n# Normal\n"
    (tmp_path / "a1.hea").write_text(text)
    (tmp_path / "a1.dat").write_bytes(bytes(100))
    with pytest.raises(PcgError, match=r"samples are in a1\.wav"):
        read_audio(tmp_path / "a1.hea")
    soundfile.write(tmp_path / "a1.wav", np.sin(np.arange(5000)) / 2, 2000)
    np.testing.assert_array_equal(read_audio(tmp_path / "a1.wav"), read_audio(tmp_path / "a1.hea"))
    with pytest.raises(PcgError, match=r"a1\.dat: the heart sound .* is in a1\.wav"):
        read_audio(tmp_path / "a1.dat")
    assert [file.path.name for file in find_audio([tmp_path]).files] == ["a1.wav"]


def test_leads_are_refused_and_places_on_the_chest_are_not(tmp_path):
    (tmp_path / "r.dat").write_bytes(bytes(range(1, 101)) * 200)
    for name in (
        "MLII",
        "Lead II",
        "lead_aVF",
        "MCL1",
        "MCL",
        "CM5",
        "v4r",
        "vx",
        "ECG 1",
        "ML III",
        "D3",
        "CS12",
    ):
        with pytest.raises(PcgError, match="an ECG"):
            read_audio(header(tmp_path, [name, "ABP"]))
    for name in ("AV", "MV", "PV", "TV", "Phc", "apex", "ch1", "", "PCG lead 1"):
        assert len(read_audio(header(tmp_path, [name]))) == 10_000


@pytest.mark.parametrize("frames", ["", 24 * 3600 * 2000])
def test_a_day_s_record_is_refused_before_it_is_read(tmp_path, monkeypatch, frames):
    with (tmp_path / "r.dat").open("wb") as file:
        file.truncate(24 * 3600 * 2000)
    monkeypatch.delattr(ours, "_read_values")
    with pytest.raises(PcgError, match=r"too long \(86400 s"):
        read_audio(header(tmp_path, ["PCG"], "80", frames))


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("r 1 2000\nr.dat 310", "format 310.*mit2wav"),
        ("r 1 2000\nr.dat 16+900", "empty"),
        ("r/2 1 2000 9\nr1 4\nr2 5", "segments"),
        ("r one", "not a whole WFDB header"),
    ],
)
def test_a_record_that_cannot_be_used_says_why(tmp_path, text, told):
    (tmp_path / "r.dat").write_bytes(bytes(100))
    (tmp_path / "r.hea").write_text(text)
    with pytest.raises(PcgError, match=told):
        read_audio(tmp_path / "r.hea")
