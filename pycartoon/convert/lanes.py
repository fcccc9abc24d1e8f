"""Running the stages of a stream side by side, with a bounded queue between them."""

import itertools
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from functools import partial
from typing import TypeVar

T = TypeVar("T")
_SLACK = 2  # results that may wait for their taker


def in_order(calls: Iterable[Callable[[], T]], workers: int) -> Generator[T, None, None]:
    """Yields the result of each call, while threads work on the next few. Close it when done."""
    pool = ThreadPoolExecutor(workers, "pycartoon-stage")
    queue: deque[Future[T]] = deque()
    try:
        for call in calls:
            queue.append(pool.submit(call))
            if len(queue) > workers + _SLACK:
                yield queue.popleft().result()
        while queue:
            yield queue.popleft().result()
    finally:
        for future in reversed(queue):  # last first, since a call may wait for the one before
            future.cancel()
        pool.shutdown()


def ahead(items: Iterator[T]) -> Generator[T, None, None]:
    """Yields `items`, none of them None, while a thread works a few ahead. Close it when done."""
    with closing(in_order(itertools.repeat(partial(next, items, None)), 1)) as results:
        while (item := next(results)) is not None:
            yield item
