"""The planes of a video frame as arrays."""

from typing import Any

import numpy as np

from pycartoon._arrays import Bytes


def samples_of(plane: Any) -> Bytes:
    """Of an 8-bit plane: a view, unless it is stored from the bottom up."""
    rows: Bytes = np.frombuffer(plane, np.uint8).reshape(plane.height, -1)[:, : plane.width]
    return rows if plane.line_size > 0 else rows[::-1].copy()
