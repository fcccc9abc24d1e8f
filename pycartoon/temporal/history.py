"""What one frame of a shot hands to the next, which may be on its way in another thread."""

import threading
from typing import Any, TypeVar

import numpy as np

from pycartoon._arrays import Bytes, Floats
from pycartoon.filters import _ops as ops

T = TypeVar("T")
Statistic = TypeVar("Statistic", float, Floats)

# The share of the newest frame in a statistic: it follows a change in about ten frames.
FOLLOW_RATE = 0.1
# How far past its whole number a settled statistic must go before that number changes.
STEP_MARGIN = 0.4


class History:
    """That of a picture on its own, which takes everything as it comes."""

    def settle(self, name: str, measured: Statistic) -> Statistic:
        """A whole-image statistic, smoothed over the frames of a shot."""
        return measured

    def whole(self, name: str, value: float) -> int:
        """int(value), held through a shot while the value hovers around a step."""
        return int(value)

    def hold(self, name: str, picture: Bytes, tolerance: int, threads: int) -> Bytes:
        """A picture whose values, through a shot, ignore a wobble of `tolerance` levels."""
        return picture


class FrameHistory(History):
    """That of a frame, which follows `before` unless it starts a shot."""

    def __init__(self, before: "FrameHistory | None") -> None:
        self._before = before
        self._values: dict[str, Any] = {}
        self._is_closed = False
        self._changed = threading.Condition()

    def settle(self, name: str, measured: Statistic) -> Statistic:
        before: Statistic = self._recall(name, measured)
        return self._leave(name, before + (measured - before) * FOLLOW_RATE)

    def whole(self, name: str, value: float) -> int:
        held: int = self._recall(name, int(value))
        is_near = held - STEP_MARGIN <= value < held + 1 + STEP_MARGIN
        return self._leave(name, held if is_near else int(value))

    def hold(self, name: str, picture: Bytes, tolerance: int, threads: int) -> Bytes:
        before, drift = self._recall(name, (picture, None))
        drift = np.zeros_like(picture) if drift is None else drift
        held = ops.hold(picture, before, tolerance, drift, threads)
        return self._leave(name, (held, drift))[0]

    def close(self) -> None:
        """The frame is drawn, or has failed: nothing more will come."""
        with self._changed:
            self._before, self._is_closed = None, True
            self._changed.notify_all()

    def _recall(self, name: str, otherwise: Any) -> Any:
        """What the frame before left under `name`, once it has come that far."""
        if (before := self._before) is None:
            return otherwise
        with before._changed:
            before._changed.wait_for(lambda: name in before._values or before._is_closed)
            return before._values.pop(name, otherwise)

    def _leave(self, name: str, value: T) -> T:
        with self._changed:
            self._values[name] = value
            self._changed.notify_all()
        return value
