"""The steps that choose where to draw finely, each against its formula in NumPy."""

import numpy as np
import pytest
import tuning as t
from numpy.testing import assert_allclose
from pictures import textured
from steps import (
    EXPOSURE,
    HALVES,
    LUMA,
    call,
    fields,
    lab_of,
    over,
    under,
    visibility,
)

pytestmark = pytest.mark.usefixtures("level")
every_shape = pytest.mark.parametrize("shape", HALVES, ids=str)


@pytest.mark.parametrize("brightness", [1, 0.5, 0.1])
@pytest.mark.parametrize("tint", [1, 0.15, 0])
def test_light(brightness, tint):
    samples = textured(t.LIGHT_SAMPLES, t.LIGHT_SAMPLES, 3)
    grey = samples @ LUMA
    rgb = np.rint((grey[..., None] * (1 - tint) + samples * tint) * brightness).astype(np.uint8)
    lightness, spread = lab_of(rgb)[0], np.linalg.norm(rgb - (rgb @ LUMA)[..., None], axis=2)
    exposure = (np.quantile(lightness, t.HIGHLIGHT_RANK) + t.HIGHLIGHT_OFFSET) / t.FULL_HIGHLIGHT
    expected = [
        np.clip(exposure, t.LEAST_EXPOSURE, 1),
        under(lightness.mean(), t.WELL_LIT),
        under(spread.mean(), t.COLORFUL),
    ]
    larger = rgb.repeat(3, axis=0).repeat(5, axis=1)
    assert_allclose(call("measure_light", (1, 3), float, larger)[0], expected, atol=0.003)


@every_shape
@pytest.mark.parametrize("greyness", [0, 0.7])
def test_skin(shape, greyness):
    lightness, a, b = lab = np.stack(fields(shape, (0, 90), (-10, 50), (-10, 50)))
    chroma = np.hypot(a, b) * t.SKIN_CHROMA_GAIN / (lightness + t.SKIN_CHROMA_FLOOR)
    tinted = over(b + t.SKIN_PINK * a, t.SKIN_YELLOW) * over(a - t.SKIN_OLIVE * b, t.SKIN_RED)
    tinted *= over(chroma, t.SKIN_TINTED) * under(chroma, t.SKIN_TOO_VIVID)
    grey = under(chroma, t.NOT_GREY) * np.interp(greyness, [0, 1], [t.GREY_SKIN, 1])
    expected = np.maximum(tinted, grey) * over(lightness / EXPOSURE, t.SKIN_LIT)
    assert_allclose(call("skin_tones", shape, "f", lab, EXPOSURE, greyness), expected, atol=1e-4)


def test_every_real_skin_tone_is_skin_and_sky_and_leaves_are_not():
    tones = [[255, 224, 196], [224, 172, 140], [161, 110, 75], [92, 58, 40], [60, 40, 30]]
    others = [[110, 160, 220], [70, 130, 50], [250, 20, 20]]
    lab = lab_of(np.array([tones + others], float))
    assert_allclose(call("skin_tones", (1, 8), "f", lab, 1, 0)[0], [1] * 5 + [0] * 3, atol=0.05)


@every_shape
def test_without_clutter(shape):
    lab, median, broad = fields((3, *shape), *[(0, 60)] * 3)
    (roughness,) = fields(shape, (0, 60))
    calm = np.stack([np.minimum(lab[0], median[0] + t.GLINT_MARGIN), *lab[1:]])
    expected = calm + (broad - calm) * over(roughness, t.TOO_ROUGH)
    ours = call("without_clutter", lab.shape, "f", lab, median, broad, roughness)
    assert_allclose(ours, expected, atol=1e-3)


@every_shape
def test_cues(shape):
    inputs = fields(
        shape, (0, 220), (0, 50), (100, 150), (40, 60), (0, 1), (-1, 1), (-1, 1), (1, 2)
    )
    local, roughness, lightness, broad, skin, *flow, strength = inputs
    flow, bar, texture = np.stack(flow), 1.3, roughness * t.DETAIL_BAR_ROUGHNESS
    length = call("lengths", shape, "f", flow)
    assert_allclose(length, np.hypot(*flow), atol=1e-6)

    bold = over(local / (np.minimum(texture + t.BOLD_BAR, t.MOST_BOLD_BAR) * bar), t.IS_BOLD)
    bold *= under(roughness, t.BOLD_IS_LOST)
    detail = np.maximum(over(local / ((texture + t.DETAIL_BAR) * bar), t.STANDS_OUT), bold)
    feature = over(abs(lightness / 2.55 - broad) * visibility(broad), t.FEATURE) * skin
    feature *= 1 - t.ONE_WAY_LOSS * over(length / (strength + t.FLAT_TENSOR), t.ONE_WAY)
    expected = [detail, bold, feature, feature * over(roughness, t.TOO_ROUGH)]
    ours = call("fine_cues", (4, *shape), "f", *inputs[:5], flow, strength, EXPOSURE, bar)
    assert_allclose(ours, expected, atol=1e-4)


@every_shape
def test_scale(shape):
    *cues, crowd = fields(shape, (0, 0.6), (0, 0.6), (0, 0.5), (0, 0.2))
    features = cues[2] - t.CROWD_LOSS * crowd
    detail = np.maximum(over(cues[0], t.CUE_SPREAD), over(features, t.NEAR_FACE))
    expected = [detail, over(cues[1], t.CUE_SPREAD), over(features, t.IS_FACE)]
    assert_allclose(
        call("choose_scale", (3, *shape), "f", np.stack(cues), crowd), expected, atol=1e-4
    )
