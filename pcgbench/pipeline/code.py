"""Which code a computation uses, derived from the source without importing it.

The unit is a top-level function, class or constant. Comments, docstrings and layout do not count.
"""

import ast
import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from pcgbench.errors import PcgError

_Parts = dict[str, list[tuple[str, list[str]]]]

# Stands for a module's statements that bind no name, which run whatever is imported from it.
_ALWAYS = ""

# Earlier answers, each with the times at which its files were last changed.
_known: dict[tuple[Path, tuple[str, ...]], tuple[dict[str, str], list[int]]] = {}


def code_hashes(root: Path, names: Iterable[str]) -> dict[str, str]:
    """For each file under `root`, a hash of the part of it that the dotted `names` reach."""
    key = root.resolve(), tuple(names)
    if key not in _known or _known[key][1] != _modified(root, _known[key][0]):
        files = sorted(reached(root, key[1]).items())
        hashes = {path.relative_to(root).as_posix(): _digest(texts) for path, texts in files}
        _known[key] = hashes, _modified(root, hashes)
    return dict(_known[key][0])


def _digest(texts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(sorted(texts)).encode()).hexdigest()[:16]


def _modified(root: Path, files: Iterable[str]) -> list[int]:
    return [(root / name).stat().st_mtime_ns if (root / name).exists() else 0 for name in files]


def reached(root: Path, names: Iterable[str]) -> dict[Path, set[str]]:
    """The top-level statements that `names` reach, by file."""
    used: dict[Path, set[str]] = defaultdict(set)
    pending, seen = list(names), set()

    @cache
    def parts_of(steps: tuple[str, ...]) -> tuple[Path, _Parts] | None:
        options = root.joinpath(*steps, "__init__.py"), root.joinpath(*steps[:-1], f"{steps[-1]}.py")
        path = next((path for path in options if path.is_file()), None)
        return (path, _parts(path, ".".join(steps), path.stat().st_mtime_ns)) if path else None

    while pending:
        if (name := pending.pop()) in seen:
            continue
        seen.add(name)
        steps = tuple(name.split("."))
        # Each module on the way gives the next step, and the last gives all that it has.
        for depth in range(1, len(steps) + 1):
            if not (found := parts_of(steps[:depth])):
                continue
            path, parts = found
            for key in {steps[depth], _ALWAYS} & parts.keys() if depth < len(steps) else parts:
                for text, references in parts[key]:
                    used[path].add(text)
                    pending += references
    return used


def targets_in(settings: Any) -> Iterator[str]:
    """Every `_target_` in nested settings."""
    if isinstance(settings, dict) and "_target_" in settings:
        yield settings["_target_"]
    if isinstance(settings, dict | list):
        for value in settings.values() if isinstance(settings, dict) else settings:
            yield from targets_in(value)


@cache
def _parts(path: Path, module: str, modified_ns: int) -> _Parts:
    """By the name that they bind: the module's statements as text, and the dotted names that each uses."""
    try:
        tree = ast.parse(path.read_bytes())
    except SyntaxError as error:
        raise PcgError(f"{path}, line {error.lineno}: {error.msg}. Correct it.") from error
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node):
            node.body = node.body[1:]
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    body = [s for s in tree.body if not (isinstance(s, ast.If) and "TYPE_CHECKING" in ast.unparse(s.test))]
    imported = {name: target for statement in body for name, target in _imports(statement, package)}
    defined = {name for statement in body for name in _bound(statement)}
    parts: _Parts = defaultdict(list)
    for name, target in imported.items():
        parts[_ALWAYS if name.endswith("*") else name].append((f"{name} = {target}", [target]))
    for statement in body:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            continue
        inner = [pair for node in ast.walk(statement) for pair in _imports(node, package)]
        known = imported | {name: f"{module}.{name}" for name in defined} | dict(inner)
        chains = [chain for chain in _chains(statement) if chain[0] in known]
        references = sorted({".".join([known[chain[0]], *chain[1:]]) for chain in chains})
        # The references are part of the text, so that importing a name from elsewhere counts as an edit.
        for name in _bound(statement) or [_ALWAYS]:
            parts[name].append((f"{ast.unparse(statement)} {references}", references))
    return dict(parts)


def _imports(node: ast.AST, package: str) -> Iterator[tuple[str, str]]:
    if isinstance(node, ast.Import):
        for alias in node.names:
            top = alias.name.partition(".")[0]
            yield (alias.asname, alias.name) if alias.asname else (top, top)
    elif isinstance(node, ast.ImportFrom):
        base = package.rsplit(".", node.level - 1)[0] if node.level else ""
        source = ".".join(filter(None, [base, node.module]))
        for alias in node.names:
            star = alias.name == "*"
            yield (f"{source}.*", source) if star else (alias.asname or alias.name, f"{source}.{alias.name}")


def _bound(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    if not isinstance(statement, ast.Assign | ast.AnnAssign):
        return []
    nodes = ast.walk(statement)
    return [node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)]


def _chains(node: ast.AST) -> Iterator[list[str]]:
    """Each use of a name, with the attributes that follow it: `effects.add_noise` as two steps."""
    inner, attributes = node, []
    while isinstance(inner, ast.Attribute):
        attributes.append(inner.attr)
        inner = inner.value
    if isinstance(inner, ast.Name):
        yield [inner.id, *attributes[::-1]]
    else:
        for child in ast.iter_child_nodes(inner):
            yield from _chains(child)
