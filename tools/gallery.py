"""Draws the pictures of the README and the gallery, from scikit-image's free sample photos."""

from pathlib import Path

import numpy as np
from PIL import Image
from skimage import data

from pycartoon import cartoonize, stages
from pycartoon.convert.sheets import labelled_sheet
from pycartoon.pipeline.registry import STYLES

IMAGES = Path(__file__).parent.parent / "docs" / "images"
CEL_OPTIONS = {
    "detail": (0, 0.5, 1),
    "line_width": (0.5, 1, 2),
    "line_strength": (0, 0.5, 1),
    "levels": (3, 8, 24),
    "saturation": (0, 1.2, 2),
}


def save(name: str, pixels: np.ndarray) -> None:
    Image.fromarray(pixels).save(IMAGES / f"{name}.jpg", quality=84, optimize=True, subsampling=0)


def main() -> None:
    portrait, coffee = data.astronaut(), data.coffee()
    save("before-after", np.hstack([portrait, cartoonize(portrait)]))
    for name in "astronaut", "coffee", "chelsea":
        photo = getattr(data, name)()
        panels = {"original": photo} | {style: cartoonize(photo, style) for style in STYLES}
        save(f"styles-{name}", labelled_sheet(panels, 3))
    for option, values in CEL_OPTIONS.items():
        panels = {f"{option} = {v}": cartoonize(portrait, **{option: v})[:360] for v in values}
        save(f"cel-{option.replace('_', '-')}", labelled_sheet(panels, 3))
    save("cel-stages", labelled_sheet(stages(coffee), 3))


if __name__ == "__main__":
    main()
