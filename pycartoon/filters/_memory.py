"""Arrays whose memory is used again once they are gone.

The allocator hands large blocks back to the system, and each page of a fresh one costs a fault:
a quarter of the time of `cel`, and a part that threads do not share.
"""

import math
import weakref

import numpy as np

from pycartoon._arrays import Array, Bytes

_SMALLEST = 1 << 16
_LARGEST = 1 << 24  # above this NumPy's huge pages make faults cheap
_MOST_KEPT = 1 << 26
_ALIGNMENT = 64  # a cache line, so that no aligned vector straddles two

# Only single dict operations touch it: a lock could deadlock, since any allocation may free.
_spare: dict[int, Bytes] = {}


def empty(shape: tuple[int, ...], dtype: type) -> Array:
    size = math.prod(shape) * np.dtype(dtype).itemsize
    if not _SMALLEST <= size <= _LARGEST:
        return np.empty(shape, dtype)
    block = _take(size)
    # Through a memoryview, so that every later view holds `whole` and not the block itself.
    whole: Array = np.frombuffer(block.data[:size], dtype)
    weakref.finalize(whole, _give_back, block).atexit = False
    return whole.reshape(shape)


def _take(size: int) -> Bytes:
    fitting = [b for b in reversed(_spare.copy().values()) if size <= len(b) <= size * 1.5]
    for block in fitting:  # the latest first, since it may still be in cache
        if _spare.pop(id(block), None) is not None:
            return block
    fresh = np.empty(size + _ALIGNMENT, np.uint8)
    return fresh[-fresh.ctypes.data % _ALIGNMENT :][:size]


def _give_back(block: Bytes) -> None:
    _spare[id(block)] = block
    kept = _spare.copy()
    excess = sum(map(len, kept.values())) - _MOST_KEPT
    for key, oldest in kept.items():
        if excess <= 0:
            break
        _spare.pop(key, None)
        excess -= len(oldest)
