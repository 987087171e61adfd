"""Which code a computation uses: every module of the workspace that its import statements reach.

It is read from the source, without importing it. Comments, docstrings and layout do not count.
"""

import ast
import hashlib
import json
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pcgbench.errors import PcgError
from pcgbench.storage.hashes import digest

_OURS = ("pcgbench", "stages")
# With these, a module can load others whose names no import statement holds.
_LOADERS = {"importlib", "pkgutil", "runpy", "__import__", "hydra"}
# It loads its public names on first use, and lists their homes under TYPE_CHECKING.
_FRONT = "pcgbench"


class Module(NamedTuple):
    digest: str
    imports: list[str]
    for_types: list[str]


@cache
def parsed(root: Path) -> dict[str, Module]:
    """By a hash of their bytes. The plan stores these, which spares each stage a second of parsing."""
    path = root / "data/plan/modules.json"
    return {key: Module(*each) for key, each in json.loads(path.read_text()).items()} if path.exists() else {}


class Code:
    """The modules under `root`, each read once."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.path_of, self.module = cache(self._path_of), cache(self._module)

    def hashes(self, names: Iterable[str]) -> dict[str, str]:
        """A hash of each file that the dotted `names` reach. A name may end in `.*`."""
        ours = {name: name.partition(".")[0] in _OURS for name in names}
        # For pcgbench's own code, `names` hold whatever it loads by name. For a user's, nobody can tell.
        paths = self._reach([name for name in ours if ours[name]], loaders=False)
        paths |= self._reach([name for name in ours if not ours[name]], loaders=True)
        return {path: self.module(path).digest for path in sorted(paths)}

    def _reach(self, pending: list[str], *, loaders: bool) -> set[str]:
        """With `loaders`, a module that can load others by name reaches its whole package."""
        found, seen = set(), set()
        while pending:
            if (name := pending.pop()) in seen:
                continue
            seen.add(name)
            parent, _, last = name.rpartition(".")
            pending += [parent] * bool(parent)
            if parent == _FRONT and (front := self.path_of(_FRONT)):
                pending += [n for n in self.module(front).for_types if last in ("*", n.rpartition(".")[2])]
            elif last == "*":
                files = self.root.joinpath(*parent.split(".")).rglob("*.py")
                pending += [".".join(file.relative_to(self.root).with_suffix("").parts) for file in files]
            if path := self.path_of(name):
                found.add(path)
                package = path.rpartition("/")[0].replace("/", ".")
                pending += [_absolute(each, package) for each in self.module(path).imports]
                tops = {each.partition(".")[0] for each in self.module(path).imports}
                if loaders and package and package != _FRONT and _LOADERS & tops:
                    pending.append(f"{package if package.startswith(_OURS) else package.partition('.')[0]}.*")
        return found

    def _path_of(self, name: str) -> str | None:
        stem = name.replace(".", "/").lstrip("/")
        return next(
            (path for path in (f"{stem}/__init__.py", f"{stem}.py") if (self.root / path).is_file()), None
        )

    def _module(self, path: str) -> Module:
        source, known = (self.root / path).read_bytes(), parsed(self.root)
        if (key := hashlib.sha256(source).hexdigest()[:16]) not in known:
            try:
                known[key] = _parse(source)
            except SyntaxError as error:
                raise PcgError(
                    f"{self.root / path}, line {error.lineno}: {error.msg}. Correct it."
                ) from error
        return known[key]

    def loaded(self, elsewhere: Iterable[str] = ()) -> set[str]:
        """The files of the modules that this process has imported, and of those named in `elsewhere`."""
        tops = {path.stem for path in self.root.iterdir()}
        names = [name for name in (*sys.modules, *elsewhere) if name.partition(".")[0] in tops]
        return {path for name in names if (path := self.path_of(name))}


def _parse(source: bytes) -> Module:
    tree, imports, for_types = ast.parse(source), ["__import__"] * (b"__import__" in source), list[str]()
    never_run: set[ast.AST] = set()
    for node in ast.walk(tree):
        found = for_types if node in never_run else imports
        if isinstance(node, ast.Module | ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node):
            node.body = node.body[1:]
        elif isinstance(node, ast.If) and isinstance(node.test, ast.Name) and node.test.id == "TYPE_CHECKING":
            never_run.update(node.body)
        elif isinstance(node, ast.Import):
            found += [f"{_FRONT}.*" if alias.name == _FRONT else alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            package = "." * node.level + (f"{node.module}." if node.module else "")
            found += [package + alias.name for alias in node.names]
    return Module(digest(ast.unparse(tree)), imports, for_types)


def _absolute(name: str, package: str) -> str:
    level = len(name) - len(name.lstrip("."))
    return f"{package.rsplit('.', level - 1)[0]}.{name[level:]}" if level else name


def names_in(settings: Any) -> Iterator[str]:
    """Every text in nested settings that could name code, as a `_target_` does."""
    if isinstance(settings, dict | list):
        for value in settings.values() if isinstance(settings, dict) else settings:
            yield from names_in(value)
    elif isinstance(settings, str) and "." in (name := settings.replace(":", ".")):
        yield from [name] * all(step.isidentifier() for step in name.split("."))
