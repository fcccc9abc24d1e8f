import numpy as np
import pytest
import references
from pictures import STYLE_NAMES, difference
from PIL import Image

# Levels round floats differently, which moves a few pixels across a threshold.
MOST_MEAN_ERROR = 0.1  # 8-bit levels
VISIBLE_ERROR, MOST_VISIBLE_SHARE = 8, 0.002


@pytest.mark.parametrize("style", STYLE_NAMES)
def test_each_style_looks_like_its_stored_picture(level, style):
    stored = np.asarray(Image.open(references.FOLDER / f"{style}.png"))
    error = difference(references.drawn(style), stored)
    remedy = "if the new look is meant, run `make references`"
    assert error.mean() <= MOST_MEAN_ERROR, remedy
    assert (error > VISIBLE_ERROR).mean() <= MOST_VISIBLE_SHARE, remedy
