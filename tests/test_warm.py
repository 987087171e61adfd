"""A stage that the warm process runs behaves as one that starts afresh."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

STAGE = """
import os, sys
from pcgbench.errors import PcgError

def main(study, word):
    print(word, os.environ["DVC_STAGE"], "sklearn" in sys.modules)
    if word == "third":
        raise PcgError("no such thing")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="stages are forked on Linux only")
@pytest.mark.parametrize("warm", [True, False])
def test_arguments_environment_output_and_failure_pass_through(tmp_path, warm):
    for name in ("stages", "pcgbench"):
        shutil.copytree(Path(__file__).parents[1] / name, tmp_path / name)
    (tmp_path / "stages/watch.py").write_text(STAGE)
    (tmp_path / "dvc.yaml").touch()
    shutil.copy(Path(__file__).parents[1] / "params.yaml", tmp_path)
    # The pause lets the warm process start to listen.
    script = "DVC_STAGE=a $0 -m stages watch first; sleep $1; DVC_STAGE=b $0 -m stages watch third; exit $?"
    env = os.environ | {"DVC_ROOT": str(tmp_path), "PCGBENCH_WARM": str(int(warm))}
    for pause in ("1", "10"):
        command = ["sh", "-c", script, sys.executable, pause]
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        if done.stdout.endswith(f"{warm}\n"):
            break
    assert done.stdout == f"first a False\nthird b {warm}\n"
    assert (done.returncode, done.stderr) == (1, "error: no such thing\n")
