"""Checks of the filters' array arguments. Each returns an array that the kernels can read."""

import numpy as np

from pycartoon import _checks
from pycartoon._arrays import Array, Bytes, Floats, Mask
from pycartoon._native import MAX_RADIUS

_LARGEST_FLOAT = 1e6  # squares and their sums stay finite in float32


def bytes_image(name: str, value: object, channels: tuple[int, ...] = ()) -> Bytes:
    """H×W, or H×W×C for a C among `channels`."""
    array = _shaped(name, value, channels)
    if array.dtype != np.uint8:
        raise TypeError(f"{name} must have dtype uint8, not {array.dtype}: convert it to 0..255")
    return _with_contiguous_rows(array)


def rgb_image(name: str, value: object) -> Bytes:
    array = bytes_image(name, value, (3,))
    return array if array.ndim == 3 else np.repeat(array[..., None], 3, axis=2)


def mask(name: str, value: object) -> Mask:
    array = _shaped(name, value, ())
    if array.dtype not in (np.bool_, np.uint8):
        raise TypeError(f"{name} must have dtype bool or uint8, not {array.dtype}: try {name} != 0")
    return _with_contiguous_rows(array)


def float_planes(name: str, value: object, channels: tuple[int, ...] = ()) -> Floats:
    array = _shaped(name, value, channels)
    if array.dtype.kind != "f":
        raise TypeError(f"{name} must have a float dtype, not {array.dtype}: convert it")
    if not (float(array.min()) >= -_LARGEST_FLOAT and float(array.max()) <= _LARGEST_FLOAT):
        raise ValueError(f"{name} must be within ±{_LARGEST_FLOAT:g}, with no NaN")
    planes = array if array.ndim == 2 else np.moveaxis(array, 2, 0)
    return np.require(planes, np.float32, ["C", "A"])


def bytes_or_floats(name: str, value: object) -> Array:
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return float_planes(name, value, (1, 2, 3, 4))
    return bytes_image(name, value, (1, 3))


def radius_map(name: str, value: Array, shape: tuple[int, ...]) -> Bytes:
    if value.dtype.kind not in "iu":
        raise TypeError(f"{name} must have an integer dtype, not {value.dtype}: round it")
    same_shape(name, value, shape)
    for extreme in (value.min(), value.max()):
        _checks.integer(f"each {name}", extreme, 0, MAX_RADIUS)
    return _with_contiguous_rows(value.astype(np.uint8, copy=False))


def same_shape(name: str, array: Array, shape: tuple[int, ...]) -> None:
    if array.shape != shape:
        raise ValueError(f"{name} must have the image's shape {shape}, not {array.shape}")


def _shaped(name: str, value: object, channels: tuple[int, ...]) -> Array:
    if not isinstance(value, np.ndarray):
        raise TypeError(f"{name} must be a NumPy array, not {type(value).__name__}")
    if value.ndim != 2 and not (value.ndim == 3 and value.shape[2] in channels):
        shapes = " or ".join(["H×W", *(f"H×W×{count}" for count in channels)])
        raise ValueError(f"{name} must have shape {shapes}, not {value.shape}")
    _checks.picture_size(name, value.shape)
    return np.asarray(value)


def _with_contiguous_rows(array: Array) -> Array:
    """A crop of a larger image needs no copy."""
    usable = array[0].flags.c_contiguous and array.strides[0] >= array[0].nbytes
    return array if usable else np.ascontiguousarray(array)
