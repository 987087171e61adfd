import json

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner

from pcgbench.cli import main
from pcgbench.corpora.simulated.synthesis import simulate_recording

PERFECT = {"score": 100, "sensitivity": 100, "specificity": 100}


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def score(folder, answers, tables, reference="corpus", *flags):
    for name, content in {"answers.txt": answers, **tables}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content)
    return run("score", folder / "answers.txt", folder / reference, *flags)


@pytest.mark.parametrize("form", ["answers", "csv"])
@pytest.mark.parametrize("reference", [".", "labels.csv"])
def test_the_answers_of_predict_are_scored_against_the_same_folder(tmp_path, form, reference):
    corpus, rows = tmp_path / "study", ["file,label"]
    murmurs = {"left/001.wav": 0, "right/001.wav": 1, "left/002.wav": 1, "x.wav": 0, "x.flac": 1, "=y.wav": 0}
    for name, murmur in murmurs.items():
        (corpus / name).parent.mkdir(parents=True, exist_ok=True)
        signal = simulate_recording(np.random.default_rng(0), seconds=6, murmur=0.4 * murmur).signal
        soundfile.write(corpus / name, signal, 2000)
        rows.append(f"{name},{'abnormal' if murmur else 'normal'}")
    (corpus / "labels.csv").write_text("\n".join(rows))
    (tmp_path / "answers").write_text(run("predict", corpus, "--format", form, "--model", "robust").stdout)
    done = run("score", tmp_path / "answers", corpus / reference)
    assert (json.loads(done.stdout), done.stderr) == (PERFECT, "")


def test_validation_copies_do_not_stand_for_their_originals(tmp_path):
    answers = "validation/a1,-1\ntraining-a/a1,1\na2,-1\n"
    tables = {
        "corpus/annotations/updated/training-a/REFERENCE_withSQI.csv": "a1,1,1\na2,-1,1\n",
        "corpus/validation/REFERENCE.csv": "a1,1\n",
    }
    done = score(tmp_path, answers, tables)
    assert json.loads(done.stdout) == PERFECT and "not scored: validation/a1." in done.stderr


@pytest.mark.parametrize(
    "answers", ["left/1,1\nright/1,-1", "C:\\data\\Left\\1.wav,1\n./study/right/1.WAV,-1\nleft/right/2,1"]
)
@pytest.mark.parametrize(
    ("tables", "reference"),
    [
        ({"corpus/left/REFERENCE.csv": "1,1", "corpus/right/REFERENCE.csv": "1,-1"}, "corpus"),
        ({"labels.csv": "file,label\nleft\\1.wav,abnormal\nright/1,normal"}, "labels.csv"),
    ],
)
def test_folders_tell_equal_names_apart(tmp_path, answers, tables, reference):
    assert json.loads(score(tmp_path, answers, tables, reference).stdout) == PERFECT


@pytest.mark.parametrize(
    ("answers", "reference", "told"),
    [
        ("left/a,1\nright/a,-1\nb,-1", "a,1\nb,-1", "left/a, right/a differ"),
        ("a,1", "left/a,1\nright/a,-1", "'a' could be the answer for"),
        ("other/a,1\nb,-1", "left/a,1\nb,-1", "no answer for left/a"),
    ],
)
def test_a_name_that_could_be_another_recording_is_refused(tmp_path, answers, reference, told):
    done = score(tmp_path, answers, {"labels.csv": reference}, "labels.csv")
    assert done.exit_code == 1 and told in done.stderr


@pytest.mark.parametrize("reference", ["a,1\nb,-1", "a,1,1\nb,-1,1\nc,1,0", "a,1\nb,0"])
def test_answers_of_zero_and_one_are_named(tmp_path, reference):
    done = score(tmp_path, "a,1\nb,0\nc,1", {"labels.csv": reference}, "labels.csv")
    assert json.loads(done.stdout)["score"] == 50
    assert "0 was read as unsure" in done.stderr and "the score is then 100.0" in done.stderr
    assert ("0 was read as normal" in done.stderr) == reference.endswith("b,0")


@pytest.mark.parametrize(
    ("headings", "plain"),
    [
        *[(each, True) for each in ("label,pred", "y_true,y_pred", "Class,Predicted class", "label,answer")],
        *[(each, True) for each in ("Ground truth,label", "actual,svm", "Correct answer,Prediction (v2)")],
        *[(each, False) for each in ("label,svm", "answer,prediction", "answer,net", "a,b", "pred_1,pred_2")],
    ],
)
def test_the_truth_beside_the_answers_is_never_graded(tmp_path, headings, plain):
    answers, tables = f"filename,{headings},fold\na,1,-1,0\nb,-1,1,1\n", {"labels.csv": "a,1\nb,-1"}
    done = score(tmp_path, answers, tables, "labels.csv")
    if plain:
        assert json.loads(done.stdout)["score"] == 0 and "were taken from" in done.stderr
    else:
        assert done.exit_code == 1 and "Name it with --answer-column" in done.stderr
    named = score(tmp_path, answers, tables, "labels.csv", "--answer-column", headings.split(",")[1])
    assert (json.loads(named.stdout)["score"], named.stderr) == (0, "")


@pytest.mark.parametrize(
    ("headings", "flags"), [("truth,label", ()), ("x,y", ("--label-column", "x", "--answer-column", "y"))]
)
def test_one_table_may_be_both_the_answers_and_the_reference(tmp_path, headings, flags):
    done = score(tmp_path, f"file,{headings}\na,1,-1\nb,-1,-1\n", {}, "answers.txt", *flags)
    assert json.loads(done.stdout) == {"score": 50, "sensitivity": 0, "specificity": 100}


def test_a_faultless_label_beside_probabilities_is_doubted(tmp_path):
    done = score(tmp_path, "file,label,score\na,1,0.2\nb,-1,0.9\n", {"labels.csv": "a,1\nb,-1"}, "labels.csv")
    assert "Check that it is not the truth" in done.stderr


@pytest.fixture
def challenge(tmp_path):
    """Three patients, of whom the one with an unknown murmur is answered wrongly."""
    for folder in ("outputs", "data"):
        (tmp_path / folder).mkdir()
    for patient, (murmur, row) in enumerate(
        {"Present": "1,0,0", "Unknown": "0,0,1", "Absent": "0,0,1"}.items()
    ):
        (tmp_path / f"data/{patient}.txt").write_text(
            f"{patient} 0 4000\n#Murmur: {murmur}\n#Outcome: Normal\n"
        )
        text = f"#{patient}\nPresent,Unknown,Absent,Abnormal,Normal\n{row},0,1\n0.2,0.5,0.3,0,1\n"
        (tmp_path / f"outputs/{patient}.csv").write_text(text)
    (tmp_path / "table.csv").write_text("Patient ID,Murmur\n0,Present\n1,Unknown\n2,Absent\n")
    return lambda reference="data": run("score", tmp_path / "outputs", tmp_path / reference)


@pytest.mark.parametrize("reference", ["data", ".", "table.csv"])
def test_the_output_files_of_the_2022_challenge_get_its_weighted_accuracy(challenge, reference):
    done = challenge(reference)
    assert json.loads(done.stdout) == {"weighted_accuracy": pytest.approx(100 * 6 / 9), "patients": 3}
    assert not done.stderr


def test_an_output_file_that_is_undecided_missing_or_faulty_is_named(challenge, tmp_path):
    (tmp_path / "outputs/2.csv").write_text("#2\nabsent, unknown, present\nTrue, True, False\n")
    done = challenge()
    assert json.loads(done.stdout)["weighted_accuracy"] == pytest.approx(100 * 5 / 9)
    assert "takes for Present (1): 2." in done.stderr
    (tmp_path / "outputs/2.csv").write_text("#2\nPresent,Unknown,Absent\n0.1,0.2,0.7\n")
    (tmp_path / "outputs/1.csv").unlink()
    assert "1.csv: is missing" in (told := challenge().stderr) and "2.csv, row 3: is not 0 or 1" in told
