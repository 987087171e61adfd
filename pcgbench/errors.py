"""The one exception that users are meant to read."""


class PcgError(Exception):
    """Bad input or a missing step. The message names the file, the cause and the remedy."""
