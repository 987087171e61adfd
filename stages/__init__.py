"""One thin script per DVC stage, whose `main(study, name)` calls the library and writes the output."""

import gc
import sys
from collections.abc import Callable

from pcgbench.errors import PcgError
from pcgbench.threads import limit_threads

limit_threads()


def run(main: Callable[[], None]) -> None:
    """Call `main`. A user's mistake ends in a message, not a traceback."""
    try:
        from hydra.errors import HydraException
        from omegaconf.errors import OmegaConfBaseException
        from yaml import YAMLError
    except ModuleNotFoundError as missing:
        sys.exit(
            f"error: {sys.executable} has no {missing.name}. Activate pcgbench's environment "
            "(after `make setup`: . .venv/bin/activate), or use `make repro`."
        )
    # Importing the libraries makes millions of lasting objects. Scanning them again and again, and once more
    # at exit, would take a quarter of a short stage's time.
    gc.set_threshold(200_000)
    try:
        main()
    except PcgError as error:
        sys.exit(f"error: {error}")
    except (HydraException, OmegaConfBaseException, YAMLError) as error:
        sys.exit(f"error in the settings: {str(error).partition('Config search path')[0].strip()}")
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()
