"""The report's pages. A module here has `write(results, folder)`, which returns its page's Markdown."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from pcgbench.report.rendering import render
from pcgbench.report.results import Results


def write_page(page: str, results: Results, folder: Path) -> None:
    """A page without a module of its own lists its experiments' scores."""
    if find_spec(f"{__name__}.{page}"):
        text = import_module(f"{__name__}.{page}").write(results, folder)
    else:
        text = render("pages/plain", results=results, page=page)
    (folder / "README.md").write_text(text, encoding="utf-8")
