"""The steps that put strokes on the fine grid, each against its formula in NumPy."""

import numpy as np
import pytest
import tuning as t
from numpy.testing import assert_allclose
from pictures import difference, noise
from steps import (
    EXPOSURE,
    HALVES,
    LUMA,
    call,
    curvatures,
    doubled,
    fields,
    over,
    twice,
)

pytestmark = pytest.mark.usefixtures("level")
every_shape = pytest.mark.parametrize("shape", HALVES, ids=str)


def some_plan(shape):
    """Its planes, and those doubled by name."""
    ranges = {
        "ink": (-1, 2), "share": (0, 1), "gain": (0, 3), "opacity": (0, 1), "claim": (1, 9),
        "tone": (0, 100), "feature_ink": (0, 4), "rosiness": (-30, 60),
    }  # fmt: skip
    plan = np.stack(fields(shape, *ranges.values()))
    return plan, dict(zip(ranges, doubled(plan), strict=True))


@every_shape
@pytest.mark.parametrize(("feature_ink", "is_line_art"), [(0, False), (3, False), (4, True)])
def test_plan(shape, feature_ink, is_line_art):
    scale, coarse = np.stack(fields(shape, *[(0, 1)] * 3)), twice(shape)
    ink, opacity, energy, texture = inputs = fields(coarse, (-1, 2), (0, 1), (0, 2), (0, 60))
    median, busy, (detail, bold, face) = noise(*coarse, 3), over(texture, t.BUSY), doubled(scale)
    detail_share = t.LINE_ART_FINE_SHARE if is_line_art else t.DETAIL_INK_SHARE
    share = np.max([over(face, t.FACE_INKED_FINELY), bold, detail * detail_share], axis=0)
    share = np.maximum(share, (1 - busy) * t.LINE_ART_LEAST_SHARE * is_line_art)
    near = scale[0] / 4 if feature_ink else None
    mouth = np.maximum(face, over(doubled(near), t.MOUTH_NEAR)) if feature_ink else face
    threshold = 0.3 * (t.LINE_ART_FINE_THRESHOLD if is_line_art else t.FINE_THRESHOLD)
    threshold *= 1 + busy * t.FINE_BUSY_THRESHOLD
    threshold += energy**0.5 * (1 + face) * t.FINE_SURROUND
    opacity = np.maximum(opacity * (1 - face * t.FACE_OPACITY_LOSS), mouth * bool(feature_ink))
    claim = t.FINE_CLAIM * (1 - busy * t.FINE_BUSY_CLAIM_LOSS)
    claim += mouth * feature_ink * t.FEATURE_CLAIM + np.maximum(face, bold) * t.FINE_FACE_CLAIM
    expected = [
        ink * (1 - share), share, share / threshold, np.maximum(opacity, is_line_art), claim,
        median @ LUMA / 2.55, np.maximum(face, bold) * feature_ink,
        (median @ [1, -2, 1]).clip(0) + (1 - mouth) * t.LIP_BAR,
    ]  # fmt: skip
    ours = call(
        "plan_pen", (8, *coarse), "f", *inputs, median, scale, near, 0.3, feature_ink, is_line_art
    )
    assert_allclose(ours, expected, atol=1e-3)


@every_shape
def test_lightness_and_creases(shape):
    (plan, planned), rgb = some_plan(shape), noise(*twice(shape), 3)
    expected = np.minimum(rgb @ LUMA / 2.55, planned["tone"] + 3)
    expected -= (rgb @ [1, -2, 1] - planned["rosiness"]).clip(0) * t.LIP_DEPTH
    assert_allclose(call("fine_lightness", twice(shape), "f", rgb, plan, 3), expected, atol=1e-3)

    (lightness,), flow = (
        fields(twice(shape), (40, 44)),
        np.stack(fields(shape, (-50, 50), (20, 50))),
    )
    across, along = curvatures(lightness, doubled(flow))
    tone, bend = (
        lightness / EXPOSURE,
        across + np.minimum(across, along).clip(0) * t.FINE_SPOT_WEIGHT,
    )
    expected = bend / EXPOSURE * t.CREASE_GAIN / (tone + t.CREASE_FLOOR)
    expected *= 1 - t.PALE_CREASE_LOSS * over(tone, t.PALE_CREASE)
    plan[1, :, 5:25] = 0
    ours = call("fine_creases", twice(shape), "f", lightness, flow, plan, EXPOSURE)
    assert_allclose(ours, expected * (doubled(plan[1]) > 0), atol=0.02)


@every_shape
def test_merging_features_and_shadows(shape):
    (plan, p), fine = some_plan(shape), twice(shape)
    (creases, lightness), (coarse, skin) = (
        fields(fine, (-1, 2), (0, 90)),
        fields(shape, (0, 90), (0, 1)),
    )
    ink = call("merge_ink", fine, "f", creases, plan)
    assert_allclose(ink, p["ink"] + creases * p["gain"], atol=1e-4)

    depth = (p["tone"] - lightness).clip(0) / (p["tone"] + t.CREASE_FLOOR * EXPOSURE)
    rgb, inked = noise(*fine, 3) // 4, ink + depth * p["feature_ink"]
    rosy, reach = rgb @ [1, -2, 1], t.THIN_LIP_REACH
    rows = np.pad(rosy, [(reach, reach), (0, 0)], "edge")
    around = np.max([rows[: -2 * reach], rows[2 * reach :], p["rosiness"]], axis=0)
    inked += (t.THIN_LIP_INK - inked).clip(0) * over(rosy - around, t.THIN_LIP)
    ours = call("ink_features", fine, "f", rgb, ink, lightness, plan, EXPOSURE)
    assert_allclose(ours, inked, atol=1e-3)

    tone = doubled(coarse) * (1 - p["share"]) + lightness * p["share"]
    level = 50 * (1 - t.SKIN_SHADOW_LOSS * doubled(skin))
    ours = call("fill_shadows", fine, "f", ink, lightness, coarse, skin, plan, 50, EXPOSURE)
    assert_allclose(
        ours, np.maximum(ink, 1 + (level - tone / EXPOSURE) / t.SHADOW_SOFTNESS), atol=1e-3
    )


@every_shape
def test_claims_and_sifting(shape):
    (plan, planned), (ink,) = some_plan(shape), fields(twice(shape), (-1, 3))
    claims = (ink > 1) * (1 + ink.clip(max=t.MOST_CLAIMED_INK) ** 2 * planned["claim"])
    assert difference(call("stroke_claims", ink.shape, "B", ink, plan), claims).max() < 0.501

    kept, nearby = noise(2, *ink.shape) > 100
    folded = np.minimum(ink, np.maximum(t.FOLD_TOP - t.FOLD_SLOPE * ink, t.FOLD_FLOOR))
    expected = np.select([kept, nearby], [ink, folded], ink.clip(max=t.FOLD_FLOOR / 2))
    assert_allclose(call("sift_strokes", ink.shape, "f", ink, kept, nearby), expected, atol=1e-5)
