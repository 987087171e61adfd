import shutil
from pathlib import Path

import pytest

from pcgbench.corpora.readers import list_path, list_source
from pcgbench.errors import PcgError
from pcgbench.types import ABNORMAL, NORMAL, NOT_HEART, UNLABELLED

CONF = Path(__file__).parents[2] / "conf/corpus"
# The name in most copies, that in the organisers' archives, and the length in seconds.
FILES = [
    ("set_a/artifact__201012172012", "Atraining_artifact/201012172012", 3),
    ("set_a/extrahls__201101070953", "Atraining_extrahls/201101070953", 3),
    ("set_a/murmur__201101051104", "Atraining_murmur/201101051104", 3),
    ("set_a/Aunlabelledtest__20110501548", "Aunlabelledtest/20110501548", 3),
    ("set_b/extrastole__12_1306764300147_C2", "Btraining_extrastole/12_1306764300147_C2", 3),
    ("set_b/murmur__13_1306764300148_A", "Btraining_murmur/13_1306764300148_A", 1),
    ("set_b/normal__13_1306764300148_B", "Training B Normal/13_1306764300148_B", 3),
    ("set_b/normal__14_1306764300149_D", "Training B Normal/14_1306764300149_D", 3),
    (
        "set_b/normal_noisynormal_14_1306764300149_D",
        "Training B Normal/Btraining_noisynormal/14_1306764300149_D",
        3,
    ),
]


def listed(which, raw_dir):
    return list_source({"source": str(CONF / f"pascal_{which}.yaml")}, raw_dir=raw_dir)


@pytest.mark.parametrize(("layout", "zipped"), [(0, False), (1, False), (0, True)])
def test_murmurs_stand_against_normal_hearts(tmp_path, make_files, monkeypatch, layout, zipped):
    root = make_files(tmp_path / "copy", {f"{file[layout]}.wav": file[2] for file in FILES})
    monkeypatch.setenv("PCGBENCH_PASCAL", shutil.make_archive(root, "zip", root) if zipped else str(root))
    a, b = (listed(which, tmp_path / "raw") for which in "ab")
    assert [entry.record for entry in a.entries + b.entries] == [
        f[0][6:] for f in FILES if "test" not in f[0]
    ]
    assert [(e.label, e.subject) for e in a.entries] == [(NOT_HEART, ""), (UNLABELLED, ""), (ABNORMAL, "")]
    assert [(e.label, e.subject, e.site, e.subject_label) for e in b.entries] == [
        (UNLABELLED, "12", "C", UNLABELLED),
        (UNLABELLED, "13", "A", ABNORMAL),
        (NORMAL, "13", "B", ABNORMAL),
        *[(NORMAL, "14", "D", NORMAL)] * 2,
    ]
    assert "not published (1)" in " ".join(a.notes) and "under 2 s (1): murmur__13_" in " ".join(b.notes)


def test_one_set_is_recognised_and_two_need_a_choice(tmp_path, make_files):
    make_files(tmp_path, {f"{name}.wav": None for name, _, _ in FILES})
    assert list_path(tmp_path / "set_b").name == "pascal_b"
    assert list_source({"source": str(tmp_path), "set": "a"}).name == "pascal_a"
    with pytest.raises(PcgError, match="set: a"):
        list_path(tmp_path)


def test_it_is_optional_but_a_wrong_place_is_an_error(tmp_path, monkeypatch):
    monkeypatch.delenv("PCGBENCH_PASCAL", raising=False)
    listing = listed("a", tmp_path)
    assert (listing.name, listing.entries) == ("pascal_a", []) and "PASCAL=path" in listing.notes[0]
    for place, cause in ((tmp_path / "typo", "no such"), (tmp_path, "no labelled recordings")):
        monkeypatch.setenv("PCGBENCH_PASCAL", str(place))
        with pytest.raises(PcgError, match=cause):
            listed("a", tmp_path)
