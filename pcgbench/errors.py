"""The one exception that users are meant to read."""


class PcgError(Exception):
    """Bad input or a missing step. The message names the file, the cause and the remedy."""


def describe(error: Exception) -> str:
    return str(error) if isinstance(error, PcgError) else f"{type(error).__name__}: {error}"
