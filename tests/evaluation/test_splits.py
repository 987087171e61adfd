from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcgbench.errors import PcgError
from pcgbench.evaluation.folds import NotApplicable
from pcgbench.evaluation.split_files import read_folds, write_splits
from pcgbench.evaluation.splits import make_folds
from pcgbench.storage.settings import read_yaml

SETTINGS = read_yaml(Path(__file__).parents[2] / "params.yaml")["splits"]
# Normal and abnormal recordings of the 2016 corpus.
COUNTS = {"a": (117, 292), "b": (386, 104), "c": (7, 24), "d": (27, 28), "e": (1871, 183), "f": (80, 34)}
RECORDS = pd.DataFrame(
    [
        (p, label, f"{p}{label}{i // 3}")
        for p, n in COUNTS.items()
        for label in (-1, 1)
        for i in range(n[label > 0])
    ],
    columns=["population", "label", "group"],
)


def folds_of(protocol, records=RECORDS):
    options = SETTINGS["protocols"][protocol]
    return make_folds(records, seed=0, **options | {"repeats": min(2, options.get("repeats", 1))})


def by_name(rows):
    return [np.isin(np.flatnonzero(RECORDS.population == name), rows).mean() for name in "abcdef"]


@pytest.mark.parametrize(
    ("protocol", "train", "test"),
    [
        ("balanced", [0.7] * 6, [0.3] * 6),
        ("balanced_except_af", [0, 0.7, 0.7, 0.7, 0.7, 0], [0.3, 0.3, 0.3, 0.3, 0.3, 0.2]),
        ("balanced_except_f", [1, 0.7, 0.7, 0.7, 0.7, 0], [0, 0.3, 0.3, 0.3, 0.3, 1]),
        ("lopo", [0, 1, 1, 1, 1, 1], [1, 0, 0, 0, 0, 0]),
    ],
)
def test_each_population_gives_its_share(protocol, train, test):
    fold = folds_of(protocol)[0]
    assert by_name(fold.train) == pytest.approx(train, abs=0.05)
    assert by_name(fold.test) == pytest.approx(test, abs=0.05)


def test_holdout_tests_304_recordings_in_the_corpus_class_mix():
    first, second = folds_of("holdout304")
    assert len(first.test) == 304
    assert (RECORDS.label[first.test] == 1).sum() == pytest.approx(304 * 665 / 3153, abs=1)
    assert set(first.test) != set(second.test)


@pytest.mark.parametrize("protocol", ["grouped", "kfold5", "kfold10", "lopo"])
def test_cross_validation_tests_everything_once(protocol):
    assert sorted(np.concatenate([fold.test for fold in folds_of(protocol)])) == list(RECORDS.index)


def test_grouped_folds_are_stratified():
    for fold in folds_of("grouped"):
        assert by_name(fold.test) == pytest.approx([0.2] * 6, abs=0.11)
        assert (RECORDS.label[fold.test] == 1).mean() == pytest.approx(665 / 3153, abs=0.02)


@given(
    st.lists(
        st.tuples(st.sampled_from("abf"), st.sampled_from([-1, 1]), st.integers(0, 25)),
        min_size=1,
        max_size=60,
    )
)
def test_any_corpus_gives_clean_folds_or_a_reason(rows):
    records = pd.DataFrame(rows, columns=["population", "label", "group"])
    for protocol in SETTINGS["protocols"]:
        try:
            folds = folds_of(protocol, records)
        except NotApplicable as reason:
            assert str(reason)
            continue
        for fold in folds:
            for train, test in [(fold.train, fold.test), *fold.inner]:
                assert not set(train) & set(test)
                assert set(records.label[train]) == {-1, 1}
                if protocol in ("grouped", "lopo"):
                    assert not set(records.group[train]) & set(records.group[test])
            leaks = not all({*train, *test} <= set(fold.train) for train, test in fold.inner)
            assert not leaks or SETTINGS["protocols"][protocol]["replica"]


def test_stored_folds_read_back_and_skips_keep_their_reason(tmp_path):
    records = RECORDS[RECORDS.population == "b"].reset_index(drop=True)
    skipped = write_splits(records, SETTINGS, tmp_path)
    assert set(SETTINGS["protocols"]) - set(skipped) >= {"balanced", "grouped", "kfold5", "holdout304"}
    assert "only the 2016 corpus" in skipped["twins_across"]
    with pytest.raises(NotApplicable, match="one population"):
        read_folds(tmp_path, "lopo")
    drawn = make_folds(records, seed=SETTINGS["seed"], **SETTINGS["protocols"]["balanced"])
    for stored, fold in zip(read_folds(tmp_path, "balanced", repeats=3), drawn[:3], strict=True):
        np.testing.assert_equal(
            [stored.train, stored.test, stored.inner], [fold.train, fold.test, fold.inner]
        )


def test_twins_make_the_papers_3454_rows_and_only_cross_folds_where_asked(tmp_path):
    protocols = {name: SETTINGS["protocols"][name] for name in ("twins_across", "twins_together")}
    write_splits(RECORDS, {"seed": 0, "protocols": protocols}, tmp_path)
    across, together = (read_folds(tmp_path, name) for name in protocols)
    for folds in (across, together):
        times = np.bincount(np.concatenate([fold.test for fold in folds]))
        assert np.bincount(times).tolist() == [0, 3153 - 301, 301]
        assert (RECORDS.label[times == 2] == 1).sum() == 151
        assert all(np.array_equal(np.bincount(np.r_[f.train, f.test]), times) for f in folds)
    assert not any(np.isin(fold.test, fold.train).any() for fold in together)
    crossing = sum(np.isin(fold.test, fold.train).sum() for fold in across)
    assert crossing == pytest.approx(2 * 301 * 0.9, rel=0.06)


def test_tuning_on_the_test_fold_has_the_folds_of_lopo_and_must_be_declared():
    for honest, leaky in zip(folds_of("lopo"), folds_of("lopo_test_tuned"), strict=True):
        np.testing.assert_equal([(leaky.train, leaky.test), *leaky.inner], [(honest.train, honest.test)] * 2)
    with pytest.raises(PcgError, match="replica: true"):
        make_folds(RECORDS, seed=0, kind="lopo_test_tuned")
