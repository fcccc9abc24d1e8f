"""Averaging a camera's noise away over the frames of a shot."""

import numpy as np

from pycartoon._arrays import Bytes
from pycartoon.filters import _ops as ops


class RunningAverage:
    def __init__(self, first: Bytes) -> None:
        self.picture = first.copy()  # the caller may reuse its buffer
        self._fraction = np.zeros_like(first)

    def add(self, frame: Bytes, threads: int) -> None:
        self.picture = ops.steady(frame, self.picture, self._fraction, threads)
