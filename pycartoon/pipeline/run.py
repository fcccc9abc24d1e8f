"""What a style may ask of its caller while it draws one picture."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from pycartoon._arrays import Array, Bytes, Floats
from pycartoon.filters import _ops as ops
from pycartoon.pipeline.history import History

Statistic = TypeVar("Statistic", float, Floats)

# The share of the newest frame in a statistic: it follows a change in about ten frames.
FOLLOW_RATE = 0.1
# How far past its whole number a settled statistic must go before that number changes.
STEP_MARGIN = 0.4


@dataclass
class Run:
    threads: int  # 0 is every core
    stages: dict[str, Array] | None = None  # intermediate pictures, when they are wanted
    history: History | None = None  # in a video

    def keep(self, **pictures: Array | None) -> None:
        """Record intermediate pictures, each H×W or H×W×3. None is a step that was left out."""
        if self.stages is not None:
            self.stages.update({name: p.copy() for name, p in pictures.items() if p is not None})

    def settle(self, name: str, measured: Statistic) -> Statistic:
        """A whole-image statistic, smoothed over the frames of a shot."""
        if self.history is None:
            return measured
        before: Statistic = self.history.recall(name, measured)
        return self.history.leave(name, before + (measured - before) * FOLLOW_RATE)

    def whole(self, name: str, value: float) -> int:
        """int(value), held through a shot while the value hovers around a step."""
        if self.history is None:
            return int(value)
        held: int = self.history.recall(name, int(value))
        is_near = held - STEP_MARGIN <= value < held + 1 + STEP_MARGIN
        return self.history.leave(name, held if is_near else int(value))

    def hold(self, name: str, picture: Bytes, tolerance: int) -> Bytes:
        """A picture whose values, through a shot, ignore a wobble of `tolerance` levels."""
        if self.history is None:
            return picture
        before, drift = self.history.recall(name, (picture, None))
        drift = np.zeros_like(picture) if drift is None else drift
        held = ops.hold(picture, before, tolerance, drift, self.threads)
        return self.history.leave(name, (held, drift))[0]
