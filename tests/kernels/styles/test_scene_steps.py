"""The steps that study a photo, each against its formula in NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pictures import difference, textured
from steps import (
    HALVES,
    LUMA,
    assert_near,
    between,
    call,
    constants,
    doubled,
    fields,
    gradient,
    lab_of,
    over,
    random_cues,
    random_lab,
    shifted,
    stacked,
    twice,
    under,
)

from pycartoon.pipeline.subject import Light

pytestmark = pytest.mark.usefixtures("level")
every_shape = pytest.mark.parametrize("shape", HALVES, ids=str)


@pytest.mark.parametrize(("brightness", "haze"), [(1, 0), (0.5, 0), (0.1, 0), (0.4, 120)])
@pytest.mark.parametrize("tint", [1, 0.15, 0])
def test_light(brightness, haze, tint):
    t = constants("light.pyx")
    samples = textured(t.LIGHT_SAMPLES, t.LIGHT_SAMPLES, 3)
    tinted = (samples @ LUMA)[..., None] * (1 - tint) + samples * tint
    rgb = np.rint(tinted * brightness + haze).astype(np.uint8)
    lightness, spread = lab_of(rgb)[0], np.linalg.norm(rgb - (rgb @ LUMA)[..., None], axis=2)
    low, high = np.quantile(lightness, [t.SHADOW_RANK, t.HIGHLIGHT_RANK])
    exposure = np.clip((high + t.HIGHLIGHT_OFFSET) / t.FULL_HIGHLIGHT, t.LEAST_EXPOSURE, 1)
    has_range = over(1 - low / (high + 1), t.HAS_RANGE)
    ours = Light.of(rgb.repeat(3, axis=0).repeat(5, axis=1), 1)
    expected = [
        1 - (1 - exposure) * has_range,
        max(low - (high - low) * t.FOOTROOM, 0) * has_range / 100,
        under(lightness.mean(), t.WELL_LIT),
        under(spread.mean(), t.COLORFUL),
    ]
    assert_allclose(ours._replace(black=ours.black / 100), expected, atol=0.003)


@every_shape
def test_grading(shape):
    t, rgb, light = constants("grades.pxd"), textured(*shape, 3), Light(0.9, 15, 0, 0)
    gain = 1 / (0.9 - 0.15 - t.HEADROOM * 15 / t.FADED_BLACK)
    lab = lab_of(rgb)
    level = (((lab[0] - 15) * gain).clip(0, t.MOST_LIGHTNESS) + t.TOE) / (100 + t.TOE)
    expected = [100 * level**0.75, *(lab[1:] * gain**t.CHROMA_STRETCH / level**0.25)]
    assert_allclose(call("grade", lab.shape, "f", rgb, light), expected, atol=0.05)
    assert_allclose(call("grade", shape, "f", rgb, light), expected[0], atol=0.05)


@every_shape
def test_small_steps(shape):
    first, second = fields(shape, (0, 100), (0, 100))
    assert_allclose(call("residual", shape, "f", first, second), abs(first - second))
    assert_allclose(call("maximum", shape, "f", first, second, 0.5), np.maximum(first, second / 2))
    levels = call("rescale", shape, "B", first, 3)
    assert difference(levels, (first * 3).clip(max=255)).max() <= 0.501
    assert_array_equal(call("rescale", shape, "f", levels, 0.25), levels / 4)
    x, y = gradient(first)
    assert_near(call("tensor", (3, *shape), "f", first), [x * x - y * y, 2 * x * y, x * x + y * y])


@every_shape
def test_relative_total_variation(shape):
    t, cues = constants("structure.pyx", "steps/measures.pxd"), random_cues(shape)
    lab, blurred = random_lab(shape) / 30, random_lab(shape, 1) / 200
    sharp, soft = (
        np.linalg.norm([shifted(p, 0, 1) - p, shifted(p, 1, 0) - p], axis=1) for p in (lab, blurred)
    )
    variation = (sharp * 0.6875 + np.hypot(*sharp) * 0.3125).clip(t.LEAST_STEP)
    variation *= ((soft + np.hypot(*soft)) / 2).clip(t.LEAST_BLURRED_STEP)
    strength = 1 + over(cues[t.CUE_ROUGHNESS], t.IS_ROUGH) * t.ROUGH_LINK
    assert_near(call("texture_links", (2, *shape), "f", lab, blurred, cues), strength / variation)


@every_shape
def test_steepness_its_links_and_calming(shape):
    t, lab, cues = constants("structure.pyx"), random_lab(shape), random_cues(shape)
    steep = call("steepness", shape, "f", lab)
    assert_near(steep, np.linalg.norm(np.vstack([gradient(plane) for plane in lab]), axis=0))
    steeper = np.maximum(steep, [shifted(steep, 0, 1), shifted(steep, 1, 0)])
    assert_near(call("edge_links", (2, *shape), "f", steep, 20), 1 / (1 + (steeper / 20) ** 4))
    other = random_lab(shape, 1)
    share = between(t.STRUCTURE_SHARE, over(cues[t.CUE_TEXTURE], t.IS_TEXTURED))
    assert_near(call("calm", lab.shape, "f", lab, other, cues), between((lab, other), share))


@pytest.mark.parametrize(
    ("rgb", "in_color", "in_grey"),
    [
        ((250, 220, 200), 1, 1),
        ((200, 150, 110), 1, 1),
        ((90, 55, 40), 1, 1),
        ((130, 130, 130), 0, 1),
        ((90, 150, 220), 0, 0),
        ((70, 140, 60), 0, 0),
        ((12, 8, 6), 0, 0),
    ],
)
def test_skin_of_any_depth_has_the_colour_of_skin(rgb, in_color, in_grey):
    lab = lab_of(np.full((2, 19, 3), rgb))
    for greyness, expected in (0, in_color), (1, in_grey):
        assert_allclose(call("skin_color", (2, 19), "f", lab, greyness), expected, atol=0.01)


@every_shape
def test_marks(shape):
    t, cues = constants("regions.pyx"), random_cues(twice(shape))
    lightness, broad = fields(twice(shape), (40, 60), (40, 60))
    tensor = stacked(shape, (-1, 1), (-1, 1), (1.4, 3))
    (x, y, size), depth = doubled(tensor), broad - lightness
    one_way = (np.hypot(x, y) + x * t.UPRIGHT) / (size + t.FLAT_TENSOR)
    skin = np.maximum(cues[t.CUE_SKIN_COLOR], over(cues[t.CUE_SKIN_COLOR_NEARBY], t.IS_AMID_SKIN))
    feature = over(np.maximum(depth, -depth * t.LIGHT_FEATURE), t.IS_FEATURE)
    feature *= skin * under(one_way, t.IS_ONE_WAY)
    residual, roughness = cues[[t.CUE_RESIDUAL, t.CUE_ROUGHNESS]]
    relief = abs(depth).clip(max=t.MOST_RELIEF) * t.RELIEF_WEIGHT + residual
    bar = (t.LETTERING_BAR + roughness * t.ROUGH_LETTERING_BAR) / 2
    expected = [
        feature,
        feature * over(roughness, t.IS_CLUTTERED),
        over(residual / bar, t.STANDS_OUT),
        relief * between(t.STRAND_GAIN, over(one_way, t.IS_STRANDED)),
    ]
    ours = call("mark_details", (4, *twice(shape)), "f", lightness, broad, tensor, cues, 0.5)
    assert_allclose(ours, expected, atol=0.005)


@every_shape
def test_regions(shape):
    t, cues = constants("regions.pyx"), random_cues(twice(shape))
    marks = stacked(shape, (0, 0.5), (0, 0.1), (0, 0.5), (0, 3), (0, 0.15))
    feature, clutter, lettering, relief, nearby = doubled(marks)
    face, lettering = over(feature - clutter, t.IS_FACE), over(lettering, t.IS_LETTERING)
    expected = [
        face,
        lettering,
        over(feature - clutter, t.IS_SMALL_FACE),
        over(nearby - clutter, t.IS_NEAR_FACE),
        np.maximum(face, lettering),
        np.maximum(face, under(relief, t.IS_NOT_SMOOTH)) * cues[t.CUE_SKIN_COLOR],
    ]
    assert_near(call("find_regions", (6, *twice(shape)), "f", marks, cues), expected)
