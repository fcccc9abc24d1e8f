"""Whole styles on small, awkward pictures. They are here so that the sanitizers run them."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import on_all_threads, textured

from pycartoon import _native, cartoonize, stages

pytestmark = pytest.mark.usefixtures("level")
every_style = pytest.mark.parametrize(
    ("style", "options"),
    [
        ("cel", {"line_width": 2.5}),
        ("cel", {"saliency": np.eye(3)}),
        ("ink", {"shadows": 0.5}),
        ("paint", {}),
        ("poster", {"colors": 64}),
        ("poster", {"palette": ["#000000", "#ffffff"], "line_strength": 0}),
    ],
    ids=str,
)


@every_style
@pytest.mark.parametrize("shape", [(1, 1), (2, 67), (41, 3), (19, 23)], ids=str)
def test_the_result_depends_on_neither_threads_nor_stages(style, options, shape):
    picture = textured(*shape, 3)
    cartoon = on_all_threads(cartoonize, picture, style, **options)
    made = stages(picture, style, **options)
    assert_array_equal(made["result"], cartoon)
    assert made["fine"].shape == shape
    assert -1e-5 <= made["fine"].min() <= made["fine"].max() <= 1 + 1e-5


def test_a_step_that_fails_stops_the_style_before_it_writes():
    picture, out = textured(9, 9, 3), np.zeros((9, 9, 3), np.uint8)
    with pytest.raises(ValueError, match="range"):
        _native.draw_ink(picture, None, np.array([[7.0, 0, 0, 0, 0]]), 0.5, 1, 0, None, out, 1)
    assert not out.any()
