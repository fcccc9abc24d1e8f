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
