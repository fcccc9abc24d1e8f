"""What one frame of a shot hands to the next, which may be on its way in another thread."""

import threading
from typing import Any, TypeVar

T = TypeVar("T")


class History:
    def __init__(self, before: "History | None") -> None:
        self._before = before
        self._values: dict[str, Any] = {}
        self._is_closed = False
        self._changed = threading.Condition()

    def recall(self, name: str, otherwise: Any) -> Any:
        """What the frame before left under `name`, once it has come that far."""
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

    def close(self) -> None:
        """The frame is drawn, or has failed: nothing more will come."""
        with self._changed:
            self._before, self._is_closed = None, True
            self._changed.notify_all()
