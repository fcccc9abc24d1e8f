"""Averaging a camera's noise away over the frames of a shot, along the scene's motion."""

from typing import NamedTuple

import numpy as np

from pycartoon._arrays import Bytes
from pycartoon.filters import _ops as ops

Offset = tuple[int, int]  # right and down

WOBBLE = 2  # levels by which the average may stray before the held picture follows it


class Held(NamedTuple):
    """A picture that ignores a wobble of a level or two, which would tip a threshold."""

    offset: Offset  # of the scene
    picture: Bytes
    drift: Bytes

    @staticmethod
    def of(first: Bytes, offset: Offset) -> "Held":
        return Held(offset, first, np.zeros_like(first))

    def step_to(self, offset: Offset) -> Offset:
        return offset[0] - self.offset[0], offset[1] - self.offset[1]

    def then(self, picture: Bytes, offset: Offset, tolerance: int, threads: int) -> "Held":
        """The next one. This one is spent."""
        step = self.step_to(offset)
        before, drift = _moved(self.picture, step, picture), _moved(self.drift, step, 0)
        return Held(offset, ops.hold(picture, before, tolerance, drift, threads), drift)


class Average(NamedTuple):
    mean: Bytes
    fraction: Bytes  # what rounding left over of that
    held: Held

    @staticmethod
    def of(first: Bytes, offset: Offset) -> "Average":
        first = first.copy()  # the caller may reuse its buffer
        return Average(first, np.zeros_like(first), Held.of(first, offset))

    def plus(self, frame: Bytes, offset: Offset, threads: int) -> "Average":
        """The next one. This one is spent."""
        step = self.held.step_to(offset)
        fraction = _moved(self.fraction, step, 0)
        mean = ops.steady(frame, _moved(self.mean, step, frame), fraction, threads)
        return Average(mean, fraction, self.held.then(mean, offset, WOBBLE, threads))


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
