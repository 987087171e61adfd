import pickle
import zipfile

import pytest

from pcgbench.corpora.choices import Choices
from pcgbench.corpora.readers import list_path
from pcgbench.errors import PcgError


def labels(listing):
    return {entry.record: entry.label for entry in listing.entries}


def test_a_full_table(tmp_path, make_files):
    table = """Ward study;;;;;
File name;Label;Population;Patient;Quality;Age
one\\x;Normal;Ward A;P1;good;3
two/x.WAV;abnormal ;ward  a;p1;poor;3

José.wav;-1;Ward A;;1;5
"""
    audio = dict.fromkeys(["one/x.wav", "two/x.wav", "Jose\u0301.flac", "spare.wav"])
    others = {
        "one/x.tsv": "0\t1\t1\n",
        "one/._x.wav": "",
        "README.txt": "Notes, of a kind",
        "~$t.xlsx": "lock",
    }
    listing = list_path(make_files(tmp_path, {"t.csv": table.encode("cp1252"), **audio, **others}))
    assert [(e.record, e.label, e.clean, e.population, e.group) for e in listing.entries] == [
        ("Jose\u0301", -1, True, "Ward A", "record-Jose\u0301"),
        ("one/x", -1, True, "Ward A", "subject-p1"),
        ("two/x", 1, False, "Ward A", "subject-p1"),
    ]
    assert all(
        word in " ".join(listing.notes) for word in ("spare", "README.txt", "macOS", "Age", "Windows-1252")
    )
    loaded = [pickle.loads(pickle.dumps(entry.load))() for entry in listing.entries]
    assert [list(recording.annotations) for recording in loaded] == [[], ["reference"], []]


@pytest.mark.parametrize(
    "table",
    ["a,-1\nb,1\n", "file,label\na,0\nb,1\n", "file\tlabel\nC:\\study\\a.wav\t-1\n/home/me/sub/b.wav\t1\n"],
)
def test_short_tables(tmp_path, make_files, table):
    make_files(tmp_path, {"REFERENCE.csv": table, "a.wav": None, "sub/b.wav": None})
    assert labels(list_path(tmp_path)) == {"a": -1, "b": 1}


@pytest.mark.parametrize(("name", "page"), [("Запись", "cp1251"), ("心音表", "cp932"), ("Dvořák", "cp1250")])
def test_the_files_settle_the_code_page(tmp_path, make_files, name, page):
    make_files(tmp_path, {"t.csv": f"file,label\n{name},1\n".encode(page), f"{name}.wav": None})
    assert labels(list_path(tmp_path)) == {name: 1}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,1,p\ngone,1,p", "row 3: no audio file for 'gone'"),
        ("x,1,p", "row 2: 'x' could be"),
        ("three/x,1,p", "row 2: no audio"),
        ("a,1,p\na.wav,-1,p", "row 3: disagrees with row 2"),
        ("a,1,p\none/x,0,p\ntwo/x,-1,p", r"first in row 3: 0 \(1\). Add --normal -1"),
        ("a,1,p\none/x,1,", "row 3: the population is missing"),
    ],
)
def test_a_faulty_row_is_named(tmp_path, make_files, rows, message):
    audio = dict.fromkeys(["a.wav", "one/x.wav", "two/x.wav"])
    with pytest.raises(PcgError, match=message):
        list_path(make_files(tmp_path, {"t.csv": f"file,label,population\n{rows}\n", **audio}))


def test_tables_that_disagree_need_a_choice(tmp_path, make_files):
    with pytest.raises(PcgError, match="no label table"):
        list_path(make_files(tmp_path, {"a.wav": None}))
    with pytest.raises(PcgError, match=r"row 1 of old\.csv: disagrees with row 1 of new\.csv.*--table"):
        list_path(make_files(tmp_path, {"old.csv": "a,1", "new.csv": "a,-1"}))
    assert labels(list_path(tmp_path, choices=Choices(table="old.csv"))) == {"a": 1}
    assert labels(list_path(tmp_path / "new.csv")) == {"a": -1}


def test_a_silent_recording_is_kept(tmp_path, make_files):
    make_files(tmp_path, {"a.wav": None, "t.csv": "a,1"})
    (tmp_path / "a.wav").write_bytes((tmp_path / "a.wav").read_bytes()[:44] + bytes(12000))
    assert len(list_path(tmp_path).entries[0].load().signal) == 6000


def test_what_a_plain_walk_would_miss_is_listed(tmp_path, make_files):
    files = {"set/a.wav": None, "set/t.csv": "a,1\nb,-1", "outside.csv": "a,1", "far/deep/b.wav": None}
    make_files(tmp_path, files)
    (tmp_path / "set/link").symlink_to(tmp_path / "far")
    assert list_path(tmp_path / "set").elsewhere == (tmp_path / "far",)
    assert list_path(tmp_path / "set/t.csv").elsewhere == (tmp_path / "far", tmp_path / "set")
    assert list_path(tmp_path / "set", choices=Choices(table="../outside.csv")).elsewhere == (
        tmp_path / "far",
        tmp_path / "outside.csv",
    )


@pytest.mark.parametrize("encoding", ["utf-8", "cp866"])
def test_a_zip_whose_names_lack_the_flag_for_utf_8(tmp_path, make_files, encoding):
    class Unflagged(zipfile.ZipInfo):
        def _encodeFilenameFlags(self):
            return self.filename.encode(encoding), self.flag_bits

    with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
        archive.writestr(Unflagged("Запись.wav"), (make_files(tmp_path, {"a.wav": 3}) / "a.wav").read_bytes())
        archive.writestr("labels.csv", "Запись,1")
    if encoding == "utf-8":
        listing = list_path(tmp_path / "set.zip", raw_dir=tmp_path / "raw")
        assert labels(listing) == {"Запись": 1} and "UTF-8" not in str(listing.notes)
    else:
        with pytest.raises(PcgError, match=r"(?s)no audio file.*set\.zip has names that are not UTF-8"):
            list_path(tmp_path / "set.zip", raw_dir=tmp_path / "raw")
