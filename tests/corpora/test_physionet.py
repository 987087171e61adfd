import pickle
from collections import Counter

import numpy as np
import pytest
from scipy.io import savemat

from pcgbench.corpora.public.physionet import list_physionet
from pcgbench.corpora.public.physionet_states import read_mat_states
from pcgbench.corpora.readers import list_path
from pcgbench.errors import PcgError


def rows(listing):
    return [(entry.record, entry.label, entry.clean, entry.group) for entry in listing.entries]


def test_records_and_groups(miniature):
    listing = list_path(miniature)
    assert rows(listing)[:2] == [("a0001", 1, True, "a-C4"), ("a0002", -1, False, "a-C4")]
    assert [entry.group for entry in listing.entries[2:]] == [
        *("b-7", "b-8", "c-c0001", "c-c0002", "d-d0001", "d-d0002"),
        *("e-abnormal-3", "e-normal-3", "f-f0001", "f-f0002"),
    ]
    assert "withdrew" in listing.notes[0] and "validation" in listing.notes[1]


def test_subjects_are_named_only_where_they_are_known(miniature):
    assert [entry.subject for entry in list_path(miniature).entries if entry.subject] == [
        "b-7",
        "b-8",
        "c-c0001",
        "c-c0002",
    ]


def test_one_database_is_read_from_its_table_with_signal_quality(miniature):
    next(miniature.glob("annotations/updated/training-a/*")).rename(
        miniature / "training-a/REFERENCE-SQI.csv"
    )
    assert [row[:3] for row in rows(list_path(miniature / "training-a"))] == [
        ("a0001", 1, True),
        ("a0002", -1, False),
    ]


def test_states_are_sorted_and_cover_the_recording(miniature):
    recording = pickle.loads(pickle.dumps(list_physionet(miniature).entries[0].load))()
    assert set(recording.annotations) == {"reference", "springer_matlab"}
    states = recording.annotations["reference"]
    assert states.bounds_s.tolist() == [0, 0.2, 0.3, 0.6, 1, 2.05, 3]
    assert states.states.tolist() == [4, 1, 2, 3, 0, 1]


@pytest.mark.parametrize("compressed", [False, True])
def test_states_are_read_whatever_type_holds_their_onsets(tmp_path, compressed):
    onsets = [np.uint8(1), np.uint16(513), np.int32(65_537), 70_001.0, np.int64(80_001)]
    nested = np.empty((1, 1), dtype=object)
    nested[0, 0] = "diastole"
    cells = np.empty((5, 2), dtype=object)
    for row, name in enumerate(["S1", "systole", "S2", nested, "(N"]):
        cells[row, 0], cells[row, 1] = onsets[row], name
    savemat(tmp_path / "x.mat", {"state_ans": cells}, do_compression=compressed)
    states = read_mat_states(tmp_path / "x.mat", 50)
    assert states.bounds_s.tolist() == [0, 0.256, 32.768, 35, 40, 50]
    assert states.states.tolist() == [1, 2, 3, 4, 0]


def test_another_mirror_gives_the_same_listing(miniature):
    expected = rows(list_physionet(miniature))
    appendix = miniature / "annotations/Online Appendix_training set.csv"
    appendix.rename(appendix.with_name("Online_Appendix_training_set.csv"))
    for table in list(miniature.glob("annotations/updated/*/*.csv")):
        table.rename(miniature / table.parent.name / "REFERENCE-SQI.csv")
    with (miniature / "training-e/REFERENCE-SQI.csv").open("a") as table:
        table.write("e0003,-1,0\n")
    assert rows(list_physionet(miniature)) == expected


def test_all_faults_of_the_join_are_named_together(miniature, make_files):
    (miniature / "training-b/b0002.wav").unlink()
    next(miniature.rglob("d0001_StateAns.mat")).unlink()
    make_files(miniature, {"training-e/e0009.wav": None})
    with pytest.raises(PcgError, match=r"(?s)no audio for b0002.*no label for e0009.*d0001_StateAns\.mat"):
        list_physionet(miniature)


@pytest.mark.parametrize("name", ["a0001.wav", "a0001_StateAns.mat"])
def test_a_damaged_file_is_named(miniature, name):
    path = next(path for path in miniature.rglob(name) if "validation" not in path.parts)
    data = path.read_bytes()
    path.write_bytes(data[:200] + bytes(len(data) - 200))
    with pytest.raises(PcgError, match=name):
        list_physionet(miniature).entries[0].load()


def test_the_real_corpus(physionet_dir):
    entries = list_physionet(physionet_dir).entries
    assert list(Counter(entry.population for entry in entries).values()) == [409, 490, 31, 55, 2054, 114]
    assert sum(entry.label == 1 for entry in entries) == 665
    assert sum(not entry.clean for entry in entries) == 279
    assert len({entry.group for entry in entries}) == 60 + 106 + 31 + 55 + 404 + 114
    assert len({entry.subject for entry in entries} - {""}) == 106 + 31
    assert Counter(entry.facts["murmur"] for entry in entries)["strong"] == 26
    unsorted = next(entry for entry in entries if entry.record == "f0040")
    assert (np.diff(unsorted.load().annotations["reference"].bounds_s) > 0).all()
