"""Taking turns at slow work, where only the newest request is worth waiting for."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")


class SupersededError(Exception):
    def __init__(self) -> None:
        super().__init__("a newer request took this one's place")


class Turns:
    """Runs `at_once` calls in threads. One more may wait, until a newer one takes its place."""

    def __init__(self, at_once: int = 1) -> None:
        self._pool = ThreadPoolExecutor(at_once, "pycartoon-preview")
        self._at_once, self._running = at_once, 0
        self._waiting: asyncio.Future[None] | None = None

    async def take(self, work: Callable[[], T]) -> T:
        if self._running < self._at_once:
            self._running += 1
        else:
            if self._waiting:
                self._waiting.set_exception(SupersededError())
            self._waiting = asyncio.get_running_loop().create_future()
            await self._waiting
        try:
            return await asyncio.wrap_future(self._pool.submit(work))
        finally:
            self._hand_over()

    def _hand_over(self) -> None:
        waiting, self._waiting = self._waiting, None
        if waiting:
            waiting.set_result(None)
        else:
            self._running -= 1
