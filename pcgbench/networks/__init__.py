"""The reference methods that need PyTorch, which only the extra `networks` installs."""

from pcgbench.errors import PcgError


def missing_extra(error: ModuleNotFoundError) -> PcgError:
    return PcgError(
        f"This method needs {error.name}, which is not installed. In a checkout of pcgbench, run "
        '`make setup-networks` or `pip install ".[networks]"`.'
    )
