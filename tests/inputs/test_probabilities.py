import pandas as pd
import pytest

from pcgbench.errors import PcgError
from pcgbench.inputs.tables.formulas import csv_text
from pcgbench.inputs.tables.probabilities import read_probabilities

TESTED = pd.DataFrame(
    {"corpus": "c", "record": ["a1", "007", "a1", "b2"], "repeat": [0, 0, 1, 1], "fold": ["1", "2", "1", "1"]}
).assign(label=pd.array([1, None, -1, 1], "Int64"))
PLAIN = "record,repeat,fold,probability\nb2,1,1,1\na1,0,1,0.25\n007,0,2,0.75\na1,1,1,0\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", tested=TESTED, **columns):
        (tmp_path / "p.csv").write_text(text, encoding=encoding)
        return read_probabilities(tmp_path / "p.csv", tested, **columns).to_dict("list")

    return read


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN, "utf-8-sig"),
        (PLAIN.replace(",", ";").replace(".", ","), "utf-16"),
        ("My network\n\n" + PLAIN.replace("a1", "A1.wav").replace("007,0,2", "7,0.0,2.0"), "cp1252"),
        (PLAIN.replace("0.25", "25 %").replace("0.75", "7.5E-01").replace("probability", "Prob"), "utf-8"),
        (PLAIN.replace("probability", "probability,role") + "b2,0,1,,train\n", "utf-8"),
        (",record,repeat,probability\n0,a1,0,0.25\n1,007,0,0.75\n2,a1,1,0\n3,b2,1,1\n", "utf-8"),
    ],
)
def test_a_table_is_read_as_people_save_it(read, text, encoding):
    assert read(text, encoding) == {"probability": [0.25, 0.75, 0, 1], "answer": [-1, 1, -1, 1]}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("007,0,2,0.75\n", "", r"1 of 4 test rows are missing: '007' \(repeat 0, fold 2\)"),
        ("a1,1,1,0\n", "a1,1,1,0\nz9,0,1,0.5\n", r"row 6: 'z9' \(repeat 0, fold 1\) is extra"),
        ("007,0,2", "007,0,1", r"(?s)missing: '007'.*row 4: '007' \(repeat 0, fold 1\) is extra"),
        ("a1,1,1,0\n", "a1,1,1,0\nb2,1,1,1\n", "row 6: 'b2'.* repeats row 2"),
        *[
            ("0.25", bad, f"row 3: the probability of 'a1' is '{bad}'")
            for bad in ("nan", "inf", "25", "-0.1")
        ],
        ("0.25", "", "'a1' is missing"),
        ("repeat", "round", "Add the column repeat"),
        ("probability", "probability (normal)", "wrong class"),
        ("probability", "logit", "no header with the columns record, probability"),
    ],
)
def test_a_faulty_row_is_refused_by_name(read, old, new, message):
    with pytest.raises(PcgError, match=message):
        read(PLAIN.replace(old, new))


def test_a_table_of_the_first_repeats_is_told_the_option(read):
    with pytest.raises(PcgError, match="pass --repeats 1"):
        read("record,repeat,probability\na1,0,0\n007,0,1\n")


def test_given_answers_are_kept_unless_0_could_mean_normal(read):
    text = "record,probability,answer\na1,0.9,{}\n007,0.1,{}\n"
    assert read(text.format("unsure", "abnormal"), tested=TESTED[:2])["answer"] == [0, 1]
    assert read(text.format(-1, 0), tested=TESTED[:2])["answer"] == [-1, 0]
    with pytest.raises(PcgError, match="0 could mean normal or unsure"):
        read(text.format(1, 0), tested=TESTED[:2])


@pytest.mark.parametrize(("name", "encoding"), [("Пётр", "cp1251"), ("心音", "gbk"), ("José", "cp1252")])
def test_a_name_is_found_in_a_legacy_code_page(read, name, encoding):
    found = read(PLAIN.replace("b2", name), encoding, TESTED.replace({"b2": name}))
    assert found["probability"] == [0.25, 0.75, 0, 1]


def test_names_like_formulas_go_out_guarded_and_come_back(read):
    names = ["=1+1", "'=1+1", "-x", "@a", " +b", "\tc", "-1", "it's"]
    tested = pd.DataFrame({"corpus": "c", "record": names, "repeat": 0, "fold": "=ward", "label": 1})
    probabilities = [number / 10 for number in range(len(names))]
    text = csv_text(tested.assign(probability=probabilities, label=pd.array([-1, None] * 4, "Int64"))[::-1])
    assert text.splitlines()[-2:] == ["c,''=1+1,0,'=ward,,0.1", "c,'=1+1,0,'=ward,-1,0.0"]
    assert read(text, tested=tested)["probability"] == probabilities


def test_a_column_that_may_be_the_truth_is_not_taken_for_the_answers(read):
    def answers(headings, **columns):
        text = f"record,repeat,{headings}\na1,0,0.1,1,-1\n007,0,0.1,1,-1\na1,1,0.9,-1,1\nb2,1,0.1,1,-1\n"
        return read(text, **columns)["answer"]

    wrong = [-1, -1, 1, -1]
    assert answers("prob,label,answer") == answers("prob,label,y") == wrong
    assert answers("p,answer,mine", probability_column="p", answer_column="mine") == wrong
    assert answers("prob,answer,fold_of", answer_column="answer") == [1, 1, -1, 1]
    for headings, told in {
        "prob,answer,pred": r"which of 'answer', 'pred' holds the answer\? .*--answer-column",
        "prob,answer,index": "right in every row.*--answer-column",
        "prob,probability,x": "'prob', 'probability' .*--probability-column",
    }.items():
        with pytest.raises(PcgError, match=told):
            answers(headings)
