"""One thin script per DVC stage: read the settings, call the library, write the output."""

import os
import sys
from collections.abc import Callable

from hydra.errors import HydraException
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from pcgbench.errors import PcgError

# Stages run one process per core, so idle BLAS threads would only spin.
for _variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(_variable, "1")


def run(main: Callable[..., None]) -> None:
    """Call `main` with the command's arguments. A user's mistake ends in a message, not a traceback."""
    try:
        main(*sys.argv[1:])
    except PcgError as error:
        sys.exit(f"error: {error}")
    except (HydraException, OmegaConfBaseException, YAMLError) as error:
        sys.exit(f"error in the settings: {str(error).partition('Config search path')[0].strip()}")
    except KeyboardInterrupt:
        sys.exit(130)
