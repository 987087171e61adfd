"""The README's figures are those of results/, and the manual's links lead somewhere."""

import inspect
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

import pcgbench
from benchmarks.readme_tables import updated
from pcgbench.api import Workspace

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text()


def test_the_figures_are_those_of_results():
    assert updated(README) == README, "run: python -m benchmarks.readme_tables"


def test_a_figure_reaches_its_own_cell(tmp_path):
    results = Path(shutil.copytree(ROOT / "results", tmp_path / "results"))
    scores = pd.read_csv(results / "scores.csv", index_col=["experiment", "protocol"])
    scores.loc[("alignment_mfcc_intra", "lopo"), "score"] = 12.34
    scores.to_csv(results / "scores.csv")
    (row,) = [line for line in updated(README, results).split("\n") if "| 12.3 |" in line]
    assert "Temporal alignment" in row and row.split(" | ")[3] == "12.3"


def test_no_figure_is_written_by_hand():
    prose = re.sub(r"<!-- results: \w+ -->\n(.+\n)*", "", README)
    assert set(re.findall(r"\d+\.\d+", prose)) == {"3.11", "3.13"}


def test_the_readme_and_the_demo_give_the_sweep_that_the_tutorial_runs():
    (sweep,) = re.findall(r"^python -m stages.evaluate .+\n", README, flags=re.MULTILINE)
    assert sweep in (ROOT / "docs/tutorial.md").read_text()
    assert sweep in (ROOT / "pcgbench/workspace/create.py").read_text()


def test_every_public_name_is_in_the_reference_and_every_parameter_is_documented():
    reference = (ROOT / "docs/reference/python.md").read_text()
    assert [name for name in pcgbench.__all__ if f"::: pcgbench.{name}\n" not in reference] == []
    methods = [each for name, each in inspect.getmembers(Workspace) if not name.startswith("_")]
    public = [*(getattr(pcgbench, name) for name in pcgbench.__all__), *methods, pcgbench.dtw.cdist]
    for function in filter(inspect.isfunction, public):
        for name in set(inspect.signature(function).parameters) - {"self"}:
            assert re.search(rf"^ +\**{name}: ", function.__doc__, flags=re.MULTILINE), (function, name)


def test_every_table_of_results_has_its_format():
    tables = list((ROOT / "results").rglob("*.csv"))
    assert tables
    assert [path for path in tables if "format" not in pd.read_csv(path)] == []


@pytest.mark.parametrize(
    "page",
    sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("results/**/*.md")]),
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.+)", target.read_text(), flags=re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
            assert anchor in anchors, f"{path}#{anchor}"
