"""Wall time and memory of a whole command, its workers included."""

import os
import re
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import psutil


@dataclass
class Usage:
    """`stages_s` is filled from what `dvc repro` prints. `busy_percent` is of all the machine's cores."""

    seconds: float = 0.0
    peak_gb: float = 0.0
    busy_percent: float = 0.0
    stages_s: dict[str, float] = field(default_factory=dict)


def measure(*arguments: str, cwd: Path = Path(), echo: bool = False, **env: str) -> Usage:
    """Run `python -m arguments`. Memory is the peak of the processes' summed proportional set sizes."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    usage, lines, stage = Usage(), [], "(start)"
    psutil.cpu_percent()
    start = mark = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", *arguments],
        cwd=cwd,
        env=os.environ | {"PATH": path, "PYTHONUNBUFFERED": "1"} | env,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        threading.Thread(target=_watch, args=(process, usage), daemon=True).start()
        for line in process.stdout or ():
            lines.append(line)
            if echo:
                print(line, end="", flush=True)
            if match := re.match(r"Running stage '(.+)'", line):
                now = time.perf_counter()
                usage.stages_s[stage], stage, mark = now - mark, match[1], now
    usage.busy_percent = psutil.cpu_percent()
    if process.returncode:
        sys.exit("".join(lines[-30:]))
    usage.seconds, usage.stages_s[stage] = time.perf_counter() - start, time.perf_counter() - mark
    return usage


def _watch(process: "subprocess.Popen[str]", usage: Usage) -> None:
    while process.returncode is None:
        with suppress(psutil.Error):
            root = psutil.Process(process.pid)
            # The warm process outlives the stage that started it, so it is nobody's child.
            forks = [
                p for p in psutil.process_iter(["cmdline"]) if "stages.warm" in (p.info["cmdline"] or ())
            ]
            infos = [each.memory_full_info() for each in {root, *root.children(recursive=True), *forks}]
            usage.peak_gb = max(usage.peak_gb, sum(getattr(info, "pss", info.uss) for info in infos) / 1e9)
        time.sleep(2 if usage.stages_s else 0.5)
