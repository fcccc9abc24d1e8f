"""What a drawn style has worked out on its grids, steadied by the frame before.

A border between tones or a stroke that pops is far more visible than shading that drifts.
"""

from typing import Any, NamedTuple

import numpy as np

from pycartoon import _native
from pycartoon._arrays import Floats
from pycartoon.filters import _ops as ops
from pycartoon.temporal.history import FrameHistory
from pycartoon.temporal.palette import Following

CELL = 16  # fine pixels that move as one; a grid's sides are multiples of it
DRAWN_INK = 0.7  # a stroke was there, or within a pixel
STAYING_GAIN = 4  # × a pixel's claim where it was: a stroke needs less to stay than to appear


class Settling(NamedTuple):
    memory: float  # the share of the frame before, in the smallest of changes
    limit: float  # a change of this much is taken at once


SETTLINGS = {"shading": Settling(0.95, 4.0), "ink": Settling(0.85, 30.0)}  # in L*, and in ink


class Grid(NamedTuple):
    """How the fine grid lies on a frame, as pc_placement has it."""

    width: int
    height: int
    scale: float
    left: float
    top: float


class Carrier:
    """One frame's. The style calls it with each field's name, and it changes that in place."""

    def __init__(
        self, history: FrameHistory, grid: Grid, shape: tuple[int, ...], threads: int
    ) -> None:
        self._history, self._threads = history, threads
        self._warped: dict[str, Floats | None] = {}
        before: Grid | None = history.recall("placement")
        history.leave("placement", grid)
        motion = history.motion(shape, threads)
        self._cells = None if motion is None or not before else _cells(motion, before, grid, shape)

    def __call__(self, name: str, buffer: Any) -> None:
        fields = np.asarray(buffer)
        if name in ("palette", "matches"):
            following: Following = self._history.recall(name) or Following.of(fields[:, 0])
            following = following.then(fields[:, 0], is_ordered=name == "matches")
            fields[:, 0] = self._history.leave(name, following).shown
        elif name == "claims":
            if (ink := self._before("ink")) is not None:
                np.multiply(fields, STAYING_GAIN, fields, where=ink[::2, ::2] > DRAWN_INK)
        elif (before := self._before(name)) is None:
            self._history.leave(name, fields[0].copy())
        else:
            inputs = fields[0], before, *SETTLINGS[name]
            copy = ops.call(
                _native.settle, before.shape, np.float32, *inputs, threads=self._threads
            )
            self._history.leave(name, copy)

    def _before(self, name: str) -> Floats | None:
        """The field of the frame before, where its parts are now."""
        if name not in self._warped:
            self._warped[name] = None
            if self._cells is not None and (field := self._history.recall(name)) is not None:
                share = len(field) / (CELL * self._cells.shape[1])
                cells = self._cells * np.array([share, share, 1], np.float32)[:, None, None]
                self._warped[name] = ops.call(
                    _native.warp, field.shape, np.float32, field, cells, threads=self._threads
                )
        return self._warped[name]


def _cells(motion: Floats, before: Grid, now: Grid, shape: tuple[int, ...]) -> Floats:
    """From the motion of a frame's blocks, that of the grid's cells, in its own pixels."""
    height, width = shape[0] * now.scale, shape[1] * now.scale
    rows = _blocks(now.height, now.top, height, motion.shape[1])
    columns = _blocks(now.width, now.left, width, motion.shape[2])
    right, down, is_same = motion[:, rows[:, None], columns]
    right, down = right * width + before.left - now.left, down * height + before.top - now.top
    return np.array([right, down, is_same], np.float32)


def _blocks(side: int, corner: float, extent: float, count: int) -> Any:
    middles = np.arange(CELL / 2, side, CELL) - corner
    return (middles * count / extent).astype(int).clip(0, count - 1)
