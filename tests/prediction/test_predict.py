import base64
import csv
import io
import json
import re
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import soundfile
import soxr
from click.testing import CliRunner

import pcgbench
from pcgbench.cli import main
from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.prediction.model_file import SHIPPED, SHIPPED_MODELS

TIME_S = np.arange(80_000) / 8000


def heart(seed=0, **options):
    return simulate_recording(np.random.default_rng(seed), **{"seconds": 12} | options).signal


def write(path, signal, rate=2000, **options):
    path.parent.mkdir(exist_ok=True)
    soundfile.write(path, signal, rate, **options)
    return path


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize("rate_bpm", [55, 80, 130])
@pytest.mark.parametrize(("murmur", "label"), [(0, "normal"), (0.35, "abnormal")])
@pytest.mark.parametrize("model", SHIPPED_MODELS)
def test_a_shipped_model_hears_a_murmur_and_counts_the_rate(tmp_path, model, rate_bpm, murmur, label):
    path = write(tmp_path / "a.wav", heart(heart_rate_bpm=rate_bpm, murmur=murmur))
    prediction = pcgbench.predict(path, model=model)
    assert (prediction.label, prediction.reason) == (label, "")
    assert prediction.heart_rate_bpm == pytest.approx(rate_bpm, rel=0.05)


@pytest.mark.parametrize("murmur", [0, 0.06])
def test_gain_polarity_offset_rate_and_container_do_not_matter(tmp_path, murmur):
    signal = heart(murmur=murmur)
    expected = pcgbench.predict(write(tmp_path / "a.wav", signal))
    for path in (
        write(tmp_path / "b.flac", -0.2 * signal + 0.3, subtype="PCM_24"),
        write(tmp_path / "c.WAV", soxr.resample(signal, 2000, 44100), 44100),
        write(tmp_path / "d.wav", np.column_stack([signal, -signal])),
    ):
        prediction = pcgbench.predict(path)
        assert prediction.label == expected.label
        assert prediction.probability == pytest.approx(expected.probability, abs=0.03)


def melody():
    pitch_hz = 220 * 2 ** (np.array([0, 4, 7, 12, 9, 5, 2, 7])[(TIME_S / 0.4).astype(int) % 8] / 12)
    return (
        sum(np.sin(2 * np.pi * k * pitch_hz * TIME_S) / k for k in (1, 2, 3))
        * np.exp(-(TIME_S % 0.4) / 0.15)
        / 3
    )


SOUNDS = {
    "silence": 0 * TIME_S,
    "white noise": np.random.default_rng(0).normal(0, 0.1, len(TIME_S)),
    "hum": 0.3 * np.sin(2 * np.pi * 50 * TIME_S) + 0.1 * np.sin(2 * np.pi * 150 * TIME_S),
    "music": melody(),
}


@pytest.mark.parametrize("sound", SOUNDS)
def test_what_is_no_heart_is_unsure_with_a_reason(tmp_path, sound):
    prediction = pcgbench.predict(write(tmp_path / "a.wav", SOUNDS[sound], 8000))
    assert prediction.label == "unsure"
    assert prediction.reason


@pytest.fixture
def folder(tmp_path):
    write(tmp_path / "one/beat.wav", heart())
    write(tmp_path / "two/beat.wav", heart(murmur=0.4))
    write(tmp_path / "=1+1 <img src=x> é.wav", heart(1))
    write(tmp_path / "short.wav", heart()[:1000])
    (tmp_path / "text.wav").write_text("not audio")
    (tmp_path / "._beat.wav").write_bytes(b"\0\5\26\7")
    return tmp_path


def test_a_bad_file_is_listed_and_the_batch_goes_on(folder):
    done = run("predict", folder, "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(done.stdout)))
    assert done.exit_code == 1
    assert [(row["record"], row["label"], row["reason"].partition(":")[0]) for row in rows] == [
        ("'=1+1 <img src=x> é", "normal", ""),
        ("short", "unsure", "too short"),
        ("text", "unsure", "unreadable"),
        ("beat", "normal", ""),
        ("beat", "abnormal", ""),
    ]
    assert all(name in done.stderr for name in ("text.wav", "short.wav", "._beat.wav"))


def test_equal_names_stay_apart(folder):
    paths = folder / "one", folder / "two"
    assert run("predict", *paths, "--format", "answers").stdout == "one/beat,-1\ntwo/beat,1\n"
    assert [row["file"] for row in json.loads(run("predict", *paths, "--format", "json").stdout)] == [
        str(path / "beat.wav") for path in paths
    ]
    assert run("segment", *paths, "--out", folder / "out", "--segmenter", "springer").exit_code == 0
    for name in ("one", "two"):
        spans = np.loadtxt(folder / f"out/{name}/beat.tsv")
        assert (spans[0, 0], spans[-1, 1]) == (0, 12)
        np.testing.assert_array_equal(spans[1:, 0], spans[:-1, 1])


def test_segment_does_not_replace_annotations(folder):
    (folder / "one/beat.tsv").write_text("0\t12\t0\n")
    done = run("segment", folder / "one", "--out", folder / "one")
    assert done.exit_code == 1 and "beat.tsv" in done.stderr
    assert (folder / "one/beat.tsv").read_text() == "0\t12\t0\n"


def test_the_page_stands_alone_keeps_names_as_text_and_has_playable_audio(folder):
    assert run("inspect", folder, "--out", folder / "page.html").exit_code == 1
    page = (folder / "page.html").read_text(encoding="utf-8")
    assert "&lt;img src=x&gt; é" in page and "<img src=x>" not in page
    assert "text.wav" in page and page.count('class="strip"') == page.count("heard at 0.0-12.0 s") == 3
    assert all(link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="([^"]*)"', page))
    sounds = [
        soundfile.info(io.BytesIO(base64.b64decode(data))) for data in re.findall(r'wav;base64,([^"]*)', page)
    ]
    assert [(sound.samplerate, sound.duration) for sound in sounds] == [(8000, 12)] * 3


def altered(path, change, name="murmur"):
    with zipfile.ZipFile(SHIPPED_MODELS[name]) as source, zipfile.ZipFile(path, "w") as target:
        document = json.loads(source.read("model.json"))
        change(document)
        target.writestr("model.json", json.dumps(document))
        target.writestr("segmenter.npz", source.read("segmenter.npz"))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: None, "no such model"),
        (lambda path: path.write_bytes(SHIPPED.read_bytes()[:-5000]), "damaged"),
        (lambda path: altered(path, lambda d: d.update(format=99)), "newer pcgbench"),
        (lambda path: altered(path, lambda d: d["checks"][0].update(name="mine")), "no check called"),
        (lambda path: altered(path, lambda d: d["classifier"]["inner"]["exit"].pop()), "damaged"),
        (lambda path: altered(path, lambda d: d["columns"].pop()), "damaged"),
        (lambda path: altered(path, lambda d: d["gate"]["scorer"]["left"].reverse(), "robust"), "loop"),
        (lambda path: altered(path, lambda d: d["blocks"]["cycle_map"].update(module="mine")), "workspace"),
    ],
)
def test_a_damaged_or_newer_model_is_refused_by_name(tmp_path, spoil, cause):
    spoil(tmp_path / "mine.zip")
    with pytest.raises(pcgbench.PcgError, match=rf"mine\.zip.*{cause}"):
        pcgbench.predict(write(tmp_path / "a.wav", heart()), model=tmp_path / "mine.zip")


@pytest.mark.parametrize("part", ["load_segmenter", "make_block", "tempfile.TemporaryDirectory"])
def test_a_fault_of_the_machine_is_not_laid_to_the_model(monkeypatch, part):
    def fail(*_):
        raise RuntimeError("cannot cache function")

    with monkeypatch.context() as patch, pytest.raises(RuntimeError, match="cannot cache"):
        patch.setattr(f"pcgbench.prediction.model_file.{part}", fail)
        pcgbench.predict(heart(), rate_hz=2000, model=SHIPPED)


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [("--help", {"numpy", "hydra"}), ("predict", {"sklearn", "torch", "pandas", "matplotlib", "mlflow"})],
)
def test_commands_import_only_what_they_need(tmp_path, command, unwanted):
    arguments = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "pcgbench",
        command,
        write(tmp_path / "a.wav", heart()),
    ]
    log = subprocess.run(arguments, capture_output=True, text=True, check=True).stderr
    modules = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "click" in modules and not modules & unwanted
