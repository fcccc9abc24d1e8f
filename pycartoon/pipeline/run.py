"""What a style may ask of its caller while it draws one picture."""

from dataclasses import dataclass
from typing import Any, TypeVar

from pycartoon._arrays import Array, Floats

Statistic = TypeVar("Statistic", float, Floats)

# The share of the newest frame in a statistic: it follows a change in about ten frames.
FOLLOW_RATE = 0.1
# How far past its whole number a settled statistic must go before that number changes.
STEP_MARGIN = 0.4


@dataclass
class Run:
    threads: int  # 0 is every core
    stages: dict[str, Array] | None = None  # intermediate pictures, when they are wanted
    history: dict[str, Any] | None = None  # statistics of the shot so far, in a video

    def keep(self, **pictures: Array | None) -> None:
        """Record intermediate pictures, each H×W or H×W×3. None is a step that was left out."""
        if self.stages is not None:
            self.stages.update({name: p.copy() for name, p in pictures.items() if p is not None})

    def settle(self, name: str, measured: Statistic) -> Statistic:
        """A whole-image statistic, smoothed over the frames of a shot."""
        if self.history is None:
            return measured
        before: Statistic = self.history.get(name, measured)
        settled: Statistic = before + (measured - before) * FOLLOW_RATE
        self.history[name] = settled
        return settled

    def whole(self, name: str, value: float) -> int:
        """int(value), held through a shot while the value hovers around a step."""
        if self.history is None:
            return int(value)
        held: int = self.history.get(name, int(value))
        if not held - STEP_MARGIN <= value < held + 1 + STEP_MARGIN:
            held = int(value)
        self.history[name] = held
        return held
