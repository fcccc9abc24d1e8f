"""The kernels that follow gradients."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pictures import SHAPES, difference, noise, on_all_threads
from scipy import ndimage

from pycartoon.filters import _ops as ops

pytestmark = pytest.mark.usefixtures("level")
every_shape = pytest.mark.parametrize("shape", SHAPES, ids=str)
SCHARR = np.outer([3, 10, 3], [-1, 0, 1]) / 32


def fields(count, shape):
    return noise(count, *shape).astype(np.float32) / 25


def gradient(field):
    return [ndimage.correlate(field.astype(float), k, mode="mirror") for k in (SCHARR, SCHARR.T)]


@every_shape
def test_structure_tensor(shape):
    lab = fields(3, shape)
    x, y = np.stack([gradient(plane) for plane in lab], axis=1)
    weights = [1, 0.5, 0.5]
    expected = [np.tensordot(weights, v, 1) for v in (x * x - y * y, 2 * x * y)]
    expected.append(np.sqrt((x[1:] ** 2 + y[1:] ** 2).sum(axis=0)))
    assert_allclose(on_all_threads(ops.structure_tensor, lab), expected, atol=1e-4)


@every_shape
def test_slope(shape):
    (field,) = fields(1, shape)
    expected = np.minimum(np.hypot(*gradient(field)) * 60, 255)
    assert difference(on_all_threads(ops.slope, field, 60), expected).max() < 0.501


@every_shape
@pytest.mark.parametrize("steps", [1, 4, 12, 32])
def test_smooth_along(shape, steps):
    field, flow = fields(1, shape)[0], fields(3, shape)[1:] - 5
    smooth, cosine, sine = (np.pad(p.astype(float), steps, "reflect") for p in (field, *flow))
    size = np.hypot(cosine, sine) + 1e-3
    for _ in range(steps):
        xx, yy = (ndimage.correlate1d(smooth, [1, -2, 1], axis) for axis in (1, 0))
        xy = ndimage.correlate(smooth, np.outer([-1, 0, 1], [-1, 0, 1]) / 4)
        smooth += 0.4 * ((xx + yy) / 2 - ((xx - yy) / 2 * cosine + xy * sine) / size)
    ours = on_all_threads(ops.smooth_along, field, flow, steps)
    assert_allclose(ours, smooth[steps:-steps, steps:-steps], atol=5e-3)


@pytest.mark.parametrize("distance", [-1.5, 0.4, 2.2])
def test_grow_moves_level_lines_by_the_distance(distance):
    cone = (20 - np.hypot(*np.mgrid[-35:35, -35:35])).astype(np.float32)
    moved = on_all_threads(ops.grow, cone, distance) - cone
    assert_allclose(moved[abs(cone) < 8], distance, rtol=0.1)
