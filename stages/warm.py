"""Sparing each DVC stage the seconds that importing its libraries takes.

The first stage of a `dvc repro` leaves a process behind that imports them once, and ends with DVC. Each later
stage has that process fork, and the fork runs the stage with the stage's own streams and environment. Linux
only; PCGBENCH_WARM=0 turns it off. docs/performance.md says what it saves.
"""

import atexit
import gc
import hashlib
import json
import os
import runpy
import signal
import socket
import struct
import subprocess
import sys
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

_VARIABLE = "PCGBENCH_WARM"
_LIBRARIES = (
    *("hydra", "pandas", "pyarrow.parquet", "pyarrow.dataset", "pywt", "scipy.signal", "tqdm"),
    *("sklearn.ensemble", "sklearn.cluster", "sklearn.impute", "imblearn.over_sampling", "imblearn.pipeline"),
    *("matplotlib.figure", "matplotlib.backends.backend_agg"),
    "pcgbench.tracking",  # Turns MLflow's telemetry off, so it must come first.
    *("mlflow", "mlflow.store.tracking.sqlalchemy_store"),
)


def hand_over() -> None:
    """Under DVC, let the warm process run this `python -m` command, and exit. Returns if there is none."""
    wanted = sys.platform == "linux" and "DVC_ROOT" in os.environ and os.environ.get(_VARIABLE) != "0"
    if not wanted or sys.orig_argv[1:2] != ["-m"]:
        return
    # Whatever this stage starts in turn, such as a worker, is no stage.
    os.environ[_VARIABLE] = "0"
    with socket.socket(socket.AF_UNIX) as line:
        try:
            line.connect(_address(os.getppid()))
        except OSError:
            quiet = subprocess.DEVNULL
            command = [sys.executable, "-m", __name__, str(os.getppid())]
            subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
            return
        if not _is_ours(line):
            return
        request = {"arguments": sys.orig_argv[2:], "environment": dict(os.environ)}
        try:
            socket.send_fds(line, [b"."], [0, 1, 2])
            line.sendall(json.dumps(request).encode() + b"\n")
            if not line.recv(1):
                return
        except OSError:  # It ended before it took the stage on.
            return
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # The fork gets it too, and cleans up.
        status = line.recv(1)
    sys.exit(status[0] if status else "error: the stage was killed, most likely for lack of memory.")


def _address(dvc: int) -> str:
    # An abstract name, which leaves no file behind.
    return f"\0pcgbench-{dvc}-{hashlib.sha256(os.fsencode(Path.cwd())).hexdigest()[:16]}"


def _is_ours(line: socket.socket) -> bool:
    """Whether the other end belongs to this user, as any user may use an abstract name."""
    credentials = line.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, struct.calcsize("iII"))
    return struct.unpack("iII", credentials)[1] == os.geteuid()


def _serve(dvc: int) -> None:
    with socket.socket(socket.AF_UNIX) as server:
        server.bind(_address(dvc))
        server.listen()
        server.settimeout(0.5)
        gc.disable()
        for library in _LIBRARIES:
            import_module(library)
        gc.freeze()
        gc.enable()
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        while Path(f"/proc/{dvc}").exists() and Path("dvc.yaml").exists():
            with suppress(TimeoutError), server.accept()[0] as line:
                if _is_ours(line) and not os.fork():
                    server.close()
                    _run_stage(line)


def _run_stage(line: socket.socket) -> NoReturn:
    status = 1
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for number, stream in enumerate(socket.recv_fds(line, 1, 3)[1]):
            os.dup2(stream, number)
            os.close(stream)
        request = json.loads(line.makefile("rb").readline())
        os.environ.update(request["environment"])
        sys.argv, sys.stdout = request["arguments"], os.fdopen(1, "w", buffering=1, closefd=False)
        line.sendall(b".")
        threading.Thread(target=_exit_with, args=(line,), daemon=True).start()
        runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
        status = 0
    except SystemExit as end:
        if isinstance(end.code, str):
            print(end.code, file=sys.stderr)
        else:
            status = end.code or 0
    except BaseException:
        traceback.print_exc()
    finally:
        atexit._run_exitfuncs()
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
            line.sendall(bytes([status % 256]))
        os._exit(status)


def _exit_with(line: socket.socket) -> None:
    """A stage that is killed takes its fork along."""
    with suppress(OSError):
        line.recv(1)
    os._exit(1)


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
