import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import SHAPES, THREADS, textured, with_noise
from scipy import ndimage

from pycartoon.filters import _ops as ops

pytestmark = pytest.mark.usefixtures("level")


def steadied(frame, previous, sixteenths):
    change = np.pad(frame.astype(int) - previous, [(0, 0), (3, 3), (0, 0)], mode="edge")
    wide = ndimage.correlate(change, np.ones((5, 5, 1), int), mode="nearest")
    motion = np.maximum((abs(wide) - 36) * 3, (abs(change) - 7) * 24).reshape(len(frame), -1)
    share = ndimage.maximum_filter1d(motion, 5).reshape(change.shape).clip(9, 128)
    lag = ((sixteenths - 16 * change[:, 3:-3]) * (128 - share[:, 3:-3]) + 64) // 128
    whole = (lag + 8) // 16
    return frame + whole, lag - 16 * whole


@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("threads", THREADS)
def test_equals_numpy(shape, threads):
    scene = textured(*shape, 3)
    previous, fraction = scene, np.zeros_like(scene)
    for seed, shift in enumerate([0, 0, 2]):
        frame = with_noise(np.roll(scene, shift, axis=1), 3, seed)
        expected, left_over = steadied(frame, previous, fraction.view(np.int8).astype(int))
        previous = ops.steady(frame, previous, fraction, threads)
        assert_array_equal(previous, expected)
        assert_array_equal(fraction.view(np.int8), left_over)


@pytest.mark.parametrize("shape", [(1, 1), (9, 65), (40, 1100, 3)], ids=str)
@pytest.mark.parametrize("threads", THREADS)
def test_hold_equals_numpy(shape, threads):
    scene = textured(*shape)
    held, drift = scene, np.zeros_like(scene)
    for seed in range(12):
        image, before = with_noise(scene + 1.0, 1, seed), drift.view(np.int8).astype(int)
        change = image.astype(int) - held
        mean = before + (16 * change - before + 4) // 8
        moved = (abs(change) > 2) | (abs(mean) > 12)
        expected = np.where(moved, image, held)
        held = ops.hold(image, held, 2, drift, threads)
        assert_array_equal(held, expected)
        assert_array_equal(drift.view(np.int8), np.where(moved, 0, mean))


def test_hold_gives_way_to_a_lasting_change_of_one_level():
    held, drift = np.full((2, 2), 50, np.uint8), np.zeros((2, 2), np.uint8)
    seen = [(held := ops.hold(np.full_like(held, 51), held, 2, drift, 1))[0, 0] for _ in range(14)]
    assert (seen[5], seen[-1]) == (50, 51)
