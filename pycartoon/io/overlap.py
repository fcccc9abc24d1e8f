"""Running the stages of a stream side by side, with a bounded queue between them."""

from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
_DEPTH = 3


def ahead(items: Iterator[T]) -> Generator[T, None, None]:
    """Yields `items`, none of them None, while a thread works a few ahead. Close it when done."""
    pool = ThreadPoolExecutor(1, "pycartoon-stage")
    try:
        queue = deque(pool.submit(next, items, None) for _ in range(_DEPTH))
        while (item := queue.popleft().result()) is not None:
            queue.append(pool.submit(next, items, None))
            yield item
    finally:
        pool.shutdown(cancel_futures=True)
