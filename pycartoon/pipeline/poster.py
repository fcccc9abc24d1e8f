"""Posters, for stickers, screen printing and cutting machines."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pycartoon import _native
from pycartoon._arrays import Bytes, Floats
from pycartoon.filters import _ops as ops
from pycartoon.pipeline.drawn import Plates, Subject, TraceableStyle
from pycartoon.pipeline.style import Context, option

MOST_COLORS = 64
# A palette is chosen anew once a shot has this many times the contrast, as after a fade from black.
OUTGROWN = 1.6
LEAST_CONTRAST = 2.0  # levels


class Unstated(int):
    """A default that can be told from the same number given on purpose. Pickles name it."""


class _Choice(NamedTuple):
    colors: Bytes  # one row
    anchors: Floats  # the L*a*b* that each stands for
    contrast: float  # of the picture that it was made for


@dataclass(frozen=True, eq=False, kw_only=True)
class Poster(TraceableStyle):
    """A few flat colours with smooth borders."""

    colors: int = option(
        "integer", Unstated(8), "how many to choose from the photo", 2, MOST_COLORS
    )
    palette: Sequence[str | Sequence[int]] | None = option(
        "palette", None, "your own colours instead: a list, or a file", 2, MOST_COLORS
    )
    line_strength: float = option("number", 0.7, "strokes in the darkest colour; 0 is none", 0, 2)

    _has_exact_colors = True

    def __post_init__(self) -> None:
        if self.palette is not None and not isinstance(self.colors, Unstated):
            raise ValueError("colors and palette contradict each other: give only one of them")
        stated = self.colors
        super().__post_init__()
        if isinstance(stated, Unstated):
            object.__setattr__(self, "colors", stated)

    def _draw(
        self, subject: Subject, shape: tuple[int, ...], fine: Floats | None, context: Context
    ) -> Bytes:
        contrast = _contrast(subject.rgb)
        held: _Choice | None = context.history.recall("palette")
        if held and contrast < OUTGROWN * held.contrast:
            context.history.leave("palette", held)  # at once, so that the next frame need not wait
            return self._call(subject, held, True, shape, fine, None, context)
        choice = self._blank_choice(contrast)
        cartoon = self._call(subject, choice, False, shape, fine, None, context)
        context.history.leave("palette", choice)
        return cartoon

    def _plates_at(self, subject: Subject, shape: tuple[int, int], context: Context) -> Plates:
        choice, labels = self._blank_choice(0), np.empty(shape, np.uint8)
        self._call(subject, choice, False, (1, 1, 3), None, labels, context)
        return Plates(labels, choice.colors[0])

    def _blank_choice(self, contrast: float) -> _Choice:
        given = b"".join(bytes.fromhex(str(color)[1:]) for color in self.palette or ())
        colors = np.frombuffer(given or bytes(3 * self.colors), np.uint8).reshape(1, -1, 3).copy()
        return _Choice(colors, np.empty((3, *colors.shape[:2]), np.float32), contrast)

    def _call(
        self,
        subject: Subject,
        choice: _Choice,
        is_held: bool,
        shape: tuple[int, ...],
        fine: Floats | None,
        labels: Bytes | None,
        context: Context,
    ) -> Bytes:
        is_given = is_held or self.palette is not None
        options = self.detail, self.line_strength, is_given, is_held
        inputs = *subject, *options, choice.colors, choice.anchors, fine, labels
        return ops.call(_native.draw_poster, shape, np.uint8, *inputs, threads=context.threads)


def _contrast(rgb: Bytes) -> float:
    step = max(rgb.shape) // 64 + 1
    return max(float(rgb[::step, ::step].std(axis=(0, 1)).max()), LEAST_CONTRAST)
