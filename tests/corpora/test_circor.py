import pytest

from pcgbench.corpora.circor import list_circor
from pcgbench.corpora.detect import list_path
from pcgbench.errors import PcgError

TABLE = """Patient ID,Recording locations:,Murmur,Murmur locations,Additional ID
11,AV+MV+MV,Present,MV,nan
12,PV,Unknown,nan,nan
13,Phc,Absent,nan,11.0
"""


@pytest.fixture
def root(tmp_path, make_files):
    files = {f"{name}.wav": None for name in ("11_AV", "11_MV_1", "11_MV_2", "12_PV", "13_Phc")}
    files |= {"11_MV_1.tsv": "0\t0\t28", "11_MV_2.tsv": "0\t1\t0\n1\t1.1\t1\n"}
    make_files(tmp_path / "1.0.3/training_data", files)
    return make_files(tmp_path, {"1.0.3/training_data.csv": TABLE})


def test_labels_follow_the_location_and_groups_the_child(root):
    listing = list_path(root)
    assert [(entry.record, entry.label) for entry in listing.entries] == [
        ("11_MV_1", 1),
        ("11_MV_2", 1),
        ("13_Phc", -1),
    ]
    assert {(entry.population, entry.group) for entry in listing.entries} == {("circor", "circor-11")}
    assert [bool(entry.load().annotations) for entry in listing.entries] == [False, True, False]
    assert "11_MV_1, 13_Phc" in listing.notes[-1]


def test_the_rest_can_be_listed_without_a_label(root):
    assert [entry.label for entry in list_circor(root, include_unlabelled=True).entries] == [0, 1, 1, 0, -1]


def test_a_missing_recording_is_named(root):
    (root / "1.0.3/training_data/11_MV_2.wav").unlink()
    with pytest.raises(PcgError, match="row 2: no audio of patient 11 at MV"):
        list_circor(root)


def test_the_real_corpus(circor_dir):
    entries = list_circor(circor_dir).entries
    assert {entry.label for entry in entries} == {-1, 1}
    assert sum(len(entry.load().annotations) for entry in entries[:20]) >= 18
