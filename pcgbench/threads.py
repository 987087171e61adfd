"""How many threads the numerical libraries start."""

import os


def limit_threads() -> None:
    """Work is spread one process per core, so BLAS threads would only spin. Call before NumPy is imported."""
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
