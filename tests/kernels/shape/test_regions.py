import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import SHAPES, noise, textured
from scipy import ndimage
from skimage import measure
from steps import (
    call,
    twice,
)

pytestmark = pytest.mark.usefixtures("level")


@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("size", [1, 11])
def test_grey_opening_equals_scipy(shape, size):
    plane = noise(*shape)
    expected = ndimage.grey_opening(plane, size, mode="nearest")
    assert_array_equal(call("grey_opening", shape, "B", plane, size), expected)


def merged(labels, worth, least, tones=(0, 50, 60, 100)):
    anchors = np.zeros((3, 1, len(tones)), "f")
    anchors[0] = tones
    return call("merge_small_regions", labels.shape, "B", labels, worth, anchors, least)


@pytest.mark.parametrize("shape", [(1, 20), (20, 1), (40, 33)], ids=str)
def test_no_small_region_is_left_and_nothing_else_changes(shape):
    labels, worth = textured(*twice(shape)) // 16 % 4, noise(*shape) % 3 + 1

    def worths(plane):
        regions = measure.label(plane, background=-1, connectivity=1)
        return np.bincount(regions.ravel(), worth.repeat(2, 0).repeat(2, 1).ravel())[regions]

    ours, stays = merged(labels, worth, 20), worths(labels) >= 20
    assert_array_equal(ours[stays], labels[stays])
    assert worths(ours).min() >= 20 > worths(labels).min()


def test_a_small_region_joins_the_neighbour_of_the_nearest_colour():
    labels = np.tile(np.repeat(np.uint8([0, 2, 3, 1, 0]), [9, 1, 10, 1, 9]), (2, 1))
    ours = merged(labels, np.ones((1, 15), np.uint8), 5, (0, 40, 60, 100))
    assert_array_equal(ours[0], np.repeat([0, 3, 0], [9, 11, 10]))
