"""The report's pages. A module here has `write(results, folder)`, which returns its page's Markdown."""

import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from pcgbench.report.rendering import render
from pcgbench.report.results import Results
from pcgbench.report.variants import NoPaper


def write_page(page: str, results: Results, folder: Path) -> None:
    """A page without a module of its own lists its experiments' scores."""
    module, text = f"{__name__}.{page}", None
    try:
        text = import_module(module).write(results, folder) if find_spec(module) else None
    except NoPaper as missing:
        print(f"warning: {missing}", file=sys.stderr)
    text = text or render("pages/plain", results=results, page=page)
    (folder / "README.md").write_text(text, encoding="utf-8")
