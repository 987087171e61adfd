"""Cached stage outputs that remember what built them.

Hydra knows nothing of DVC's cache, so each artifact is a folder with a manifest of its settings and of
the artifacts that it was built from. Readers call `require`, which refuses a missing or stale one.
"""

import json
import os
import shlex
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pcgbench.errors import PcgError
from pcgbench.pipeline.code import Code, names_in
from pcgbench.storage.files import atomic_folder, write_text
from pcgbench.storage.hashes import hash_files
from pcgbench.storage.settings import flatten

# Format 1 differs in its corpus, which has no subjects, and in its copies, where no heart is label 0.
FORMAT_VERSION = 2
MANIFEST = "manifest.json"


@dataclass(frozen=True)
class Artifact:
    """The folder `path`, as the DVC stage `stage` would build it today from `settings` and `inputs`.

    `code` names what builds it, among the modules under `root`. The hashes of that code are kept apart, in
    `stamp`, so that an edit which leaves the artifact as it was reruns nothing after it.
    """

    path: Path
    stage: str
    settings: dict[str, Any]
    inputs: tuple["Artifact", ...] = ()
    code: tuple[str, ...] = ()
    root: Path = Path()
    stamp: Path | None = None

    def is_fresh(self) -> bool:
        """Whether building it again from its present inputs would change nothing."""
        return not self._fault() and self._built_with() == self._hashes()

    @property
    def fingerprint(self) -> str:
        """A hash of the stored files."""
        return self._manifest()["fingerprint"]

    def lineage(self) -> Iterator["Artifact"]:
        """Everything that this artifact was built from, then itself."""
        for source in self.inputs:
            yield from source.lineage()
        yield self

    def require(self) -> Path:
        """The folder, once it and its inputs are known to be present and up to date."""
        for artifact in {each.path: each for each in self.lineage()}.values():
            # Within a stage, DVC has just compared the code.
            if fault := artifact._fault() or ("DVC_STAGE" not in os.environ and artifact._edited()):
                raise PcgError(f"{artifact.path} {fault}. Run: dvc repro {shlex.quote(self.stage)}")
        return self.path

    @contextmanager
    def build(self) -> Iterator[Path]:
        """Yield an empty folder, which replaces `path` once the block succeeds."""
        for source in self.inputs:
            source.require()
        with atomic_folder(self.path) as folder:
            yield folder
            manifest = {
                "format": FORMAT_VERSION,
                "settings": self.settings,
                "inputs": {source.stage: source.fingerprint for source in self.inputs},
                "fingerprint": hash_files(sorted(folder.iterdir())),
            }
            (folder / MANIFEST).write_text(json.dumps(manifest, indent=1, sort_keys=True) + "\n")
        if self.stamp:
            write_text(self.stamp, json.dumps({"modules": self._hashes()}, indent=1) + "\n")

    def _hashes(self) -> dict[str, str]:
        return Code(self.root).hashes([*self.code, *names_in(self.settings)])

    def _built_with(self) -> dict[str, str] | None:
        """The hashes of the code that built it. Those of releases up to 0.2 do not compare with today's."""
        if not (self.stamp and self.stamp.is_file()):
            return None
        return json.loads(self.stamp.read_text()).get("modules")

    def _edited(self) -> str | None:
        if (built := self._built_with()) is None:
            if self.stamp:
                message = "An earlier release built this workspace's data. To bring it up to date: dvc repro"
                warnings.warn(message, stacklevel=1)
            return None
        now = self._hashes()
        edited = [path for path in built | now if built.get(path) != now.get(path)]
        return f"is stale: {', '.join(edited[:3])} was edited after it was built" if edited else None

    def _manifest(self) -> dict[str, Any]:
        return json.loads((self.path / MANIFEST).read_text())

    def _fault(self) -> str | None:
        try:
            manifest = self._manifest()
        except FileNotFoundError:
            return "has not been built"
        except ValueError:
            return "is damaged"
        if manifest.get("format") not in range(1, FORMAT_VERSION + 1):
            return f"has format {manifest.get('format')}, and this pcgbench reads up to {FORMAT_VERSION}"
        built, wanted = flatten(manifest["settings"]), flatten(json.loads(json.dumps(self.settings)))
        for key in sorted(built | wanted):
            if built.get(key) != wanted.get(key):
                return (
                    f"is stale: it was built with {key}={built.get(key)}, not {wanted.get(key)} "
                    "(this setting takes effect through params.yaml only)"
                )
        for source in self.inputs:
            if manifest["inputs"].get(source.stage) != source.fingerprint:
                return f"is stale: {source.path} has changed since it was built"
        return None
