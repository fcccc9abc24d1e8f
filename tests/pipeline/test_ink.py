import numpy as np
import pytest
from pictures import (
    photo,
    resized,
)
from scipy import ndimage
from skimage import measure, segmentation

from pycartoon import cartoonize


@pytest.mark.parametrize("name", ["astronaut", "coffee", "chelsea"])
def test_it_is_black_on_white_with_no_dust(name):
    drawn = cartoonize(resized(photo(name), 3), "ink")
    assert np.ptp(drawn, axis=2).max() == 0
    assert np.isin(drawn, (0, 255)).mean() >= 0.85
    assert 0.02 < (drawn < 128).mean() < 0.25
    is_ink = drawn[..., 0] < 128
    marks = measure.label(ndimage.binary_dilation(is_ink, iterations=3))  # a tapering tail may part
    areas = np.bincount(segmentation.clear_border(marks)[is_ink])[1:]
    assert areas[areas > 0].min() >= 6


@pytest.mark.parametrize(
    "colors",
    [[[200, 200, 200], [150, 150, 150]], [[90, 150, 210], [205, 125, 105]]],
    ids=["of tone", "of colour alone"],
)
def test_an_outline_closes(colors):
    y, x = np.ogrid[-300:300, -400:400]
    drawn = cartoonize(np.uint8(colors)[(np.hypot(y, x) < 200).view(np.uint8)], "ink")[..., 0]
    regions, count = ndimage.label(drawn > 127)
    assert count == 2
    assert 0 != regions[300, 400] != regions[0, 0] != 0


@pytest.mark.parametrize(
    ("option", "values"), [("shadows", [0, 0.3, 0.6, 1]), ("line_width", [0.5, 1, 2])]
)
def test_more_of_an_option_is_more_ink(option, values):
    amounts = np.array([(cartoonize(photo(), "ink", **{option: v}) < 128).mean() for v in values])
    assert (amounts[1:] > 1.1 * amounts[:-1]).all()


def test_shadows_fill_the_dark_helmet_and_leave_the_face():
    lines, comic = (cartoonize(photo(), "ink", shadows=value) for value in (0, 0.5))
    darkest = ndimage.maximum_filter(photo().max(axis=2), 15) < 20
    assert lines[darkest].mean() > 200
    assert comic[darkest].mean() < 5
    assert comic[120:130, 240:250].mean() > 200
