"""Telling a cut from motion."""

import numpy as np

from pycartoon._arrays import Bytes
from pycartoon.filters import _ops as ops

# Changes are mean absolute differences between thumbnails, in 8-bit levels.
_THUMBNAIL = (18, 32)
_LEAST_CUT = 6.0
_CERTAIN_CUT = 35.0
_SUDDEN = 2.5  # times the change of the frames before: a pan changes much, but evenly


class CutDetector:
    def __init__(self) -> None:
        self._shape: tuple[int, ...] = ()
        self._thumbnail = np.zeros((*_THUMBNAIL, 3), np.float32)
        self._usual_change = 0.0

    def is_cut(self, rgb: Bytes) -> bool:
        """Call it once for each frame, in order."""
        rows = rgb[:: max(1, len(rgb) // (6 * _THUMBNAIL[0]))]
        thumbnail = ops.resize(rows, _THUMBNAIL, "linear", 1).astype(np.float32)
        change = float(np.abs(thumbnail - self._thumbnail).mean())
        limit = min(max(_SUDDEN * self._usual_change, _LEAST_CUT), _CERTAIN_CUT)
        new_size = rgb.shape != self._shape
        cut = new_size or change > limit
        # A cut counts only as far as the limit, so that a second one soon after is seen too.
        self._usual_change = 0.0 if new_size else (self._usual_change + min(change, limit)) / 2
        self._shape, self._thumbnail = rgb.shape, thumbnail
        return cut
