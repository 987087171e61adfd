"""Lay the site out as the repository is, so that one relative link works both there and on GitHub."""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
SHOWN = (
    *("README.md", "CONTRIBUTING.md", "CITATION.cff", "LICENSE", "data/README.md", "examples/*.py"),
    *("docs/**/*.md", "docs/*.png", "docs/*.css", "results/**/*.*"),
)


def _paths(pattern: str) -> list[str]:
    return sorted(path.relative_to(ROOT).as_posix() for path in ROOT.glob(pattern))


def on_config(config: MkDocsConfig) -> None:
    config.nav.insert(2, {"Results": ["results/README.md", *_paths("results/*/README.md")]})


def on_files(files: Files, config: MkDocsConfig) -> Files:
    theme = [file for file in files if file.src_dir != config.docs_dir]
    paths = [path for pattern in SHOWN for path in _paths(pattern)]
    return Files(
        theme + [File(path, str(ROOT), config.site_dir, config.use_directory_urls) for path in paths]
    )
