import numpy as np
import pytest
from numpy.testing import assert_allclose
from pictures import difference, textured
from steps import (
    call,
    resampled,
)

from pycartoon import _native

pytestmark = pytest.mark.usefixtures("level")


@pytest.mark.parametrize(
    ("shape", "size", "corner", "pixel"),
    [
        ((50, 70), (150, 600), (-3.3, 2.7), 0.13),
        ((200, 900), (70, 340), (-9.5, -1), 2.7),
        ((9, 20), (9, 20), (0.25, -0.5), 1),
        ((1, 1), (5, 3), (-1, -1), 0.7),
    ],
    ids=str,
)
def test_a_window_that_reaches_past_the_border(shape, size, corner, pixel):
    rgb = textured(*shape, 3)
    planes = np.moveaxis(rgb, 2, 0).astype(np.float32, order="C")
    expected, placing = (
        resampled(planes, size, corner, pixel),
        (_native.CUBIC, *corner, pixel, pixel),
    )
    assert_allclose(call("resample", (3, *size), "f", planes, *placing), expected, atol=1e-3)
    ours = call("resample", (*size, 3), "B", rgb, *placing)
    assert difference(ours, np.dstack(expected).clip(0, 255)).max() < 0.501
