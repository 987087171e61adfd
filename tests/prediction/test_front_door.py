"""Arrays, findings, subjects and warnings, from Python and from the commands."""

import csv
import io
import json
import re
from dataclasses import replace

import numpy as np
import pytest
import soundfile
import soxr
from click.testing import CliRunner

import pcgbench
from pcgbench.cli import main
from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.prediction.api import segment
from pcgbench.prediction.model import Analysis, Model
from pcgbench.prediction.model_file import load_model, save_model


def heart(seed=0, **options):
    return simulate_recording(np.random.default_rng(seed), **{"seconds": 6} | options).signal


def write(path, signal, rate_hz=2000):
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, signal, rate_hz)
    return path


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


PCM = np.round(16_000 * soxr.resample(heart(murmur=0.06), 2000, 4000)).astype(np.int16)


@pytest.mark.parametrize(
    "samples",
    [PCM, PCM.tolist(), PCM / 32768, PCM[:, None], [PCM, PCM], np.column_stack([0 * PCM, PCM])],
    ids=["int16", "list", "floats", "column", "channels first", "channels last"],
)
def test_samples_give_what_their_file_gives(tmp_path, samples):
    path = write(tmp_path / "a.wav", PCM, 4000)
    assert pcgbench.predict(samples, rate_hz=4000) == pcgbench.predict(path=path)
    np.testing.assert_array_equal(segment(samples, rate_hz=4000).bounds_s, segment(path).bounds_s)


@pytest.mark.parametrize(
    ("samples", "rate_hz", "told"),
    [
        (PCM, None, "rate is missing.*rate_hz"),
        (PCM, "4000", "as a number"),
        (PCM, 4, "4 Hz"),
        (PCM, float("nan"), "nan Hz"),
        (np.append(PCM, np.nan), 4000, "1 of 24001 are NaN"),
        ([], 4000, "empty"),
        ((PCM, 4000), None, "not an array"),
        (PCM + 0j, 4000, "complex"),
        (None, 4000, "NoneType"),
        (np.zeros((2, 2, 9000)), 4000, "one recording at a time"),
        ("a.wav", 4000, "Leave out rate_hz"),
    ],
)
def test_faulty_samples_are_refused_with_the_remedy(samples, rate_hz, told):
    with pytest.raises(pcgbench.PcgError, match=told):
        pcgbench.predict(samples, rate_hz=rate_hz)


@pytest.mark.parametrize(
    ("samples", "model", "reason"),
    [
        (np.zeros(9000), None, "silent: check the microphone and record again"),
        (heart()[:900], None, "too short: record 10 s or more"),
        (heart(heart_rate_bpm=130)[:3900], "robust", "too short"),
        (np.zeros(9000), "robust", "silent"),
        (np.random.default_rng(0).normal(size=9000), "robust", "no heartbeat found"),
    ],
)
def test_a_reason_says_what_to_do_and_robust_keeps_its_released_words(samples, model, reason):
    assert pcgbench.predict(samples, rate_hz=2000, model=model).reason == reason


def test_findings_and_remarks_follow_the_released_columns_even_for_a_short_clip(tmp_path, monkeypatch):
    findings, remarks = {"systolic": 0.91234, "diastolic": 0.2}, ("uneven rhythm", "slow")
    analysis = Analysis(segment(heart(), rate_hz=2000), 1, "", 0.9, None, findings, remarks)
    monkeypatch.setattr(Model, "analyse", lambda *_: analysis)
    monkeypatch.setattr("pcgbench.prediction.takes.fault_of", lambda *_: "")
    path = write(tmp_path / "a.wav", heart()[:2000])
    shown = {
        form: run("predict", path, "--format", form).stdout for form in ("table", "csv", "json", "answers")
    }
    released = ["record", "label", "probability", "heart_rate_bpm", "reason", "file", "format"]
    added = {"systolic_murmur": 0.9123, "diastolic_murmur": 0.2, "remarks": list(remarks)}
    added["heard_s"] = "0.0-1.0"
    header, row = csv.reader(io.StringIO(shown["csv"]))
    assert (header, row[7:]) == ([*released, *added], ["0.9123", "0.2", "uneven rhythm; slow", "0.0-1.0"])
    assert list(json.loads(shown["json"])[0].items())[7:] == list(added.items())
    assert re.search(r"0.9123 +0.2 +uneven rhythm; slow +0.0-1.0\n", shown["table"])
    assert shown["answers"] == "a,1\n"
    assert list(vars(pcgbench.predict(path)).values())[4:] == [0.9123, 0.2, remarks, ((0, 1),)]


def test_a_folder_gets_one_verdict_and_names_what_decided_it(tmp_path):
    normal, murmur, silence = heart(), heart(murmur=0.4), np.zeros(6000)
    sites = {"ann/av": normal, "ann/mv": murmur, "ann/pv": normal, "bo/av": normal, "bo/mv": normal}
    sites |= {"bo/pv": silence, "bo/later/av": normal, "bo/later/mv": silence}
    for name, signal in sites.items():
        write(tmp_path / f"{name}.wav", signal)
    command = "predict", tmp_path, "--per-subject", "--model", "robust", "--format"
    expected = [("ann", "abnormal", "mv", 3), ("bo", "normal", "av", 3), ("bo/later", "unsure", "mv", 2)]
    rows = json.loads(run(*command, "json").stdout)
    assert [(row["subject"], row["label"], row["record"], row["recordings"]) for row in rows] == expected
    assert rows[0]["file"] == str(tmp_path / "ann/mv.wav") and rows[2]["reason"].startswith("silent")
    assert run(*command, "answers").stdout == "ann,1\nbo,-1\nbo/later,0\n"
    assert run("predict", tmp_path / "ann", "--per-subject").stdout.split("\n")[1].split()[0] == "ann"


def test_the_2022_challenges_folder_gives_a_row_and_a_file_per_patient(tmp_path):
    patients = {"101": (heart(), heart(murmur=0.4)), "102": (heart(), heart()), "103": (np.zeros(6000),) * 2}
    for patient, signals in patients.items():
        lines = [f"{patient} 2 2000"]
        for site, signal in zip(("AV", "MV"), signals, strict=True):
            name = write(tmp_path / f"data/{patient}_{site}.wav", signal).stem
            lines.append(f"{site} {name}.hea {name}.wav {name}.tsv")
        lines += [f"#Murmur: {'Present' if patient == '101' else 'Absent'}", "#Outcome: Normal"]
        (tmp_path / f"data/{patient}.txt").write_text("\n".join(lines))
    command = "predict", tmp_path / "data", "--format"
    assert run(*command, "answers", "--per-subject").stdout == "101,1\n102,-1\n103,0\n"
    assert run(*command, "challenge2022").exit_code == 2
    assert run(*command, "challenge2022", "--out", tmp_path / "out").exit_code == 0
    for patient, answer in {"101": "1,0,0,1,0", "102": "0,0,1,0,1", "103": "0,1,0,1,0"}.items():
        *lines, last = (tmp_path / f"out/{patient}.csv").read_text().splitlines()
        assert lines == [f"#{patient}", "Present,Unknown,Absent,Abnormal,Normal", answer]
        chances = np.array(last.split(","), float)
        assert chances.sum() == pytest.approx(2, abs=1e-3) and ",".join(f"{p:.0f}" for p in chances) == answer
    scored = json.loads(run("score", tmp_path / "out", tmp_path / "data").stdout)
    assert scored["weighted_accuracy"] == pytest.approx(100 * 6 / 7, abs=0.1)
    (tmp_path / "out/101.csv").write_text("mine")
    assert "not replaced" in run(*command, "challenge2022", "--out", tmp_path / "out").stderr


def test_the_table_stays_aligned_and_gives_each_remedy_once(tmp_path):
    for name, signal in {"a": heart(), "b": np.zeros(6000), "c": np.zeros(6000)}.items():
        write(tmp_path / f"{name}.wav", signal)
    header, a, b, _, *below = run("predict", tmp_path).stdout.splitlines()
    assert header.index("heard_s") == a.index("0.0-6.0") == len(b) - 1
    assert below == ["", "silent: check the microphone and record again"]


def test_the_page_opens_on_the_verdicts_most_urgent_first(tmp_path):
    for name, signal in {
        "a": heart(seconds=4),
        "b": np.zeros(6000),
        "c": heart(seconds=4, murmur=0.4),
    }.items():
        write(tmp_path / f"{name}.wav", signal)
    (tmp_path / "notes.mat").write_text("")
    done = run("inspect", tmp_path, "--out", tmp_path / "page.html", "--model", "robust")
    top = (tmp_path / "page.html").read_text(encoding="utf-8").partition("<section")[0]
    rows = re.findall(r'--by0:(\d).*?#r\d">(\w)<.*?label (\w+)', top)
    assert rows == [("3", "c", "abnormal"), ("2", "b", "unsure"), ("1", "a", "normal")]
    assert done.exit_code == 0 and all("passed over 1 file" in text for text in (top, done.stderr))


def test_every_road_warns_of_a_model_of_simulated_hearts(tmp_path):
    model, path, told = (
        tmp_path / "mine.zip",
        write(tmp_path / "a.wav", np.zeros(6000)),
        "simulated recordings",
    )
    save_model(replace(load_model("robust"), about={"simulated": True}), model)
    with pytest.warns(UserWarning, match=told):
        pcgbench.predict(path, model=model)
    assert told in run("predict", path, "--model", model).stderr
    assert told in run("inspect", path, "--model", model, "--out", tmp_path / "page.html").stderr
    assert told in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_the_channel_is_told_and_can_be_chosen(tmp_path):
    room = np.random.default_rng(0).normal(0, 0.2, 12_000)
    path = write(tmp_path / "a.wav", np.column_stack([room, heart(murmur=0.4)]))
    done = run("predict", path, "--format", "answers")
    assert done.stdout == "a,1\n" and "Used channel 2" in done.stderr
    done = run("predict", path, "--format", "answers", "--channel", 1)
    assert (done.stdout, done.stderr) == ("a,0\n", "")
    with pytest.warns(UserWarning, match="Used channel 2"):
        assert pcgbench.predict(path).label == "abnormal"


@pytest.mark.parametrize(("rate_bpm", "warned"), [(80, False), (134, True)])
def test_springer_warns_of_a_rate_that_it_cannot_follow(tmp_path, rate_bpm, warned):
    path = write(tmp_path / "a.wav", heart(heart_rate_bpm=rate_bpm))
    done = run("segment", path, "--out", tmp_path / "out", "--segmenter", "springer")
    assert bool(re.search(r"about 13\d bpm, outside the 30 to 120", done.stderr)) == warned
