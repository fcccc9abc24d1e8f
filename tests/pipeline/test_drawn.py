"""What holds for each of pycartoon's own styles."""

import numpy as np
import pytest
from pictures import (
    DRAWN_NAMES,
    photo,
    resized,
)
from PIL import Image, ImageDraw, ImageFont
from skimage.metrics import structural_similarity

from pycartoon import cartoonize, stages

# In the astronaut's portrait, as (y, x).
FEATURES = {"right eye": (101, 203), "left eye": (104, 246), "mouth": (147, 223)}
SKIN = {"brow": (80, 225), "right cheek": (125, 195), "left cheek": (127, 251)}
FACE_WIDTH, SCENE = 95, (1400, 2100)


def with_a_small_face(share):
    """A scene, and a function from the portrait's places to the scene's."""
    factor = share * SCENE[1] / FACE_WIDTH
    scene, portrait = (
        resized(photo("rocket"), 3.3)[: SCENE[0], : SCENE[1]].copy(),
        resized(photo(), factor),
    )
    scene[300 : 300 + len(portrait), 200 : 200 + len(portrait)] = portrait
    return scene, lambda y, x: (300 + round(y * factor), 200 + round(x * factor))


def assert_features_stand_out(cartoon, place):
    grey = cartoon @ [0.3, 0.59, 0.11]
    skin = np.median([grey[place(*at)] for at in SKIN.values()])
    for name, (y, x) in FEATURES.items():
        (top, left), (bottom, right) = place(y - 7, x - 12), place(y + 7, x + 12)
        feature = grey[top:bottom, left:right]
        assert feature.min() < 0.76 * skin, f"the {name} is gone"
        assert feature.max() > 0.8 * skin, f"the {name} is a blot"


@pytest.mark.parametrize("style", DRAWN_NAMES)
@pytest.mark.parametrize("share", [0.04, 0.025])
def test_a_small_face_keeps_its_eyes_and_mouth(style, share):
    scene, place = with_a_small_face(share)
    assert_features_stand_out(cartoonize(scene, style), place)


@pytest.mark.parametrize("case", ["detail 0.3", "45% exposure", "black and white"])
def test_cel_keeps_a_small_face_in_hard_cases(case):
    scene, place = with_a_small_face(0.03)
    if case == "black and white":
        scene = scene[..., [1, 1, 1]]
    scene = np.uint8(scene * 0.45) if case == "45% exposure" else scene
    made = stages(scene, detail=0.3 if case == "detail 0.3" else 0.5)
    assert_features_stand_out(made["result"], place)
    assert made["fine"][place(120, 223)] > 0.9
    assert made["fine"].mean() < 0.33


@pytest.mark.parametrize("style", ["cel", "paint", "poster"])
def test_lettering_keeps_its_shapes(style):
    scene = resized(photo("coffee"), 3.5).copy()
    letters = Image.new("L", (300, 70))
    ImageDraw.Draw(letters).text((25, 12), "HARBOUR Tickets", 255, ImageFont.load_default(32))
    cover = np.asarray(letters)[..., None] / 255
    signs = {200: ([240, 234, 216], [32, 32, 32]), 900: ([28, 74, 122], [255, 255, 255])}
    for top, (board, paint) in signs.items():
        scene[top : top + 70, 300:600] = board * (1 - cover) + paint * cover
    cartoon = cartoonize(scene, style).astype(float)
    for top in signs:
        inner = np.s_[top + 10 : top + 60, 315:585, 1]
        assert np.corrcoef(cartoon[inner].ravel(), scene[inner].ravel())[0, 1] > 0.75


@pytest.mark.parametrize(
    ("style", "least"), [("cel", 0.85), ("ink", 0.8), ("paint", 0.85), ("poster", 0.75)]
)
@pytest.mark.parametrize("name", ["astronaut", "coffee"])
def test_the_look_does_not_depend_on_resolution(style, least, name):
    large, small = cartoonize(resized(photo(name), 4), style), cartoonize(photo(name), style)
    assert structural_similarity(resized(large, 0.25), small, channel_axis=2) >= least
