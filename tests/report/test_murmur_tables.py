import pandas as pd
import pytest

from pcgbench.report.murmur_tables import reliability_figure, stress_table, with_interval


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
    assert with_interval(pd.Series([True] * 81 + [False] * 182)) == "30.8 [25.5, 36.6]"


def test_reliability_weighs_both_classes_alike():
    table = pd.DataFrame({"decision": 0.1, "label": [1] * 10 + [-1] * 90})
    assert reliability_figure({"a": table}).axes[0].lines[1].get_ydata() == pytest.approx([0.5])
