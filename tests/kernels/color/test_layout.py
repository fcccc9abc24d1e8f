import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import SHAPES, noise

from pycartoon import _native

pytestmark = [
    pytest.mark.usefixtures("level"),
    pytest.mark.parametrize("shape", SHAPES, ids=str),
    pytest.mark.parametrize("order", [[0, 1, 2], [2, 1, 0]], ids=["rgba", "bgra"]),
    pytest.mark.parametrize("threads", [1, 3]),
]


def unaligned(height, width):
    """Four channels, in rows that start at any byte."""
    return noise(height, 4 * width + 3)[:, 1:-2].reshape(height, width, 4)


def test_unpacking_drops_the_alpha(shape, order, threads):
    image, rgb = unaligned(*shape), np.zeros((*shape, 3), np.uint8)
    _native.unpack(image, order[0], False, rgb, threads)
    assert_array_equal(rgb, image[..., order])


@pytest.mark.parametrize("is_opaque", [False, True])
def test_repacking_copies_the_alpha(shape, order, threads, is_opaque):
    rgb, original, out = noise(*shape, 3), unaligned(*shape), unaligned(*shape)
    out[:] = 0
    _native.repack(rgb, None if is_opaque else original, order[0], False, out, threads)
    assert_array_equal(out[..., order], rgb)
    assert_array_equal(out[..., 3], 255 if is_opaque else original[..., 3])
