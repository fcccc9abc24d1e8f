"""The stored picture of each drawn style. `make references` redraws them after a change of look.

Those of the published methods are in released/, and never change.
"""

from pathlib import Path

import numpy as np
from pictures import DRAWN_NAMES, difference, photo
from PIL import Image

from pycartoon import cartoonize

FOLDER = Path(__file__).parent / "pipeline" / "references"

# Levels round floats differently, which moves a few pixels across a threshold.
MOST_MEAN_ERROR = 0.1  # 8-bit levels
VISIBLE_ERROR, MOST_VISIBLE_SHARE = 8, 0.002


def drawn(style):
    """A face beside a cup: skin, hair, lettering, a highlight and wood grain."""
    face, cup = photo()[20:420:2, 60:380:2], photo("coffee")[::2, 150:470:2]
    return cartoonize(np.hstack([face, cup]), style)


def stored(style, folder=FOLDER):
    return np.asarray(Image.open(folder / f"{style}.png"))


def assert_looks_like(style, folder=FOLDER):
    error = difference(drawn(style), stored(style, folder))
    assert error.mean() <= MOST_MEAN_ERROR
    assert (error > VISIBLE_ERROR).mean() <= MOST_VISIBLE_SHARE


if __name__ == "__main__":
    for name in DRAWN_NAMES:
        Image.fromarray(drawn(name)).save(FOLDER / f"{name}.png", optimize=True)
