"""The stored picture of each style. `make references` redraws them after a change of look."""

from pathlib import Path

import numpy as np
from pictures import STYLE_NAMES, photo
from PIL import Image

from pycartoon import cartoonize

FOLDER = Path(__file__).parent / "pipeline" / "references"


def drawn(style):
    """A face beside a cup: skin, hair, lettering, a highlight and wood grain."""
    face, cup = photo()[20:420:2, 60:380:2], photo("coffee")[::2, 150:470:2]
    return cartoonize(np.hstack([face, cup]), style)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name in STYLE_NAMES:
        Image.fromarray(drawn(name)).save(FOLDER / f"{name}.png", optimize=True)
