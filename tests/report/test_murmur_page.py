import pandas as pd
import pytest

from pcgbench.report.murmur import reliability_figure, share, stress_table, write_murmur
from pcgbench.report.transfer_scores import Transfer
from pcgbench.types import NOT_HEART


def test_turned_counts_only_recordings_that_were_answered_rightly_before():
    cases = [(1, 1, -1), (1, 1, 1), (1, 1, 0), (1, 1, 1), (1, -1, -1), (-1, -1, 1), (-1, -1, -1), (-1, 0, 1)]
    stressed = pd.DataFrame(cases, columns=["label", "before", "answer"]).assign(
        condition="noise", probability=0.5
    )
    line = stress_table(stressed).iloc[0]
    assert line[["verdict", "turned_normal", "turned_abnormal", "murmurs_abnormal"]].tolist() == [
        87.5,
        25,
        50,
        40,
    ]


def test_the_interval_is_wilsons():
    assert share(pd.Series([True] * 81 + [False] * 182)) == "30.8 [25.5, 36.6]"


def test_reliability_weighs_both_classes_alike():
    table = pd.DataFrame({"decision": 0.1, "label": [1] * 10 + [-1] * 90})
    assert reliability_figure({"a": table}).axes[0].lines[1].get_ydata() == pytest.approx([0.5])


def test_the_page_counts_each_patient_once_and_shows_every_condition(toy, first_table):
    corpora = {"clinic": {"populations": ["x"]}, "school": {"populations": ["s"], "unknown": 3}}
    made = toy(corpora, {"murmur": (1, [], {"seeds": {"transfer": 2}})}, ["murmur"])
    for name in corpora:
        folder = made.study.of(name).corpus().path
        facts = pd.read_parquet(folder / "records.parquet")[["record"]]
        facts.assign(grade="I/VI", age="", diagnosis="AS", diastolic_murmur="").to_parquet(
            folder / "facts.parquet"
        )
    stressed = pd.DataFrame({"condition": ["Hum", "Hum", "Rain"], "label": [1, -1, NOT_HEART]})
    write_murmur(
        Transfer(made.study, ["murmur"]), stressed.assign(answer=0, before=1, probability=0.5), made.root
    )
    text = (made.root / "README.md").read_text()
    assert first_table(text, "## Patients of school").loc["s", ["With murmur", "Without"]].tolist() == [
        "9",
        "18",
    ]
    assert set(first_table(text, "## Figures").loc["clinic+school", "Cases"]) == {
        *("60 recordings", "54 recordings", "27 patients")
    }
    assert all(f"| {row} " in text for row in ("Hum", "Rain", "I/VI", "not given", "AS"))
    write_murmur(Transfer(made.study, []), None, made.root)
    assert "nothing to show" in (made.root / "README.md").read_text()
