"""The steps that find the irises of a close-up, against NumPy and drawn eyes."""

import numpy as np
import pytest
from scipy import ndimage
from steps import HALVES, assert_near, call, constants, fields, random_cues, random_lab

pytestmark = pytest.mark.usefixtures("level")
t = constants("steps/measures.pxd", "iris_fits.pyx", "iris_pairs.pyx")
RADII, RAYS, REACH = 9, 5, 21


@pytest.mark.parametrize("shape", HALVES, ids=str)
def test_whiteness(shape):
    lab = random_lab(shape)
    light = lab[0] + t.LIGHTNESS_FLOOR
    expected = np.cbrt(light) - (lab[1] + lab[2]) / light * t.WARMTH_WEIGHT
    assert_near(call("whiteness", shape, "f", lab), expected)


@pytest.mark.parametrize("shape", [(1, 1), (42, 60), (60, 42), (43, 43), (50, 83)], ids=str)
def test_fits(shape):
    (whiteness, skin), cues = fields(shape, (0, 1), (0.3, 1)), random_cues(shape)
    cues[t.CUE_FACE] **= 4
    down, across = (ndimage.correlate1d(whiteness, [-0.5, 0, 0.5], axis) for axis in (0, 1))
    radii = t.LEAST_RADIUS * t.RADIUS_RATIO ** np.arange(RADII)

    def slope(radius, side, angle):
        x, y = side * np.cos(angle), np.sin(angle)
        shift = -round(radius * y), -round(radius * x)
        outwards = across * x + down * y - abs(across * y - down * x) * t.ASKEW_LOSS
        return np.roll(outwards.clip(0), shift, (0, 1))

    angles = np.radians(t.FIRST_RAY + t.RAY_STEP * np.arange(RAYS))
    slopes = [[[slope(r, side, a) for a in angles] for side in (-1, 1)] for r in radii]
    fits = np.sqrt(slopes).mean(axis=2).prod(axis=1) * t.LARGER_GAIN ** np.c_[:RADII][..., None]
    is_tried = np.zeros(shape, bool)
    is_tried[REACH:-REACH, REACH:-REACH] = True
    is_tried &= (cues[t.CUE_FACE] > t.LEAST_FEATURE) & (skin > t.LEAST_SKIN)
    strength, radius = call("iris_fits", (2, *shape), "f", whiteness, skin, cues)
    assert_near(strength, fits.max(axis=0) * is_tried)
    assert_near(radius, radii[fits.argmax(axis=0)] * (strength > 0))


def levels_for(*irises, skin=1.0, tone=30):
    """Each is (x, y, radius, fit), on a lightness of 70."""
    y, x = np.ogrid[:160, :240]
    fits, cues = np.zeros((2, 160, 240), "f"), np.zeros((t.CUES, 160, 240), "f")
    lightness, cues[t.CUE_SKIN] = np.full((160, 240), 70, "f"), skin
    for column, row, radius, fit in irises:
        fits[:, row, column] = fit, radius
        lightness[np.hypot(x - column, y - row) < radius] = tone
    return call("iris_levels", lightness.shape, "f", fits, lightness, cues) > lightness, lightness


LEFT, RIGHT = (60, 50, 10, 0.1), (170, 60, 10, 0.1)


def test_a_pair_is_filled_to_its_rim():
    is_black, lightness = levels_for(LEFT, RIGHT)
    assert not is_black[lightness == 70].any()
    assert is_black[lightness < 70].mean() > 0.95


def test_the_corner_of_an_eye_is_not_filled_too():
    is_black, _ = levels_for(LEFT, RIGHT, (37, 50, 10, 0.09), (147, 60, 10, 0.09))
    assert is_black[[50, 60, 50, 60], [60, 170, 37, 147]].tolist() == [True, True, False, False]


@pytest.mark.parametrize(
    ("others", "changes"),
    [
        ([], {}), ([(110, 50, 10, 0.1)], {}), ([(230, 50, 10, 0.1)], {}),
        ([(145, 130, 10, 0.1)], {}), ([(210, 50, 17, 0.1)], {}), ([(170, 60, 10, 0.01)], {}),
        ([RIGHT], {"skin": 0.1}), ([RIGHT], {"tone": 66}),
    ],
    ids=["alone", "near", "far", "steep", "larger", "poor", "not in skin", "light"],
)  # fmt: skip
def test_what_is_no_pair_of_eyes_is_left(others, changes):
    assert not levels_for(LEFT, *others, **changes)[0].any()


def test_a_pair_is_found_among_more_candidates_than_are_kept():
    poor = [(x, y, 1, 0.04) for x in range(0, 240, 7) for y in (0, 7, 14, 145, 152, 159)]
    assert levels_for(LEFT, RIGHT, *poor)[0][[50, 60], [60, 170]].all()
