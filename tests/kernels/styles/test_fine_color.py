"""The steps that put colour on the fine grid, each against its formula in NumPy."""

import numpy as np
import pytest
import tuning as t
from numpy.testing import assert_allclose, assert_array_equal
from pictures import difference, noise, textured
from steps import (
    EXPOSURE,
    HALVES,
    LUMA,
    call,
    doubled,
    fields,
    gradient,
    lab_of,
    over,
    twice,
    under,
    visibility,
)

pytestmark = pytest.mark.usefixtures("level")
every_shape = pytest.mark.parametrize("shape", HALVES, ids=str)


@every_shape
def test_flatten_shapes_is_the_released_step_with_no_detail(shape):
    lab, broad = fields((3, *shape), (20, 30), (20, 30))
    texture, none = fields(shape, (0, 60), (0, 0))
    released = call("cel_flatten", lab.shape, "f", lab, broad, none, texture, EXPOSURE)
    assert_array_equal(
        call("flatten_shapes", lab.shape, "f", lab, broad, texture, EXPOSURE), released
    )


@every_shape
@pytest.mark.parametrize("levels", [0, 7])
def test_plan(shape, levels):
    scale, coarse = np.stack(fields(shape, *[(0, 1)] * 3)), twice(shape)
    rgb = textured(*coarse, 3) * 0.9 + 10
    lab, keenness, face_keenness, saturation = lab_of(rgb), 0.4, 0.8, 1.6
    above, slope, texture, skin = fields(coarse, (-2, 5), (0, 120), (0, 60), (0, 1))
    usual, tone = (lab[0] - above) * np.float32(2.55), lab[0] / EXPOSURE
    detail, bold, face = doubled(scale)

    sense = under(texture, t.BUSY) * t.BORDER_SENSE + detail + face * t.FACE_SENSE
    sense *= (keenness + (1 - keenness) * bold) * (1 - face) + face_keenness * face
    face *= face_keenness**2
    band = np.sqrt((tone + 16) / 116) * (levels or 1) / t.TONE_SPAN
    steepness = np.hypot(*gradient(tone)) / 2 * band / (2 * (tone + 16))
    banding = over(slope, t.SLOPED) * (1 - t.HIGHLIGHT_BAND_LOSS * over(tone, t.HIGHLIGHT))
    banding *= 1 - over(above / EXPOSURE, t.ISLAND) * np.maximum(skin, t.LEAST_ISLAND_LOSS)
    expected = [
        sense * visibility(lab[0]), face,
        np.maximum(face * t.FACE_RAW_SHARE, bold * t.BOLD_RAW_SHARE),
        band, steepness * t.BAND_WIDTH, banding * t.BAND_STRENGTH * bool(levels),
        saturation - skin * (saturation - 1) * (1 - t.SKIN_SATURATION),
    ]  # fmt: skip
    inputs = lab, lab[0], usual, slope, texture, skin, scale, EXPOSURE, keenness, face_keenness
    ours = call("plan_paint", (10, *coarse), "f", *inputs, levels, saturation)
    assert_allclose(ours[:3], np.moveaxis(rgb, 2, 0), atol=0.3)
    assert_allclose(ours[3:], expected, atol=1e-3)


@every_shape
def test_paint_finely(shape):
    ranges = [(90, 140)] * 3 + [(0, 1.5), (0, 1), (0, 1), (2, 6), (0.05, 1), (0, 0.85), (0, 1.5)]
    plan, lift = np.stack(fields(shape, *ranges)), 0.3
    plan[4:6, :, 5:25] = plan[8, :, 15:33] = 0  # where work is skipped
    rgb, median = noise(2, *twice(shape), 3) // 4 + 85
    planes = np.moveaxis(doubled(plan), 0, 2)
    flat, (sense, face, raw, band, spread, banding, saturation) = (
        planes[..., :3],
        np.split(planes[..., 3:], 7, axis=2),
    )
    change = median * (1 - raw) + rgb * raw - flat
    lighter = (change @ LUMA)[..., None]
    tint = ((change - lighter) ** 2).mean(axis=2, keepdims=True)
    apart = np.sqrt(lighter**2 + t.CHROMA_APART * tint) / 2.55
    kept = over(apart * np.where(lighter < 0, 1, t.LIGHT_APART) * sense, t.APART)
    kept += (1 - kept) * face * t.FACE_SHADING
    boundary = np.rint(band)
    banded = (boundary + ((band - boundary) / spread).clip(-0.5, 0.5)) / band
    mixed = flat + change * kept * (1 + (lighter < 0) * face * t.FACE_DEPTH)
    mixed *= 1 + banding * (banded**2 - 1) * (1 - kept)
    grey = (mixed @ LUMA)[..., None]
    expected = grey + (mixed - grey) * saturation
    expected *= 1 + lift * under(grey / 2.55 / EXPOSURE, t.LIT)

    ours = call("paint_finely", rgb.shape, "B", rgb, median, plan, EXPOSURE, lift)
    is_clear = (abs(lighter) > 1e-2) & (abs(band % 1 - 0.5) > 1e-4) & (expected.max() < 250)
    assert difference(ours, expected)[is_clear[..., 0]].max() < 0.7


def test_dabs_are_uniform_unrelated_and_stay_with_the_scene():
    dabs = call("scatter", (200, 300), "f", 0, 0)
    assert_allclose(np.quantile(dabs, [0, 0.25, 0.5, 0.75, 1]), [-1, -0.5, 0, 0.5, 1], atol=0.02)
    for axis in 0, 1:
        assert abs((dabs * np.roll(dabs, 1, axis)).mean()) < 0.01
    assert_array_equal(call("scatter", (200, 300), "f", 8, -4)[:-4, 8:], dabs[4:, :-8])


@every_shape
def test_add_dabs(shape):
    rgb = textured(*shape, 3)
    dabs, skin, *flow = fields(shape, (-0.3, 0.3), (0, 1), (0, 0.05), (0, 0.05))
    depth = over(np.hypot(*flow) ** 0.5, t.DABBED) * (1 - t.SKIN_DAB_LOSS * skin) * dabs
    expected = rgb * (1 + depth * t.DAB_DEPTH / np.sqrt(rgb @ LUMA + 1))[..., None]
    ours = call("add_dabs", rgb.shape, "B", rgb, dabs, np.stack(flow), skin)
    assert difference(ours, expected.clip(0, 255)).max() < 0.55
