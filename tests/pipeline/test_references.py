"""If one of these fails and the new look is meant, run `make references`."""

import numpy as np
import pytest
import references
from pictures import DRAWN_NAMES, difference

MOST_COLOR_ERROR = 2  # levels; a palette's colours are rounded means, and no eye tells that much
# Colours that move by a level shift their borders, which are hard, by part of a pixel.
MOST_MOVED_SHARE = 0.005


@pytest.mark.parametrize("style", [name for name in DRAWN_NAMES if name != "poster"])
def test_each_style_looks_like_its_stored_picture(level, style):
    references.assert_looks_like(style)


def test_a_poster_has_the_stored_shapes_and_colors(level):
    drawn, stored = references.drawn("poster"), references.stored("poster")
    error = difference(drawn, stored)
    assert (error > references.VISIBLE_ERROR).mean() <= MOST_MOVED_SHARE
    colors, counts = np.unique(stored.reshape(-1, 3), axis=0, return_counts=True)
    for color in colors[np.argsort(counts)[-8:]]:  # the others lie along borders
        assert np.median(error[(stored == color).all(2)], axis=0).max() <= MOST_COLOR_ERROR
