"""Calling the private kernels, and the NumPy pieces that their oracles share."""

import re
from ast import literal_eval
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import tuning
from pictures import on_all_threads
from scipy import ndimage
from skimage import color

from pycartoon import _native

EXPOSURE = 0.8
LUMA = np.array([0.299, 0.587, 0.114])
# Of the coarser image: one pixel, widths around each vector size, and several tiles each way.
HALVES = [(1, 1), (1, 35), (35, 1), (3, 4), (4, 7), (3, 9), (2, 17), (40, 33), (3, 300)]
SOURCES = Path(__file__).parent.parent / "csrc"


def constants(*names):
    """Those that stand in these Cython files, with the shared ones and the names of planes."""
    found = {name: value for name, value in vars(tuning).items() if name.isupper()}
    planes = re.sub("#.*", "", (SOURCES / "styles/steps/planes.pxd").read_text(encoding="utf-8"))
    for body in planes.split("cdef enum:"):
        value = -1
        for name, stated in re.findall(r"([A-Z_]+)(?: = (\d+))?", body):
            found[name] = value = int(stated or value + 1)
    for source in (next(SOURCES.rglob(name)).read_text(encoding="utf-8") for name in names):
        for name, text in re.findall(r'const \w+ (\w+) "(.*?)"', source):
            found[name] = literal_eval(text.removeprefix("STEP").removesuffix("f"))
        for name, count in re.findall(r"(?m)^    ([A-Z_]+) = (\d+)(?:  #|$)", source):
            found[name] = int(count)
    return SimpleNamespace(**found)


def call(kernel, shape, dtype, *inputs):
    def once(threads):
        out = np.empty(shape, dtype)
        getattr(_native, kernel)(*inputs, out, threads)
        return out

    return on_all_threads(once)


def fields(shape, *ranges, seed=0):
    random = np.random.default_rng(seed)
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


def between(ends, share):
    return ends[0] + (ends[1] - ends[0]) * share


def shifted(planes, down, right):
    """Each pixel's neighbour, mirrored at the border."""
    padded = np.pad(planes.astype(float), [(0, 0)] * (planes.ndim - 2) + [(1, 1)] * 2, "reflect")
    return padded[..., 1 + down :, 1 + right :][..., : planes.shape[-2], : planes.shape[-1]]


def stacked(shape, *ranges):
    return np.stack(fields(shape, *ranges))


def random_lab(shape, seed=0):
    return np.stack(fields(shape, (5, 100), (-25, 40), (-25, 40), seed=seed))


def random_cues(shape):
    return stacked(shape, *[(0, 4)] * 3, *[(0, 1)] * 9)


def random_flow(shape):
    """Far from flat, so that it has a direction."""
    (angle,) = fields(shape, (0, 2 * np.pi), seed=9)
    return np.stack([np.cos(angle), np.sin(angle)]) * 100


def slope_across(field, flow):
    (x, y), angle = gradient(field), np.arctan2(flow[1], flow[0]) / 2
    return abs(x * np.cos(angle) + y * np.sin(angle))


def assert_near(ours, expected, share=0.002):
    """Within that share of the largest value: the kernels take rough roots and inverses."""
    np.testing.assert_allclose(ours, expected, rtol=0, atol=share * np.abs(expected).max() + 1e-4)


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
    return ((field - level) / (tuning.EDGE_WIDTH * np.sqrt(dx**2 + dy**2 + 1e-10))).clip(-0.5, 0.5)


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
