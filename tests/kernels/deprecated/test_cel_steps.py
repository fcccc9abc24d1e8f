"""The released pycartoon_cel_* kernels. Their numbers are spelt out, since those must stay."""

import numpy as np
import pytest
import released_steps as cel
from numpy.testing import assert_allclose
from pictures import SHAPES, difference, noise, on_all_threads, textured
from PIL import Image
from steps import EXPOSURE, LUMA, curvatures, fields, lab_of, soft_step

pytestmark = pytest.mark.usefixtures("level")
every_shape = pytest.mark.parametrize("shape", SHAPES, ids=str)


def ramp(values, start, end):
    return np.interp(values, [start, end], [0, 1])


def visibility(lightness):
    return 8 / np.sqrt((np.maximum(lightness, 0) + 14 * EXPOSURE) * EXPOSURE)


def busyness(regional):
    return ramp(regional, 13, 48)


def cubic(field, size):
    return np.asarray(Image.fromarray(field).resize(size[::-1], Image.Resampling.BICUBIC), float)


@every_shape
def test_residual(shape):
    rgb = textured(*shape, 3)
    median = rgb ^ noise(*shape, 3) // 8
    fine, broad = (picture @ LUMA / 2.55 for picture in (rgb, median))
    expected = np.minimum(abs(fine - broad) * visibility(broad) * 16, 255)
    assert difference(on_all_threads(cel.residual, rgb, median, EXPOSURE), expected).max() < 0.51


@every_shape
def test_simplify(shape):
    rgb, median = textured(*shape, 3), noise(*shape, 3)
    local, regional = fields(shape, (0, 200), (0, 60))
    kept = ramp(local / np.clip(2.8 * regional, 24, 135), 0.6, 1.3)
    mixed = rgb * kept[..., None] + median * (1 - kept[..., None])
    lab, share = cel.simplify(rgb, median, local, regional, 2)
    assert_allclose(share, kept, atol=1e-5)
    assert_allclose(lab, lab_of(mixed), atol=0.02)


@every_shape
def test_flatten(shape):
    fine = lab_of(textured(*shape, 3))
    broad = fine + fields(fine.shape, (-8, 8))[0]
    detail, regional = fields(shape, (0, 0.6), (0, 60))
    apart = np.tensordot([1, 0.5, 0.5], abs(fine - broad), 1)
    kept = np.maximum(ramp(apart * visibility(broad[0]) / (1 + busyness(regional)), 3, 10), detail)
    ours = on_all_threads(cel.flatten, fine, broad, detail, regional, EXPOSURE)
    assert_allclose(ours, fine * kept + broad * (1 - kept), atol=1e-3)


@every_shape
@pytest.mark.parametrize("saturation", [0, 1.6])
def test_palette(shape, saturation):
    source = textured(*shape, 3) * 0.9 + 10
    lab, (slope,) = lab_of(source), fields(shape, (0, 120))
    tone, grey = lab[0] / EXPOSURE, (source @ LUMA)[..., None]
    chroma = source - grey
    with np.errstate(divide="ignore"):
        room = (np.where(chroma > 0, 255 - grey, grey) / abs(chroma)).min(axis=2, keepdims=True)
    rgb = np.moveaxis(grey + chroma * np.minimum(room, saturation), 2, 0)
    rgb *= np.minimum(1.25 - ramp(tone, 0, 75) / 4, 255 / rgb.max(axis=0))
    ours = on_all_threads(cel.palette, lab, lab[0].copy(), slope, EXPOSURE, 8, saturation)
    assert_allclose(ours[:3], rgb, atol=0.3)
    assert_allclose(ours[3], np.sqrt((tone + 16) / 116) * 8 / 0.63, atol=1e-4)
    banding = 0.85 * ramp(slope, 32, 88) * (1 - 0.625 * ramp(tone, 62, 82))
    assert_allclose(ours[4], banding, atol=1e-4)


@every_shape
def test_creases(shape):
    tones, chroma, regional, angle = fields(shape, (0, 3), (0, 1), (0, 60), (0, 7))
    lightness = tones + np.linspace(20, 70, shape[1], dtype=np.float32) * (shape[1] > 20)
    flow = np.stack([np.cos(angle), np.sin(angle)]) * 50
    across, along = curvatures(lightness, flow)
    spot = np.minimum(across, along).clip(0) * (1.4 - busyness(regional))
    tone = lightness / EXPOSURE
    crease = (across + spot) / EXPOSURE * 50 / (tone + 12) * (1 - 0.3 * ramp(tone, 45, 70))
    crease += 0.6 * (-0.15 - curvatures(chroma, flow)[0] / EXPOSURE).clip(0)
    ours = on_all_threads(cel.creases, lightness, chroma, flow, regional, EXPOSURE)
    assert_allclose(ours[0], crease, atol=0.02)
    assert_allclose(ours[1], ours[0] ** 2, rtol=1e-6)


@every_shape
def test_strokes_and_their_ink(shape):
    crease, energy, regional, lightness = fields(shape, (-1, 3), (0, 1.5), (0, 60), (0, 100))
    busy, surround, candidates = busyness(regional), energy**0.5, (crease, energy, regional, 0.26)
    ink = crease / (0.26 * (1 + 0.75 * busy) + 0.46 * surround)
    boldness = (crease / (0.26 * (2.2 + busy) + 0.4 * surround)).clip(0, 1.8)
    claims = (ink > 1) * (1 + boldness**2 * (10 - 7 * busy))
    error = difference(on_all_threads(cel.strokes, *candidates), claims)
    assert error[abs(ink - 1) > 1e-5].max() < 0.501

    kept, nearby = noise(2, *shape) > 100
    ours = on_all_threads(cel.ink, *candidates, kept, nearby, lightness, EXPOSURE)
    folded = np.minimum(ink, np.maximum(2 - 1.125 * ink, 0.5))
    assert_allclose(ours[0], np.where(kept, ink, folded), atol=1e-4)
    weight = ramp(surround, 0.2, 0.9) * (
        1 - 0.9 * ramp(lightness / EXPOSURE - 8 * surround, 30, 58)
    )
    assert_allclose(ours[1], nearby * (0.45 + 0.43 * weight), atol=1e-4)


# Several tiles each way, a last tile of one row or column, and no enlargement.
@pytest.mark.parametrize(
    ("shape", "size"),
    [
        ((50, 70), (300, 400)),
        ((3, 120), (7, 129)),
        ((5000, 2), (16_513, 5)),
        ((70, 150), (70, 150)),
    ],
    ids=str,
)
def test_paint(shape, size):
    ranges = [(0, 255)] * 3 + [(2, 6), (0, 0.85), (0, 2), (0.4, 0.9)]
    small = fields(shape, *ranges)
    *rgb, tone, banding, ink, opacity = (cubic(field, size) for field in small)
    boundary = np.floor(tone + 0.5)
    banded = (boundary + soft_step(tone, boundary)) / tone
    gain = np.minimum(1 + banding * (banded**2 - 1), 255 / np.max(rgb, axis=0).clip(1))
    gain *= 1 - (soft_step(ink, 1) + 0.5) * np.minimum(1.3 * opacity, 1)
    ours = on_all_threads(cel.paint, np.stack(small[:5]), *small[5:], 1.3, size)
    error = difference(ours, np.dstack(rgb * gain).clip(0, 255))
    assert error[abs(tone % 1 - 0.5) > 1e-4].max() < 0.8


@every_shape
def test_paint_without_bands_or_ink_is_a_cubic_enlargement(shape):
    size = 2 * shape[0] + 1, 3 * shape[1]
    colors = np.moveaxis(textured(*shape, 3), 2, 0) * np.float32(0.6) + 50
    blank = np.zeros(shape, np.float32)
    ours = on_all_threads(cel.paint, np.stack([*colors, blank, blank]), blank, blank + 1, 1, size)
    assert difference(ours, np.dstack([cubic(c.copy(), size) for c in colors])).max() < 0.51


def test_paint_inks_the_exact_area_of_a_disc():
    ink = (1 + (20 - np.hypot(*np.mgrid[-35:35, -35:35])) / 4).astype(np.float32)
    paper = on_all_threads(cel.paint, None, ink, np.ones_like(ink), 1, (350, 350))
    assert (1 - paper[..., 0] / 255).sum() == pytest.approx(np.pi * 100**2, rel=2e-3)
