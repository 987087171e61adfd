"""`python -m stages SCRIPT [NAME]`: the entry point of every DVC stage."""

import os
import sys
from contextlib import nullcontext
from importlib import import_module

from stages import run, warm


def main() -> None:
    from pcgbench.pipeline.checks import as_planned
    from pcgbench.pipeline.study import Study

    study, (script, *names) = Study.here(), sys.argv[1:]
    has_recipe = "DVC_STAGE" in os.environ and script not in ("plan", "watch")
    with as_planned(study, "@".join([script, *names])) if has_recipe else nullcontext():
        import_module(f"stages.{script}").main(study, *names)


if len(sys.argv) < 2:
    sys.exit(__doc__)
# Under DVC, a process that has imported the libraries runs the stage, and this one ends with it.
warm.hand_over()
run(main)
