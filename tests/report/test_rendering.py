import html
import re

import jinja2
import pytest
from markdown_it import MarkdownIt
from markupsafe import Markup

from pcgbench.report.rendering import code, listed, render, table, text

NAMES = [
    *("[link](other.md)", "![x](y.png)", "<b>bold</b>", "*a* **b** _c_ __d__", "`code`", "a|b", "a\\|b\\"),
    *("# heading", "> quote", "- item", "---", "1. one", "~~gone~~", "&lt;", "$x$", "a {: .b }", "हृदय_a"),
]


def on_a_git_host(page):
    return MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(page)


def in_mkdocs(page):
    return pytest.importorskip("markdown").markdown(page, extensions=["tables", "attr_list"])


@pytest.mark.parametrize("to_html", [on_a_git_host, in_mkdocs])
def test_a_name_shows_as_it_is_written_in_a_list_and_in_a_table(to_html):
    for name in NAMES:
        page = f"- {text(name)}\n" + str(table(Markup(f"A | B\n{code(name)} | {listed([name])}")))
        shown = re.findall(r"<(?:li|td)>(?:<code>(?=-|1|\*))?([^<]*)</", to_html(page))
        assert list(map(html.unescape, shown)) == [name] * 3


def test_ordinary_names_and_figures_stay_readable():
    plain = ["scaled_tfr_stft", "A & B (2016)", "-1", "a-b.c"]
    assert [text(each) for each in plain] == plain
    assert [text(each) for each in (72.449, float("nan"), None, 2016, "a\nb")] == [
        *("72.4", "-", "-", "2016", "a b")
    ]


def test_a_table_loses_its_empty_columns_and_goes_without_rows():
    assert table(Markup("A | B | C\nx | - | 1\ny | | 22")).split("\n")[1:5] == [
        *("| A   | C   |", "| --- | --- |", "| x   | 1   |", "| y   | 22  |")
    ]
    assert not table(Markup("A | B\n")).strip()


def test_a_template_that_lacks_a_value_fails():
    with pytest.raises(jinja2.UndefinedError):
        render("pages/plain", page="mine")
