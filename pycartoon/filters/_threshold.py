"""Choosing the extremum filter's threshold from the picture."""

import numpy as np

from pycartoon._arrays import Bytes
from pycartoon.filters import _ops as ops

_SMOOTH_SHARE = 0.7  # of the picture that is averaged; the busier rest is sharpened
_LOWEST = 1e-4  # a deviation of 2.5 levels: anything below is noise, never an edge
_HIGHEST = 0.02  # the paper's own value
_SAMPLES = 20_000


def auto_threshold(plane: Bytes, size: int, threads: int) -> float:
    variance = ops.local_variance(plane, size, threads)
    step = max(1, int((variance.size / _SAMPLES) ** 0.5))
    return float(np.clip(np.quantile(variance[::step, ::step], _SMOOTH_SHARE), _LOWEST, _HIGHEST))
