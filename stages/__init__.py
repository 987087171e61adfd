"""One thin script per DVC stage: read the settings, call the library, write the output."""

import gc
import sys
from collections.abc import Callable

from pcgbench.errors import PcgError
from pcgbench.threads import limit_threads
from stages.warm import hand_over

limit_threads()
hand_over()

try:
    from hydra.errors import HydraException
    from omegaconf.errors import OmegaConfBaseException
    from yaml import YAMLError
except ModuleNotFoundError as _missing:
    sys.exit(
        f"error: {sys.executable} has no {_missing.name}. Activate pcgbench's environment "
        "(after `make setup`: . .venv/bin/activate), or use `make repro`."
    )


def run(main: Callable[..., None]) -> None:
    """Call `main` with the command's arguments. A user's mistake ends in a message, not a traceback."""
    # Importing the libraries makes millions of lasting objects. Scanning them again and again, and once more
    # at exit, would take a quarter of a short stage's time.
    gc.set_threshold(200_000)
    try:
        main(*sys.argv[1:])
    except PcgError as error:
        sys.exit(f"error: {error}")
    except (HydraException, OmegaConfBaseException, YAMLError) as error:
        sys.exit(f"error in the settings: {str(error).partition('Config search path')[0].strip()}")
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()
