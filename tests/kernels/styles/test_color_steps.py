"""The steps of flat colour, each against its formula in NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import ndimage
from skimage import color
from steps import (
    HALVES,
    assert_near,
    between,
    call,
    constants,
    doubled,
    fields,
    gradient,
    over,
    random_cues,
    random_lab,
    shifted,
    twice,
    under,
)

from pycartoon.pipeline.subject import Light

pytestmark = pytest.mark.usefixtures("level")
every_shape = pytest.mark.parametrize("shape", HALVES, ids=str)
NEIGHBOURS = (0, 1), (1, 0), (0, -1), (-1, 0)


@every_shape
@pytest.mark.parametrize("spread", [0.05, 20])
def test_tone_links(shape, spread):
    t = constants("tones.pyx")
    shading, steep = fields(shape, (32 - spread, 32 + spread), (0, 3))
    shading = np.round(shading * 1024) / 1024  # so that none is a rounding error from a border
    across = 1 / (1 + (np.hypot(*gradient(shading)) / t.GENTLE_SLOPE) ** 6)
    expected = []
    for way in NEIGHBOURS[:2]:
        gate = 1 / (1 + (np.maximum(steep, shifted(steep, *way)) / t.EDGE_SLOPE) ** 4)
        is_same = shading // 16 == shifted(shading, *way) // 16
        expected.append(gate * np.where(is_same, gate, across) + t.LEAK)
    assert_near(call("tone_links", (2, *shape), "f", shading, steep, 16), expected)


@every_shape
def test_a_border_is_blended_where_the_shading_crosses(shape):
    t, flat, structure = constants("tones.pyx"), random_lab(shape), random_lab(shape, 1)
    (shading,) = fields(shape, (20, 60), seed=2)
    expected, tone = flat.astype(float), shading / 16.0
    for way in NEIGHBOURS:
        other = shifted(tone, *way)
        level = np.where(other > tone, np.floor(tone) + 1, np.floor(tone))
        crossing = abs(level - tone) / (abs(other - tone) + 1e-6)
        share = (0.5 - crossing).clip(0) * t.NEIGHBOUR_SHARE + t.BLUR_SHARE
        expected += (shifted(flat, *way) - flat) * share
    expected[1:] = between((expected[1:], structure[1:]), t.KEPT_HUE)
    assert_near(call("smooth_borders", flat.shape, "f", flat, shading, structure, 16), expected)


@every_shape
@pytest.mark.parametrize("softness", [0, 0.7])
def test_skin(shape, softness):
    t, cues = constants("skin.pyx", "steps/measures.pxd"), random_cues(shape)
    lab, flat, skin = random_lab(shape), random_lab(shape, 1), over(cues[t.CUE_SKIN], t.IS_SKIN)
    lightness, surround, form = fields(shape, (20, 80), (20, 80), (-5, 12), seed=2)
    weight = 2 ** ((lab[0] - surround).clip(-t.MOST_LIT, t.MOST_LIT) / t.LIT_DOUBLING)
    weight = weight * (skin + t.LEAST_WEIGHT)
    lit = call("weigh_by_light", (4, *shape), "f", lab, surround, cues)
    assert_near(lit, [*(lab * weight), weight])

    expected = (lab[0] - lightness) * t.BROAD_FORM + (surround - lightness) * t.NEAR_FORM
    assert_near(call("skin_form", shape, "f", lightness, surround, lit), expected)

    width = np.hypot(*gradient(form)) * t.SHADOW_BORDER + 1e-3
    shadow, modelling = (0.5 + (form - t.IN_SHADOW) / width).clip(0, 1), lightness - lab[0]
    photo = random_lab(shape, 3)
    shaded = between((lab, photo), t.BLUSH * softness) * (t.GLOW_CHROMA + shadow * t.SHADOW_CHROMA)
    shaded[0] = lab[0] + t.GLOW - shadow * between(t.SHADOW_DEPTH, softness)
    shaded[0] += modelling * t.SOFT_MODELLING * softness
    shaded[0] += (modelling + t.DEEP_SHADE).clip(max=0) * t.DEEP_MODELLING
    ours = call("shade_skin", lab.shape, "f", flat, photo, lightness, lit, form, cues, softness)
    assert_near(ours, between((flat, shaded), skin))


@every_shape
def test_the_plan_of_features(shape):
    t, size = constants("feature_plan.pyx", "steps/measures.pxd"), twice(shape)
    flat, lab, slow, cues = (
        random_lab(size),
        random_lab(size, 1),
        random_lab(shape),
        random_cues(size),
    )
    lost = call("small_losses", lab.shape, "f", lab, flat)
    assert_near(lost, (lab - flat).clip(-t.MOST_SLOW, t.MOST_SLOW))

    (broad,), (face, near) = fields(size, (5, 100)), cues[[t.CUE_FACE, t.CUE_NEAR_FACE]]
    low, high = (f(flat, (1, 3, 3)) for f in (ndimage.minimum_filter, ndimage.maximum_filter))
    reach, large = np.linalg.norm(high - low, axis=0) / 2, doubled(slow)
    rough = over(cues[t.CUE_ROUGHNESS], t.IS_ROUGH)
    bar = (t.BAR + cues[t.CUE_TEXTURE] * t.TEXTURE_BAR + rough * t.ROUGH_BAR) * 2
    fine_bar = t.FINE_BAR - (face + cues[t.CUE_SMALL_FACE]) * t.FACE_BAR_LOSS
    bar = between((bar + reach * t.BORDER_BAR, fine_bar), cues[t.CUE_FINE])
    sheen = np.maximum(near * cues[t.CUE_SKIN_COLOR], over(cues[t.CUE_SKIN], t.IS_SKIN))
    expected = [
        *(low + high) / 2,
        reach,
        large[0] - (lab[0] - broad).clip(max=t.MOST_FACE_LIGHT) * face * t.FACE_DEPTH,
        bar,
        bar * t.LIGHT_BAR + sheen * under(cues[t.CUE_RESIDUAL], t.IS_CRISP) * t.SHEEN_BAR,
        *(lab - flat - large)[1:],
    ]
    ours = call("plan_features", (t.PLAN_PLANES, *size), "f", flat, lab, slow, broad, cues, 2)
    assert_near(ours, expected)


def painted(shape, depth, saturation=1):
    """A flat colour, where the photo is darker by `depth`, as L*a*b*."""
    t = constants()
    plan, cues = np.zeros((t.PLAN_PLANES, *shape), "f"), np.zeros((t.CUES, *shape), "f")
    plan[:3] = np.reshape([70, 10, 15], (3, 1, 1))
    plan[t.PLAN_DARK_BAR], plan[t.PLAN_LIGHT_BAR] = 8, 16
    calm, fine = (np.full(size, 70 - depth, "f") for size in (shape, twice(shape)))
    inputs = fine, plan[:3].copy(), calm, plan, cues, Light(1, 0, 0, 0), saturation
    rgb = call("paint_features", (*twice(shape), 3), "B", *inputs)
    assert (rgb == rgb[0, 0]).all()
    return color.rgb2lab(rgb[0, 0] / 255)


@every_shape
def test_with_no_feature_the_flat_colour_is_shown(shape):
    t = constants("grades.pxd")
    plain = 0.7 ** (4 / 3) * (100 + t.TOE) - t.TOE
    lightness = plain * (t.BRIGHTNESS + t.SHADOW_LIFT * (1 - plain / 100) ** 2)
    chroma = np.array([10, 15]) * (0.375 + 0.625 * 0.7 ** (1 / 3))
    assert_allclose(painted(shape, 0), [lightness, *chroma], atol=0.5)
    assert_allclose(painted(shape, 0, saturation=0), [lightness, 0, 0], atol=0.5)


def test_features_come_back_in_flat_steps_beyond_their_bars():
    tones = {depth: painted((3, 9), depth)[0] for depth in (-20, -14, 0, 7, 9, 17, 19, 40)}
    assert tones[-14] == tones[0] == tones[7]
    assert tones[9] == tones[17]
    assert tones[-20] - 10 > tones[0] > tones[9] + 10 > tones[19] + 18 > tones[40] + 36
