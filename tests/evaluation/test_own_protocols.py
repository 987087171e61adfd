"""The protocols `table` and `adapt`, and fits under several seeds."""

import pandas as pd
import pytest

from pcgbench.errors import PcgError
from pcgbench.evaluation.folds import NotApplicable
from pcgbench.evaluation.metrics import GroupBootstrap, interval
from pcgbench.evaluation.split_files import read_folds, write_splits
from pcgbench.evaluation.splits import make_folds


def people(**sizes):
    """Two recordings of each subject."""
    rows = [
        {
            "record": f"{name}/{name}{n}_{site}",
            "subject": f"{name}{n}",
            "population": name,
            "label": (-1) ** n,
        }
        for name, count in sizes.items()
        for n in range(count)
        for site in "xy"
    ]
    return pd.DataFrame(rows).assign(group=lambda table: table.subject)


def from_table(tmp_path, text, records=None, **settings):
    (tmp_path / "splits.csv").write_text(text)
    records = people(a=8) if records is None else records
    return make_folds(records, seed=0, kind="table", path=str(tmp_path / "splits.csv"), **settings)


PARTS = ["train"] * 3 + ["Val", "validation", "test", "test", ""]
TABLE = "subject,one,two\n" + "".join(f"a{n},{PARTS[n]},{PARTS[::-1][n]}\n" for n in range(8))


def test_each_column_is_a_repeat_whose_validation_rows_are_the_inner_split(tmp_path):
    first, second = from_table(tmp_path, TABLE)
    assert (first.train.tolist(), first.test.tolist()) == (list(range(10)), [10, 11, 12, 13])
    assert [side.tolist() for side in first.inner[0]] == [[0, 1, 2, 3, 4, 5], [6, 7, 8, 9]]
    assert (second.repeat, second.test.tolist()) == (1, [2, 3, 4, 5])
    assert first.notes == ("repeat 1 of splits.csv: recordings that have no part: 2",)


@pytest.mark.parametrize("heading", ["", "file;fold\n", "Our folds\n\nfile;1\n"])
def test_numbers_are_folds_and_a_person_on_two_sides_is_counted(tmp_path, heading):
    lines = [f"a{n}_{site}.wav;{int(n > 3 or (n, site) == (0, 'x'))}\n" for n in range(8) for site in "xy"]
    folds = from_table(tmp_path, heading + "".join(lines))
    assert [fold.test.tolist() for fold in folds] == [list(range(1, 8)), [0, *range(8, 16)]]
    assert all("people on two sides: 1," in fold.notes[0] for fold in folds)
    assert from_table(tmp_path, heading + "".join(lines), drop_shared=True)[0].train.tolist() == [
        *range(8, 16)
    ]


def test_the_warning_is_printed_and_stored_with_the_folds(tmp_path, capsys):
    (tmp_path / "s.csv").write_text(TABLE)
    records = people(a=8).replace({"group": {"a5": "a0"}})  # A second visit, under another ID.
    protocols = {"theirs": {"kind": "table", "path": str(tmp_path / "s.csv")}}
    write_splits(records, {"seed": 0, "protocols": protocols}, tmp_path)
    assert "people on two sides: 1" in capsys.readouterr().err
    assert "people on two sides: 1" in read_folds(tmp_path, "theirs")[0].notes[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("a3,Val", "a3,vla", "row 5: vla, validation is not a part"),
        ("a0,train", "a0,trian", "row 2: trian"),
        ("a3,", "b3,", "the corpus has no b3"),
        ("a0,", "b0,", "the corpus has no b0"),
        ("a3,", "a2,", "a2 has other parts above"),
        ("\na", "\nb", "no row gives a part"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, old, new, message):
    with pytest.raises(PcgError, match=message):
        from_table(tmp_path, TABLE.replace(old, new))


def test_adapt_adds_whole_groups_and_always_tests_on_the_same_recordings():
    records = people(a=60, b=45, small=20)
    drawn = {n: make_folds(records, seed=1, kind="adapt", recordings=n, repeats=2) for n in (0, 10, 40)}
    assert [fold.name for fold in drawn[0]] == ["a", "b", "a", "b"]
    for count, folds in drawn.items():
        for fold, plain in zip(folds, drawn[0], strict=True):
            train, test = records.iloc[fold.train], records.iloc[fold.test]
            assert fold.test.tolist() == plain.test.tolist() and set(test.population) == {fold.name}
            assert (train.population == fold.name).sum() == count
            assert set(train.group).isdisjoint(test.group) and (train.group.value_counts() == 2).all()
    assert drawn[0][0].test.tolist() != drawn[0][2].test.tolist()
    with pytest.raises(NotApplicable, match="80 labelled recordings"):
        make_folds(people(a=20, b=20), seed=1, kind="adapt", recordings=10)


def test_an_interval_includes_the_spread_over_seeds():
    records = people(a=10).assign(clean=True, fold="1", decision=0.0)
    right, wrong = (records.assign(answer=s * records.label, repeat=n, seed=n) for n, s in enumerate((1, -1)))
    bootstrap, both = GroupBootstrap(records), pd.concat([right, wrong], ignore_index=True)
    assert interval(bootstrap.scores(both)) == (0, 100)
    assert interval(bootstrap.scores(both.drop(columns="seed"))) == (50, 50)


def test_no_protocol_trains_on_a_copy_of_what_it_tests():
    records = people(a=30).assign(samples_hash=lambda table: table.subject.where(table.index < 20, ""))
    for fold in make_folds(records, seed=0, kind="kfold", folds=3, inner=2):
        for train, test in [(fold.train, fold.test), *fold.inner]:
            assert set(records.samples_hash[train]) & set(records.samples_hash[test]) == {""}
        assert set(fold.train) | set(fold.test) >= set(range(20, 60))
