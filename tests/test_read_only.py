"""An install that cannot be written to. A file stands where each folder should be, which stops root too."""

import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from pcgbench import caches
from pcgbench.workspace import create

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions")

KERNELS = """
from numba import njit, vectorize
@njit(cache=True)
def double(x):
    return 2 * x
@vectorize(cache=True)
def triple(x):
    return 3 * x
"""
VARIABLES = ("NUMBA_CACHE_DIR", "MPLCONFIGDIR", "XDG_CACHE_HOME", "XDG_CONFIG_HOME")


@pytest.fixture
def homeless(tmp_path, monkeypatch):
    """The folder that the caches should then go to."""
    (tmp_path / "__pycache__").touch()
    kept = {name: value for name, value in os.environ.items() if name not in VARIABLES}
    monkeypatch.setattr(
        os, "environ", kept | {"HOME": str(tmp_path / "__pycache__"), "TMPDIR": str(tmp_path)}
    )
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    return tmp_path / f"pcgbench-cache-{os.getuid()}"


@pytest.mark.parametrize("has_temporary", [True, False])
def test_cached_kernels_run_with_a_temporary_cache_or_none(homeless, tmp_path, has_temporary):
    (tmp_path / "kernels.py").write_text(KERNELS)
    script = "import numba, pcgbench;"
    if not has_temporary:
        script += "import os; del os.environ['NUMBA_CACHE_DIR']; numba.config.reload_config();"
        script += "pcgbench.caches._private_folder = lambda: None; pcgbench.caches.provide_caches();"
    script += "import kernels; print(kernels.double(2), kernels.triple(2))"
    env = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=env, capture_output=True, text=True
    )
    assert (done.stdout, done.stderr) == ("4 6\n", "")
    assert any(homeless.rglob("*.nbi")) == has_temporary


def test_only_a_cache_that_cannot_be_written_is_moved(homeless, tmp_path):
    os.environ["NUMBA_CACHE_DIR"] = str(tmp_path / "mine")
    caches.provide_caches()
    assert os.environ["NUMBA_CACHE_DIR"] == str(tmp_path / "mine")
    assert Path(os.environ["MPLCONFIGDIR"]).parent == homeless
    del os.environ["NUMBA_CACHE_DIR"], os.environ["MPLCONFIGDIR"]
    os.environ["HOME"] = str(tmp_path)
    caches.provide_caches()
    assert not set(VARIABLES) & set(os.environ)


def test_a_folder_that_others_may_write_to_is_not_used(homeless, monkeypatch):
    monkeypatch.setattr(caches, "_SYSTEM_TEMPORARY", None)
    assert caches._private_folder() == homeless
    homeless.chmod(0o777)
    assert caches._private_folder() is None


def test_a_workspace_is_writable_though_the_install_is_not(tmp_path, monkeypatch):
    (package := tmp_path / "pcgbench").mkdir()
    (package / "errors.py").touch(0o444)
    package.chmod(0o555)
    monkeypatch.setattr(create, "_PACKAGE", package)
    create.copy_files(tmp_path / "new")
    package.chmod(0o755)
    assert all(path.stat().st_mode & stat.S_IWUSR for path in (tmp_path / "new").rglob("*"))
