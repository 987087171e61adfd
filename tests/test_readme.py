"""The README's figures are those of results/, and the manual's links lead somewhere."""

import re
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text()
FIGURE = r"\d+\.\d+"


def rows_under(heading):
    """The cells of the table that has this column, by heading."""
    table = next(block for block in README.split("\n\n") if f"| {heading} |" in block.split("\n")[0])
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.split("\n"))
    return [dict(zip(header, row, strict=True)) for row in rows]


def figures(cell):
    # The tables have two decimals, and the README one.
    return pytest.approx([float(each) for each in re.findall(FIGURE, cell)], abs=0.051)


def skip_without(name, table):
    if name in ("cnn", "embedding") and name not in set(table["experiment"]):
        pytest.skip("results/ was rebuilt without `make networks`")


@pytest.mark.parametrize("row", rows_under("wL"), ids=lambda row: row["Method"])
def test_the_leaderboard_figures(row):
    board, name = pd.read_csv(ROOT / "results/leaderboard.csv"), row["Method"].split("`")[1]
    skip_without(name, board)
    for heading, column in {"Grouped": "grouped", "L": "lopo", "wL": "wL", "Mean AUC": "lopo_auc"}.items():
        assert board.loc[board["experiment"] == name, column].dropna().tolist() == figures(row[heading])


@pytest.mark.parametrize("row", rows_under("PASCAL A"), ids=lambda row: row["Method"])
def test_the_transfer_figures(row):
    scores, name = pd.read_csv(ROOT / "results/transfer/scores.csv"), row["Method"].split("`")[1]
    skip_without(name, scores)
    scores = scores.set_index(["experiment", "train", "test", "level"])
    for heading, test in {"CirCor": "circor", "PASCAL A": "pascal_a", "PASCAL B": "pascal_b"}.items():
        found = scores.loc[name, row["Trained on"], test, "recording"]
        assert [found["auc"], found["score"]] == figures(row[heading])


def test_no_figure_stands_outside_those_tables():
    prose = [line for line in README.split("\n") if not line.startswith("| `")]
    assert set(re.findall(FIGURE, "\n".join(prose))) == {"3.11", "3.13"}


def test_every_table_of_results_has_its_format():
    tables = list((ROOT / "results").rglob("*.csv"))
    assert tables
    assert [path for path in tables if "format" not in pd.read_csv(path)] == []


@pytest.mark.parametrize(
    "page",
    sorted([ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("results/**/*.md")]),
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.+)", target.read_text(), flags=re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
            assert re.sub(r"-1$", "", anchor) in anchors, f"{path}#{anchor}"
