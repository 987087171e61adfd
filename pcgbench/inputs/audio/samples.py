"""Samples in memory as a stream, so that they take the same road as a file's."""

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from pcgbench.errors import PcgError
from pcgbench.inputs.audio.decoders import BLOCK_SAMPLES
from pcgbench.inputs.audio.streams import Stream

ARRAY_NAME = "the samples"


def array_stream(samples: ArrayLike, rate_hz: float | None) -> Stream:
    """Integers or floats: one channel, or several along the shorter of two axes."""
    try:
        array = np.asarray(samples)
    except (TypeError, ValueError, RuntimeError) as error:
        raise PcgError(
            f"{ARRAY_NAME}: not an array of numbers ({error}). Give them alone, and the rate as rate_hz."
        ) from error
    if array.dtype.kind not in "iuf" or not array.ndim:
        found = f"{array.dtype} values" if array.ndim else type(samples).__name__
        raise PcgError(f"{ARRAY_NAME}: got {found}. Give a file's path, or an array of integers or floats.")
    if rate_hz is None:
        raise PcgError(f"{ARRAY_NAME}: the sample rate is missing. Give it too, as in rate_hz=4000.")
    if not isinstance(rate_hz, Real):
        raise PcgError(
            f"{ARRAY_NAME}: the sample rate is {rate_hz!r}. Give it as a number, as in rate_hz=4000."
        )
    if not array.size:
        raise PcgError(f"{ARRAY_NAME}: empty. Give at least one heart cycle.")
    if array.squeeze().ndim > 2:
        raise PcgError(f"{ARRAY_NAME}: the shape is {array.shape}. Give one recording at a time.")
    frames = np.atleast_2d(array.squeeze())
    frames = frames.T if len(frames) < frames.shape[1] else frames
    if bad := np.count_nonzero(~np.isfinite(frames)) + int(np.ma.count_masked(samples)):
        raise PcgError(
            f"{ARRAY_NAME}: {bad} of {array.size} are NaN, infinite or masked. Cut them out, or fill them in."
        )
    step = 0.0
    if array.dtype.kind != "f":
        # A wide type, as of a list, says nothing of full scale: it is taken for 16 bits or more.
        peak = max(-int(frames.min()), int(frames.max()), 2**7 if array.itemsize == 1 else 2**15)
        step = 2.0 ** -math.ceil(math.log2(peak))
    size = max(1, BLOCK_SAMPLES // frames.shape[1])
    blocks = (frames[at : at + size].astype(float) * (step or 1) for at in range(0, len(frames), size))
    return Stream(float(rate_hz), frames.shape[1], len(frames), step, blocks)
