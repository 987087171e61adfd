"""Users' corpora in the shapes that public ones have."""

import shutil

import openpyxl
import pytest

from pcgbench.corpora.readers import list_source
from pcgbench.corpora.store import Corpus, write_corpus
from pcgbench.errors import PcgError

PATIENTS = """patient_id,AS,N,recording_1,recording_2,recording_3
p1,1,0,MD_1_sit,MD_1_sup,
p2,0,1,N_2_sit,nan,N_2_sup
"""
AUDIO = dict.fromkeys(f"train/{name}.wav" for name in ("MD_1_sit", "MD_1_sup", "N_2_sit", "N_2_sup"))


def listed(folder, **keys):
    return list_source({"source": str(folder), **keys}, raw_dir=folder.parent / "raw")


def labels(folder, **keys):
    return {entry.record: entry.label for entry in listed(folder, **keys).entries}


def refusal(folder, **keys):
    with pytest.raises(PcgError) as caught:
        listed(folder, **keys)
    return str(caught.value)


@pytest.mark.parametrize(
    "names",
    [
        ("Normal/a", "abnormal/b"),
        ("data/normal/p1/a", "data/abnormal/AS/b"),
        ("train/normal/a", "val/abnormal/b"),
        ("normal/test/a", "abnormal/train/b"),
        ("ward/normal/a", "clinic/abnormal/b"),
    ],
)
def test_a_folder_per_class(tmp_path, make_files, names):
    listing = listed(make_files(tmp_path, {f"{name}.wav": None for name in (*names, "loose")}))
    assert [(entry.record, entry.label) for entry in listing.entries] == [("a", -1), ("b", 1)]
    assert "Left out: audio outside the class folders (1): loose." in listing.notes


def test_other_words_are_counted_and_need_a_flag(tmp_path, make_files):
    folder = make_files(
        tmp_path / "set", dict.fromkeys(["N/a.wav", "MR/b.wav", "MR/c.wav", "AS/d.wav", "noise/e.wav"])
    )
    assert "MR (2), AS (1), N (1), noise (1). Add --normal N " in refusal(folder)
    assert "never 'Healthy', but MR (2)" in refusal(folder, normal=["N", "Healthy"])
    listing = listed(folder, normal="n", leave_out=["noise"])
    assert [(e.label, e.facts["class"]) for e in listing.entries] == [
        (-1, "N"),
        (1, "MR"),
        (1, "MR"),
        (1, "AS"),
    ]
    assert listing.notes[1:3] == [
        "Abnormal, by the class folder: MR (2), AS (1).",
        "Left out as asked: noise (1).",
    ]
    assert listing.meaning == "anything but N in the class folder"
    archive = tmp_path / shutil.make_archive(tmp_path / "My set-2", "zip", folder)
    assert labels(archive, normal="N") == labels(folder, normal="N")
    assert listed(archive, normal="N").name == "My_set_2"


def test_a_row_per_patient(tmp_path, make_files):
    make_files(tmp_path, {"train.csv": PATIENTS, "ages.csv": "patient_id,Age\np1,3\np2,4\n", **AUDIO})
    message = refusal(tmp_path)
    assert "--file-column 'recording_*'" in message and "N (0, 1)" in message and "label_column:" in message
    entries = listed(tmp_path, label_column="n", file_column="recording_*", normal=[1]).entries
    assert [(entry.label, entry.subject) for entry in entries] == [(1, "p1")] * 2 + [(-1, "p2")] * 2


def test_a_row_of_several_files_is_one_subject_even_if_unnamed(tmp_path, make_files):
    make_files(tmp_path, {"t.csv": PATIENTS.replace("patient_id,AS", "id,label"), **AUDIO})
    assert "'id' names no audio file. Add --file-column 'recording_*'" in refusal(tmp_path)
    groups = [entry.group for entry in listed(tmp_path, file_column="recording_?").entries]
    assert groups[0] == groups[1] != groups[2] == groups[3]


def test_headings_that_differ_in_brackets_are_told_apart(tmp_path, make_files):
    table = "file,Murmur (AV),Murmur [MV]\na,yes,no\nb,no,yes\n"
    make_files(tmp_path, {"t.csv": table, "a.wav": None, "b.wav": None})
    assert labels(tmp_path, label_column="Murmur [MV]", normal="no") == {"a": -1, "b": 1}
    assert "several columns fit" in refusal(tmp_path, label_column="Murmur", normal="no")
    assert "Put it in quotes" in refusal(tmp_path, label_column="Murmur [MV]", normal=False)


def test_one_kind_of_problem_does_not_hide_another(tmp_path, make_files):
    rows = [f"gone{number},{'MR' if number % 2 else 'Normal'}" for number in range(485)]
    table = "\n".join(["file,label", "MD_1_sup_Tri,MR", *rows, "a,Normal", "a,abnormal", "b,"])
    make_files(
        tmp_path, {"t.csv": table, **dict.fromkeys(["a.wav", "b.wav", "MD_1_sup_Tri6_06.wav", "MD_2.wav"])}
    )
    message = refusal(tmp_path)
    for part in (
        "MR (243)",
        "--normal Normal",
        "486 of one kind",
        "--skip-missing",
        "disagrees",
        "--leave-out ''",
    ):
        assert message.count(part) == 1
    assert "the nearest unmatched file is 'MD_1_sup_Tri6_06.wav'" in message and message.count("\n") < 14
    (tmp_path / "t.csv").write_text(table.replace("a,abnormal", ""))
    listing = listed(tmp_path, normal="Normal", leave_out="", skip_missing=True)
    assert [entry.record for entry in listing.entries] == ["a"]
    assert any("without audio (486)" in note for note in listing.notes) and max(map(len, listing.notes)) < 150


def test_a_legend_that_calls_1_normal_needs_the_flag(tmp_path, make_files):
    make_files(tmp_path, {"t.csv": "file,class (1 = normal)\na,1\nb,0\n", "a.wav": None, "b.wav": None})
    assert "Add --normal 1" in refusal(tmp_path)
    assert labels(tmp_path, normal=1) == {"a": -1, "b": 1}


def test_words_in_an_unknown_code_page_are_not_guessed(tmp_path, make_files):
    make_files(tmp_path, {"t.csv": "file,label\na,Шум\n".encode("cp1251"), "a.wav": None})
    assert "save it as CSV UTF-8" in refusal(tmp_path, leave_out="Шум")


def test_a_table_without_a_header_may_have_other_words(tmp_path, make_files):
    make_files(tmp_path, {"t.csv": "a,MR\nb,AS\nc,N\n", **dict.fromkeys(["a.wav", "b.wav", "c.wav"])})
    assert labels(tmp_path, normal="N") == {"a": 1, "b": 1, "c": -1}


def test_folders_beside_an_unread_table_are_not_taken_for_classes(tmp_path, make_files):
    make_files(tmp_path, {"t.csv": "file,Type\na,MR\nb,N\n", "0/a.wav": None, "1/b.wav": None})
    assert "add --label-column NAME" in refusal(tmp_path)


@pytest.mark.parametrize(("normal_s", "warned"), [(3, True), (1, False)])
def test_short_recordings_in_one_class_are_warned_of(tmp_path, make_files, normal_s, warned):
    files = {"normal/a.wav": normal_s, "normal/b.wav": 3, "abnormal/c.wav": 1, "abnormal/d.wav": 3}
    (note,) = (note for note in listed(make_files(tmp_path, files)).notes if "too short" in note)
    assert note.startswith("Warning") == ("50.0% of the abnormal class and 0.0%" in note) == warned


def test_a_cut_recording_is_read_and_noted(tmp_path, make_files):
    folder = make_files(tmp_path / "set", {"normal/a.wav": 8, "abnormal/b.wav": None})
    (folder / "normal/a.wav").write_bytes((folder / "normal/a.wav").read_bytes()[: 44 + 12000])
    write_corpus(listed(folder), tmp_path)
    corpus = Corpus(tmp_path)
    assert corpus.records["samples"].tolist() == [6000, 6000]
    note = corpus.about["notes"][-1]
    assert note.startswith("Read with a warning (1): a (") and str(tmp_path) not in note


@pytest.mark.parametrize(
    "tables",
    [
        {"labels_train.csv": "file,label\n1,normal\n2,abnormal", "labels_test.csv": "name;class\n1.wav;1"},
        {
            "train/REFERENCE.csv": "1,-1\n2,1",
            "test/REFERENCE.csv": "1,1",
            "sample_submission.csv": "test/1,-1",
        },
        {"lists/a.csv": "train/1,0\ntrain/2,1", "lists/all.csv": "train/2,1\ntest/1,1"},
        {},
    ],
)
def test_a_table_or_sheet_per_split_is_pooled(tmp_path, make_files, tables):
    make_files(tmp_path, tables | dict.fromkeys(["train/1.wav", "train/2.wav", "test/1.wav"]))
    if not tables:
        book = openpyxl.Workbook()
        for title, rows in {"Train": [[1, "normal"], [2, "abnormal"]], "Test set": [[1, "abnormal"]]}.items():
            for row in [["File", "Label"], *rows]:
                (book[title] if title in book else book.create_sheet(title)).append(row)
        book.save(tmp_path / "labels.xlsx")
    assert labels(tmp_path) == {"train/1": -1, "2": 1, "test/1": 1}
    assert any(
        note.startswith("Tables that were pooled") and "(2)" in note for note in listed(tmp_path).notes
    )


def test_a_subset_does_not_borrow_another_s_file_and_tables_can_be_chosen(tmp_path, make_files):
    tables = {"a/t.csv": "1,1\n2,1", "b/t.csv": "1,-1", "b/u.csv": "2,-1"}
    make_files(tmp_path, tables | dict.fromkeys(["a/1.wav", "b/1.wav", "b/2.wav"]))
    assert "row 2 of a/t.csv: no audio file for '2'" in refusal(tmp_path)
    assert labels(tmp_path, table="b/*.csv") == {"b/1": -1, "2": -1}


@pytest.mark.parametrize("heading", ["Patient ID", "ID", "Name,Subject"])
@pytest.mark.parametrize(
    "names",
    [
        ("1_AV", "1 MV", "10_1", "100_1"),
        ("rec_1_AV", "rec_1", "rec_10-1", "rec_100_1"),
        ("1/10_a", "1/visit/2", "10/1_a", "100/1_a"),
        ("train/Patient 1/a", "train/Patient 1/b", "test/Patient 10/a", "test/Patient 100/a"),
    ],
)
def test_a_patient_s_row_labels_the_files_named_or_filed_by_patient(tmp_path, make_files, heading, names):
    extra = "Jo," * heading.count(",")
    table = f"{heading},Diagnosis\n{extra}1,normal\n{extra}10,abnormal\n"
    listing = listed(make_files(tmp_path, {"t.csv": table, **{f"{name}.wav": None for name in names}}))
    found = {e.file.relative_to(tmp_path).as_posix()[:-4]: (e.label, e.group) for e in listing.entries}
    assert found == dict(zip(names, [(-1, "subject-1"), (-1, "subject-1"), (1, "subject-10")], strict=False))
    assert any("without a row in the table (1)" in note for note in listing.notes)


def test_a_table_of_patients_gives_way_to_labels_by_recording(tmp_path, make_files):
    table = "Patient,Diagnosis\np1,abnormal\np2,normal\n"
    make_files(tmp_path, {"patients.csv": table, "x/p1_a.wav": None, "y/p1_b.wav": None})
    assert "row 3: no audio file for 'p2'" in refusal(tmp_path)
    (tmp_path / "x").rename(tmp_path / "normal")
    assert labels(tmp_path, normal="normal") == {"p1_a": -1, "p1_b": 1}
    make_files(tmp_path, {"files.csv": "p1_a,1\np1_b,-1"})
    assert labels(tmp_path) == {"p1_a": 1, "p1_b": -1}
