import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from steps import HALVES, call, fields, stacked

from pycartoon import _native

pytestmark = pytest.mark.usefixtures("level")


@pytest.mark.parametrize("cells", [(1, 1), (3, 5), (9, 4)])
@pytest.mark.parametrize("side", [3, 8, 16, 20])
def test_warping_against_scipy(cells, side):
    shape = cells[0] * side, cells[1] * side
    (before,), motion = fields(shape, (0, 9)), stacked(cells, (-4, 4), (-4, 4), (-0.2, 1))
    right, down, trust = motion.repeat(side, axis=1).repeat(side, axis=2)
    y, x = np.indices(shape)
    top, left = y // side * side + down, x // side * side + right
    is_known = (trust > 0) & (top >= 0) & (left >= 0)
    is_known &= (top < shape[0] - side) & (left < shape[1] - side)
    ours = call("warp", shape, "f", before, motion)
    expected = ndimage.map_coordinates(before, [y + down, x + right], order=1)
    assert_allclose(ours[is_known], expected[is_known], atol=1e-4)
    assert (ours[~is_known] < -500).all()


@pytest.mark.parametrize("shift", [np.nan, np.inf, -1e30])
def test_a_wild_motion_reads_nothing(shift):
    ours = call("warp", (32, 32), "f", np.ones((32, 32), "f"), np.full((3, 2, 2), shift, "f"))
    assert (ours < -500).all()


@pytest.mark.parametrize("shape", HALVES, ids=str)
def test_small_changes_settle_and_large_ones_pass(shape):
    now, before = fields(shape, (0, 9), (0, 9))
    expected = now + (before - now) * 0.8 * (1 - abs(before - now) / 5).clip(0)
    _native.settle(now, before, 0.8, 5, copy := np.empty_like(now), 2)
    assert_allclose(now, expected, atol=1e-4)
    assert_array_equal(copy, now)
