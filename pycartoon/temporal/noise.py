"""Averaging a camera's noise away over the frames of a shot, along the scene's motion."""

from typing import NamedTuple

import numpy as np

from pycartoon._arrays import Bytes
from pycartoon.filters import _ops as ops

Offset = tuple[int, int]  # right and down

WOBBLE = 2  # levels by which the average may stray before the held picture follows it


class Average(NamedTuple):
    offset: Offset  # of the scene
    mean: Bytes
    fraction: Bytes  # what rounding left over of that
    held: Bytes  # the mean, but for its wobble, which would still tip a threshold
    drift: Bytes

    @staticmethod
    def of(first: Bytes, offset: Offset) -> "Average":
        first = first.copy()  # the caller may reuse its buffer
        return Average(offset, first, np.zeros_like(first), first, np.zeros_like(first))

    def plus(self, frame: Bytes, offset: Offset, threads: int) -> "Average":
        """The next one. This one is spent."""
        step = offset[0] - self.offset[0], offset[1] - self.offset[1]
        fraction, drift = _moved(self.fraction, step, 0), _moved(self.drift, step, 0)
        mean = ops.steady(frame, _moved(self.mean, step, frame), fraction, threads)
        held = ops.hold(mean, _moved(self.held, step, frame), WOBBLE, drift, threads)
        return Average(offset, mean, fraction, held, drift)


def _moved(picture: Bytes, step: Offset, arriving: Bytes | int) -> Bytes:
    """By whole pixels, so nothing blurs. What comes into view is taken from `arriving`."""
    if step == (0, 0):
        return picture
    moved, new = ops.empty(picture.shape, np.uint8), np.broadcast_to(arriving, picture.shape)
    height, width = picture.shape[:2]
    (rows, old_rows, new_rows), (columns, old_columns, new_columns) = (
        _parts(step[1], height),
        _parts(step[0], width),
    )
    moved[rows, columns] = picture[old_rows, old_columns]
    moved[new_rows], moved[:, new_columns] = new[new_rows], new[:, new_columns]
    return moved


def _parts(step: int, size: int) -> tuple[slice, slice, slice]:
    """Along one axis: where the old part goes, where it was, and the new part."""
    step = max(min(step, size), -size)
    if step >= 0:
        return slice(step, size), slice(0, size - step), slice(0, step)
    return slice(0, size + step), slice(-step, size), slice(size + step, size)
