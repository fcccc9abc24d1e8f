"""Calling the private kernels, and the NumPy pieces that their oracles share."""

import numpy as np
import tuning as t
from pictures import on_all_threads
from scipy import ndimage
from skimage import color

from pycartoon import _native

EXPOSURE = 0.8
LUMA = np.array([0.299, 0.587, 0.114])
# Of the coarser image: one pixel, widths around each vector size, and several tiles each way.
HALVES = [(1, 1), (1, 35), (35, 1), (3, 4), (4, 7), (3, 9), (2, 17), (40, 33), (3, 300)]


def call(kernel, shape, dtype, *inputs):
    def once(threads):
        out = np.empty(shape, dtype)
        getattr(_native, kernel)(*inputs, out, threads)
        return out

    return on_all_threads(once)


def fields(shape, *ranges):
    random = np.random.default_rng(0)
    return [random.uniform(low, high, shape).astype(np.float32) for low, high in ranges]


def over(values, step):
    return np.interp(values, step, [0, 1])


def under(values, step):
    return 1 - over(values, step)


def twice(shape):
    return 2 * shape[0], 2 * shape[1]


def doubled(planes):
    factors = [1] * (planes.ndim - 2) + [2, 2]
    return ndimage.zoom(planes.astype(float), factors, order=1, mode="nearest", grid_mode=True)


def visibility(lightness):
    floored = np.maximum(lightness, 0) + t.VISIBILITY_FLOOR * EXPOSURE
    return t.VISIBILITY_GAIN / np.sqrt(floored * EXPOSURE)


def lab_of(rgb):
    return np.moveaxis(color.rgb2lab(rgb / 255), 2, 0).astype(np.float32, order="C")


def gradient(field):
    """Scharr's, as x and y."""
    taps = np.outer([3, 10, 3], [-1, 0, 1]) / 32
    return [ndimage.correlate(field.astype(float), k, mode="mirror") for k in (taps, taps.T)]


def curvatures(field, flow):
    """Second derivatives across the flow's edges, and along them."""
    field, angle = field.astype(float), np.arctan2(flow[1], flow[0]) / 2
    xx, yy = (ndimage.correlate1d(field, [1, -2, 1], axis, mode="mirror") for axis in (1, 0))
    xy = ndimage.correlate(field, np.outer([-1, 0, 1], [-1, 0, 1]) / 4, mode="mirror")
    x, y = np.cos(angle), np.sin(angle)
    across = xx * x * x + 2 * xy * x * y + yy * y * y
    return across, xx + yy - across


def soft_step(field, level):
    """The last row and column take their slope from the one before."""
    slopes = [np.diff(field, axis=axis) for axis in (0, 1)]
    dy, dx = (
        np.pad(slopes[0], [(0, 1), (0, 0)], "edge"),
        np.pad(slopes[1], [(0, 0), (0, 1)], "edge"),
    )
    return ((field - level) / (t.EDGE_WIDTH * np.sqrt(dx**2 + dy**2 + 1e-10))).clip(-0.5, 0.5)


def resampled(planes, shape, corner, pixel):
    """Catmull-Rom, as a matrix for each axis. `corner` is (x, y)."""

    def matrix(size, count, start):
        centres = np.clip(start + (np.arange(count) + 0.5) * pixel, 0, size)
        x = abs(np.arange(size) + 0.5 - centres[:, None]) / max(pixel, 1)
        near, far = 1.5 * x**3 - 2.5 * x**2 + 1, -0.5 * x**3 + 2.5 * x**2 - 4 * x + 2
        weights = np.select([x < 1, x < 2], [near, far])
        return weights / weights.sum(axis=1, keepdims=True)

    down, across = map(matrix, planes.shape[-2:], shape, corner[::-1])
    return down @ planes @ across.T
