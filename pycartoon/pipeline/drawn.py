"""The base of pycartoon's own styles, which look the same at any size.

csrc/styles composes them. Their classes hold the options, and what lasts through a shot.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from pycartoon._arrays import Bytes, Floats
from pycartoon._native import MAX_SIDE
from pycartoon.filters import _ops as ops
from pycartoon.pipeline.style import Context, Style, option
from pycartoon.pipeline.subject import Light, Subject
from pycartoon.temporal.carried import Carrier
from pycartoon.temporal.history import FrameHistory

SMALL_FRAME = 500_000  # pixels; enlarged to the grid, the noise of one would look like motion
MOST_STEADIED_SCALE = 4  # ×; beyond it, a moving edge rings so widely that it would leave a trail


class Plates(NamedTuple):
    """A picture of a few flat colours, as a printer or a tracer takes it."""

    labels: Bytes  # of the photo's proportions; each is a row of `colors`
    colors: Bytes


@dataclass(frozen=True, eq=False, kw_only=True)
class DrawnStyle(Style):
    detail: float = option("number", 0.5, "from bold and simple to fine and busy")

    _has_exact_colors: ClassVar[bool] = False  # so a video must not fade from one to another

    @abstractmethod
    def _draw(
        self, subject: Subject, shape: tuple[int, ...], fine: Floats | None, context: Context
    ) -> Bytes:
        """Draw at any `shape` of the photo's proportions, and fill the stage `fine` if given."""

    def _render(self, rgb: Bytes, context: Context) -> Bytes:
        height, width = context.shown_at or rgb.shape[:2]
        fine = context.stage((height, width), np.float32)
        if fine is not None and context.stages is not None:
            context.stages["fine"] = fine
        drawn = self._draw(self._subject(rgb, context), (height, width, 3), fine, context)
        return drawn if self._has_exact_colors else context.history.ease(drawn, context.threads)

    def _subject(self, rgb: Bytes, context: Context) -> Subject:
        history, threads = context.history, context.threads
        light = Light(*history.settle("light", np.array(Light.of(rgb, threads))))
        if not isinstance(history, FrameHistory):
            return Subject(rgb, light, context.alpha)
        if rgb.size < 3 * SMALL_FRAME:
            rgb = history.steady("frame", rgb, history.whole_shift, threads)
        subject = Subject(rgb, light, context.alpha, *history.shift)
        # The fine grid travels with the scene, so noise is averaged there.
        grid, (right, down) = subject.grid(self.detail), history.shift
        offset = round(right * grid.scale + grid.left), round(down * grid.scale + grid.top)
        placed = subject.on_grid(self.detail, threads)
        if grid.scale < MOST_STEADIED_SCALE:
            placed = history.steady("grid", placed, offset, threads)
        return subject._replace(placed=placed, history=Carrier(history, grid, rgb.shape, threads))


@dataclass(frozen=True, eq=False, kw_only=True)
class TraceableStyle(DrawnStyle):
    """One whose pictures have so few colours that they can be written as curves."""

    _tracing_pixels: ClassVar[int] = 4_000_000  # finer than the fine grid at any `detail`

    @abstractmethod
    def _plates_at(self, subject: Subject, shape: tuple[int, int], context: Context) -> Plates: ...

    def _plates(self, rgb: Bytes, context: Context) -> Plates:
        factor = (self._tracing_pixels * 3 / rgb.size) ** 0.5
        shape = ops.scaled_shape(rgb.shape, min(factor, MAX_SIDE / max(rgb.shape)))
        return self._plates_at(self._subject(rgb, context), shape, context)
