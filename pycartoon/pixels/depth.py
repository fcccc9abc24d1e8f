"""Between 8-bit, 16-bit and float samples."""

import numpy as np

from pycartoon._arrays import Array, Bytes


def to_bytes(samples: Array) -> Bytes:
    if samples.itemsize == 1:
        return samples
    factor = 255 if samples.dtype.kind == "f" else 1 / 257
    scaled = np.multiply(samples, factor, dtype=np.float32)
    rounded: Bytes = np.rint(scaled, out=scaled).astype(np.uint8)
    return rounded


def from_bytes(samples: Bytes, dtype: np.dtype[np.generic]) -> Array:
    if dtype.itemsize == 1:
        return samples
    wide: Array = samples.astype(dtype)
    return wide / 255 if dtype.kind == "f" else wide * 257


def white(samples: Array) -> int:
    return 1 if samples.dtype.kind == "f" else int(np.iinfo(samples.dtype).max)
