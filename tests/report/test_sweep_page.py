import pandas as pd

from pcgbench.report.sweep import write_sweep


def test_a_sweep_ranks_its_runs_and_lists_those_that_failed(tmp_path):
    runs = pd.DataFrame({"params.model": ["a|b", "c", "d"], "score": [60.04, 70, None]})
    runs = runs.assign(reason=["", "", "It broke."], corpus="simulated")
    parts = ("experiment", "features", "augment", "scale", "select", "unsure", "protocol", "balance")
    text = write_sweep("first", runs.assign(**{f"params.{part}": "none" for part in parts}), tmp_path)
    assert "| 1    | c     | 70.0  |\n| 2    | a\\|b  | 60.0  |\n" in text
    assert "- Failed: d: It broke." in text and "Simulated" in text and "`balance=none`" in text
