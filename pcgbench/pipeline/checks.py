"""A stage checks that it did what its recipe says. If not it fails, and DVC does not record it."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pcgbench import parallel
from pcgbench.errors import PcgError
from pcgbench.pipeline.code import Code
from pcgbench.pipeline.study import Study

_AGAIN = "Nothing was recorded. Run `dvc repro` again, without --single-item."


@contextmanager
def as_planned(study: Study, stage: str) -> Iterator[None]:
    """Around the import and the work of the stage whose recipe is data/plan/`stage`.json."""
    folder, before = study.data / "plan", Code(study.root).loaded()
    code = json.loads((folder / f"{stage}.json").read_text())["code"]
    if json.loads((folder / "params.json").read_text()) != json.loads(json.dumps(study.written)):
        raise PcgError(f"params.yaml was edited after the plan was made. {_AGAIN}")
    yield
    now = Code(study.root)
    if edited := [
        path for path in code if not (study.root / path).exists() or now.module(path).digest != code[path]
    ]:
        raise PcgError(f"{edited[0]} was edited after the plan was made. {_AGAIN}")
    if unplanned := sorted(now.loaded(parallel.imported_by_workers) - before - set(code)):
        raise PcgError(
            f"{unplanned[0]} was loaded, but no import statement reaches it, so an edit to it would go "
            "unnoticed. Add one to the module that uses it."
        )


@contextmanager
def unchanged(paths: Iterable[Path]) -> Iterator[None]:
    """DVC hashes what a stage read when the stage has ended, and would take an edit meanwhile as seen."""
    paths = list(paths)
    before = _snapshot(paths)
    yield
    if edited := before ^ _snapshot(paths):
        raise PcgError(f"{min(edited)[0]} changed while it was being read. {_AGAIN}")


def _snapshot(paths: list[Path]) -> set[tuple[Path, int]]:
    files = (file for path in paths for file in (path, *path.rglob("*")) if "__pycache__" not in file.parts)
    return {(file, file.stat().st_mtime_ns) for file in files if file.is_file()}
