"""The steps of strokes, each against its formula in NumPy."""

import numpy as np
import pytest
from pictures import difference, noise
from steps import (
    HALVES,
    assert_near,
    between,
    call,
    constants,
    curvatures,
    doubled,
    fields,
    gradient,
    over,
    random_cues,
    random_flow,
    random_lab,
    slope_across,
    stacked,
    twice,
    under,
)

pytestmark = pytest.mark.usefixtures("level")
every_shape = pytest.mark.parametrize("shape", HALVES, ids=str)


@every_shape
def test_edge_strength(shape):
    t, cues, flow = constants("outlines.pyx"), random_cues(shape), random_flow(shape)
    lab, wide = random_lab(shape), random_lab(shape, 1)
    face = over(cues[t.CUE_SKIN_COLOR_NEARBY], t.IS_AMID_SKIN) * cues[t.CUE_NEAR_FACE]
    chroma = (t.CHROMA_WEIGHT - face * loss for loss in (t.LIP_RED_LOSS, t.LIP_YELLOW_LOSS))
    weights = np.array([np.ones(shape), *chroma])
    near, far = (np.array([gradient(p) for p in image]) * weights[:, None] for image in (lab, wide))
    across = np.linalg.norm([slope_across(plane, flow) for plane in lab] * weights, axis=0)
    step = (near * far).sum((0, 1)).clip(0) / np.sqrt((near**2).sum((0, 1)) + 1e-4)
    expected = [across + curvatures(lab[0], flow)[0] * t.DARK_SHIFT, step * t.WIDE_SPAN]
    assert_near(call("edge_strength", (2, *shape), "f", lab, wide, flow, cues), expected)


def ridge_of(sigma=1.5, step=30, lightness=40, centre=20.0, **cues):
    """The crest and the salience along a row, across an upright edge of that blur."""
    t, shape = constants(), (3, 41)
    profile = np.exp(-(((np.arange(41) - centre) / sigma) ** 2) / 2) * step / sigma / 2.5
    flow, known = np.zeros((2, *shape), "f"), np.zeros((t.CUES, *shape), "f")
    flow[0], known[t.CUE_RESIDUAL] = 100, 1
    for name, value in cues.items():
        known[getattr(t, f"CUE_{name.upper()}")] = value
    planes = (np.broadcast_to(np.float32(v), shape).copy() for v in (profile, step, lightness))
    return call("ridges", (2, *shape), "f", *planes, flow, known, 1)[:, 1]


@pytest.mark.parametrize("centre", [20, 20.3, 20.5])
@pytest.mark.parametrize("sigma", [1.5, 3])
@pytest.mark.parametrize("step", [10, 60])
def test_a_crest_lies_on_the_edge_and_is_narrow_whatever_its_blur_and_height(centre, sigma, step):
    crest, _ = ridge_of(sigma, step, centre=centre)
    assert abs(np.average(np.arange(41), weights=crest) - centre) < 0.25
    assert 1.5 < crest.sum() < 3.2


@pytest.mark.parametrize(
    "case",
    [{"step": 5}, {"sigma": 8}, {"texture": 8}, {"residual": 7}, {"skin_nearby": 1},
     {"face": 1, "skin_color_nearby": 1}, {"lightness": 90}],
    ids=str,
)  # fmt: skip
def test_what_makes_an_edge_less_salient(case):
    usual = {"step": 12, "sigma": 2.5}
    assert ridge_of(**usual | case)[1].max() < 0.6 * ridge_of(**usual)[1].max()


@every_shape
def test_outline_strokes(shape):
    t, cues = constants("outlines.pyx"), random_cues(shape)
    crest, weighted = ridges = stacked(shape, (0, 1), (0, 1.5))
    salience = weighted / (crest + 0.05)
    bold = over(salience, t.SWELLS) * (1 - cues[t.CUE_FINE] * t.FINE_INK_LOSS) * 0.6
    off_skin = 1 - over(cues[t.CUE_SKIN_NEARBY], t.IS_BY_SKIN) * t.SKIN_CLAIM_LOSS
    expected = [
        crest * (over(salience, t.APPEARS) * t.THIN_INK + bold * t.BOLD_INK),
        1 + over(salience, t.IS_WORTHY) ** 1.5 * t.WORTHY_CLAIM * off_skin,
        between(t.OPACITY, over(salience, t.DARKENS)),
    ]
    assert_near(call("outline_strokes", (3, *shape), "f", ridges, cues, 0.6), expected)


@every_shape
def test_the_lightness_of_creases(shape):
    t, size = constants("creases.pyx"), twice(shape)
    lab, cues, tint = random_lab(size), random_cues(size), random_lab(shape, 1)[1:]
    (median,), (a, b) = fields(size, (5, 100), seed=2), lab[1:] - doubled(tint)
    lips = (a - b / 2 - t.LEAST_LIP).clip(0) * cues[t.CUE_NEAR_FACE] * 0.7
    ours = call("crease_lightness", (2, *size), "f", lab, median, tint, cues, 0.7)
    assert_near(ours, [np.minimum(lab[0], median + t.GLINT_MARGIN) - lips, lips])

    median, lips = fields(shape, (5, 100), (0, 9))
    ours = call("fine_crease_lightness", size, "f", lab[0], median, lips)
    assert_near(ours, np.minimum(lab[0], doubled(median) + t.FINE_GLINT_MARGIN) - doubled(lips))


@every_shape
def test_creases(shape):
    t, cues = constants("creases.pyx", "steps/measures.pxd"), random_cues(shape)
    (lightness,), flow = fields(shape, (20, 60)), random_flow(shape)
    skin = np.maximum(over(cues[t.CUE_SKIN], t.IS_SKIN), cues[t.CUE_NEAR_FACE])
    small = cues[[t.CUE_SMALL_FACE, t.CUE_LETTERING]].max(axis=0)
    bend = curvatures(lightness, flow)[0] - slope_across(lightness, flow) * t.EDGE_LOSS
    bend *= between(t.SKIN_GAIN, skin) * (1 - small * t.SMALL_LOSS)
    broad = call("broad_creases", shape, "f", lightness, flow, cues)
    assert_near(broad, bend * t.CREASE_GAIN / (lightness + t.CREASE_FLOOR))

    (lightness,), large = fields(twice(shape), (20, 60)), doubled(flow)
    (across, along), face, fine = (
        curvatures(lightness, large),
        *doubled(cues[[t.CUE_FACE, t.CUE_FINE]]),
    )
    bend = across + np.minimum(across, along).clip(0) * face * t.SPOT_WEIGHT
    bend += (along - across).clip(0) * doubled(cues[t.CUE_SMALL_FACE])
    bend -= slope_across(lightness, large) * between(t.FINE_EDGE_LOSS, face)
    bend *= between((t.FINE_GAIN[0], t.FINE_GAIN[1] * 2), fine)
    expected = bend * t.FINE_CREASE_GAIN / (lightness + t.CREASE_FLOOR) + doubled(broad)
    ours = call("fine_creases", (2, *twice(shape)), "f", lightness, flow, broad, cues, 2)
    assert_near(ours[0], expected)
    assert_near(ours[1], expected.clip(0) ** 2, 0.004)


@every_shape
def test_the_plan_of_creases(shape):
    t, size = constants("creases.pyx", "steps/measures.pxd"), twice(shape)
    (energy,), (lightness,), cues = fields(shape, (0, 1)), fields(size, (40, 90)), random_cues(size)
    face, small, fine = cues[[t.CUE_FACE, t.CUE_SMALL_FACE, t.CUE_FINE]]
    surround, rough = np.sqrt(doubled(energy)), over(cues[t.CUE_ROUGHNESS], t.IS_ROUGH)
    bar = t.CREASE_BAR + rough * t.ROUGH_BAR + cues[t.CUE_TEXTURE] * t.TEXTURE_BAR
    bar += (cues[t.CUE_RESIDUAL] - t.RINGING_RESIDUAL).clip(0) * t.RINGING_BAR
    bar = between((bar, t.FACE_BAR), face) * 2
    bar += surround * between(t.SURROUND_BAR, small) * (1 - fine / 4)
    firm = over(surround, t.IS_FIRM) * under(lightness - surround * t.DEPTH_PER_CREASE, t.IS_PALE)
    opacity = between(t.OPACITY, firm) * (1 - small * t.SMALL_FACE_OPACITY_LOSS)
    ours = call("plan_creases", (3, *size), "f", energy, lightness, cues, 2, 0.75)
    claim = 1 + fine * t.FINE_CLAIM + small * t.SMALL_FACE_CLAIM
    assert_near(ours, [1 / bar, claim, opacity])


@every_shape
def test_claims_and_sifting(shape):
    t, size = constants("creases.pyx", "steps/measures.pxd"), twice(shape)
    (ink, claim, creases), plan = (
        fields(size, (0, 2), (0, 9), (0, 2)),
        stacked(shape, *[(0.5, 2)] * 3),
    )
    kept, nearby = noise(2, *size) % 2
    kept &= nearby

    def sifted(ink):
        folded = np.minimum(ink, (t.FOLD_TOP - ink * t.FOLD_SLOPE).clip(t.FOLD_FLOOR))
        return np.where(kept, ink, folded * nearby)

    ours = call("stroke_claims", size, "B", ink, claim)
    assert difference(ours, claim.clip(1) * (ink > 1)).max() <= 0.501
    assert_near(call("sift_strokes", size, "f", ink, kept, nearby), sifted(ink))

    crease = creases * doubled(plan[t.STROKE_INK])
    expected = (crease**2).clip(max=t.MOST_INK_CLAIM) * doubled(plan[t.STROKE_CLAIM]) * (crease > 1)
    assert difference(call("crease_claims", size, "B", creases, plan), expected).max() <= 0.501
    ours = call("add_creases", size, "f", ink, creases, plan, kept, nearby)
    assert_near(ours, np.maximum(ink, sifted(crease)))


@every_shape
def test_opacity(shape):
    nearby, first, second = fields(shape, (0, 0.3), (0, 1), (0, 1))
    expected = np.maximum(first * over(nearby, constants("inking.pyx").IS_BY_OUTLINE), second)
    assert_near(call("stroke_opacity", shape, "f", nearby, first, second), expected)
