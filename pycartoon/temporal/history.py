"""What one frame of a shot hands to the next, which may be on its way in another thread."""

import threading
from typing import Any, TypeVar

from pycartoon._arrays import Array, Bytes, Floats
from pycartoon.filters import _ops as ops
from pycartoon.temporal.noise import Average, Held, Offset

T = TypeVar("T")
Statistic = TypeVar("Statistic", float, Array)

# The share of the newest frame in a statistic: it follows a change in about ten frames.
FOLLOW_RATE = 0.1
# How far past its whole number a settled statistic must go before that number changes.
STEP_MARGIN = 0.4


class History:
    """That of a picture on its own, which takes everything as it comes."""

    shift = 0.0, 0.0  # how far the scene has moved right and down since its shot began, in pixels

    @property
    def whole_shift(self) -> Offset:
        return round(self.shift[0]), round(self.shift[1])

    def recall(self, name: str, otherwise: Any = None) -> Any:
        """What the frame before left under `name`, once it has come that far."""
        return otherwise

    def leave(self, name: str, value: T) -> T:
        return value

    def steady(self, name: str, rgb: Bytes, offset: Offset, threads: int) -> Bytes:
        """A picture with its noise averaged away. The scene has moved by `offset` in it."""
        return rgb

    def ease(self, drawn: Bytes, threads: int) -> Bytes:
        """A finished drawing, whose small changes take a few frames where the scene is the same."""
        return drawn

    def settle(self, name: str, measured: Statistic) -> Statistic:
        """A whole-image statistic, smoothed over the frames of a shot."""
        return measured

    def whole(self, name: str, value: float) -> int:
        """int(value), held through a shot while the value hovers around a step."""
        return int(value)

    def hold(
        self, name: str, picture: Bytes, offset: Offset, tolerance: int, threads: int
    ) -> Bytes:
        """A picture whose values, through a shot, ignore a wobble of `tolerance` levels."""
        return picture


class FrameHistory(History):
    """That of a frame, which follows `before` unless it starts a shot."""

    def __init__(
        self, before: "FrameHistory | None", movement: tuple[float, float], small: Bytes
    ) -> None:
        if before is not None:
            self.shift = before.shift[0] + movement[0], before.shift[1] + movement[1]
        self._before, self._movement, self._small = before, movement, small
        self._motion: Floats | None = None
        self._values: dict[str, Any] = {}
        self._is_closed = False
        self._changed = threading.Condition()

    def steady(self, name: str, rgb: Bytes, offset: Offset, threads: int) -> Bytes:
        before: Average | None = self.recall(name)
        average = Average.of(rgb, offset) if before is None else before.plus(rgb, offset, threads)
        return self.leave(name, average).held.picture

    def motion(self, shape: tuple[int, ...], threads: int) -> Floats | None:
        """Where each block of a frame of this shape was, as pc_follow gives it."""
        if self._motion is None and self._before is not None:
            guess = -self._movement[0] / shape[1], -self._movement[1] / shape[0]
            self._motion = ops.follow(self._small, self._before._small, guess, threads)
        return self._motion

    def ease(self, drawn: Bytes, threads: int) -> Bytes:
        motion = self.motion(drawn.shape, threads)
        if motion is not None and (before := self.recall("drawn")) is not None:
            self.leave("drawn", ops.ease(drawn, before, motion, threads))
            return drawn
        self.leave("drawn", drawn.copy())  # the caller may change its own
        return drawn

    def settle(self, name: str, measured: Statistic) -> Statistic:
        before: Statistic = self.recall(name, measured)
        settled: Statistic = before + (measured - before) * FOLLOW_RATE
        return self.leave(name, settled)

    def whole(self, name: str, value: float) -> int:
        held: int = self.recall(name, int(value))
        is_near = held - STEP_MARGIN <= value < held + 1 + STEP_MARGIN
        return self.leave(name, held if is_near else int(value))

    def hold(
        self, name: str, picture: Bytes, offset: Offset, tolerance: int, threads: int
    ) -> Bytes:
        before: Held = self.recall(name) or Held.of(picture, offset)
        return self.leave(name, before.then(picture, offset, tolerance, threads)).picture

    def close(self) -> None:
        """The frame is drawn, or has failed: nothing more will come."""
        with self._changed:
            self._before, self._is_closed = None, True
            self._changed.notify_all()

    def recall(self, name: str, otherwise: Any = None) -> Any:
        if (before := self._before) is None:
            return otherwise
        with before._changed:
            before._changed.wait_for(lambda: name in before._values or before._is_closed)
            return before._values.pop(name, otherwise)

    def leave(self, name: str, value: T) -> T:
        with self._changed:
            self._values[name] = value
            self._changed.notify_all()
        return value
