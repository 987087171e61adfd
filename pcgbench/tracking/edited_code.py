"""Refusing artifacts whose code was edited after DVC built them.

An artifact's manifest covers settings and data. Only DVC knows which code each stage depends on.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterable

from pcgbench.errors import PcgError
from pcgbench.storage.artifacts import Artifact

_STAGES = ("corpus", "train_segmenter", "segment", "features", "beats", "copies", "split")
_VARIABLE = "PCGBENCH_EDITED_CODE"


def ask_dvc() -> None:
    """Note the edited code in the environment, which every job of a sweep inherits."""
    if "DVC_STAGE" in os.environ or _VARIABLE in os.environ:
        return
    command = [sys.executable, "-m", "dvc", "status", "--json", *_STAGES]
    status = subprocess.run(command, capture_output=True, text=True)
    if status.returncode:
        print("warning: `dvc status` failed, so edits to feature code go unnoticed.", file=sys.stderr)
        return
    edited = {
        stage: path
        for stage, changes in json.loads(status.stdout).items()
        for change in changes
        if isinstance(change, dict)
        for path in change.get("changed deps", {})
        if path.startswith(("pcgbench", "stages"))
    }
    os.environ[_VARIABLE] = json.dumps(edited)


def refuse_edited(artifacts: Iterable[Artifact]) -> None:
    edited = json.loads(os.environ.get(_VARIABLE, "{}"))
    for artifact in artifacts:
        for source in artifact.lineage():
            if source.stage in edited:
                raise PcgError(
                    f"{source.path} is stale: {edited[source.stage]} was edited after it was built. "
                    f"Run: dvc repro {artifact.stage}"
                )
