"""The fields from which line art is drawn, each against its formula in NumPy."""

import numpy as np
import pytest
from pictures import difference
from scipy import ndimage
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
    stacked,
    twice,
    under,
)

pytestmark = pytest.mark.usefixtures("level")
every_shape = pytest.mark.parametrize("shape", HALVES, ids=str)


def random_areas(shape):
    return np.stack(fields(shape, *[(0, 1)] * constants().AREAS, seed=4))


def laplacian(field):
    return ndimage.laplace(field.astype(float), mode="mirror")


@every_shape
def test_the_samples_of_areas(shape):
    t, all_cues = constants("areas.pyx", "focus.pxd"), random_cues(twice(twice(shape)))
    (sharp, soft) = energy = stacked(shape, (1, 2), (0.6, 1))
    cues, focus = all_cues[:, 2::4, 2::4], 1.5 * (sharp - soft) / (soft + t.LEAST_ENERGY)
    cheek = cues[t.CUE_SKIN] * (1 - cues[t.CUE_FACE])
    people = cheek * cues[t.CUE_NEAR_FACE] * over(cues[t.CUE_SKIN_NEARBY], t.IS_IN_HEAD)
    expected = [
        focus.clip(max=t.KEEPS_FOCUS[1]),
        cues[t.CUE_SMALL_FACE],
        cues[t.CUE_SKIN],
        cheek,
        people * over(focus, t.HAS_SOME_FOCUS),
        cues[t.CUE_RESIDUAL],
    ]
    assert_near(call("area_samples", (t.MEAN_HEAD, *shape), "f", energy, all_cues, 1.5), expected)


@every_shape
def test_areas(shape):
    t, all_cues = constants("areas.pyx"), random_cues(twice(twice(shape)))
    all_cues[t.CUE_RESIDUAL] *= 3
    cues, tensor = all_cues[:, 2::4, 2::4], stacked(shape, (-20, 20), (-20, 20), (30, 90))
    ranges = (0, 1.4), (0, 0.5), (0, 0.7), (0, 0.2), (0, 0.04), (1, 4), (0, 0.06)
    means = np.stack(fields(shape, *ranges, seed=3))
    focus, features, skin, cheek, people, residual, head = means
    near, skin_nearby, rough = cues[[t.CUE_NEAR_FACE, t.CUE_SKIN_NEARBY, t.CUE_ROUGHNESS]]
    people, busy = over(people, t.HAS_PEOPLE), over(residual, t.IS_BUSY)
    blurred = under(focus, t.KEEPS_FOCUS) * (1 - people * between(t.PEOPLE_BLUR_LOSS, near))
    sharp, smudge = under(blurred, t.IS_BLURRED), under(focus, t.IS_NO_SMUDGE)
    small = near * over(skin_nearby, t.IS_ON_HEAD) * under(head, t.IS_CLOSE_UP)
    small = np.maximum(small * t.SMALL_HEAD_SHARE, over(features, t.IS_SMALL_FACE)) * (1 - smudge)
    small *= over(skin, t.HAS_SKIN) * over(cheek, t.HAS_SMALL_CHEEKS) * sharp
    near = near * (1 - smudge * cues[t.CUE_FACE])
    on_skin = over(np.maximum(skin, skin_nearby), t.IS_ON_SKIN) * between(t.SKIN_HAIR_LOSS, near)
    xx_yy, xy, trace = tensor / 2
    matrices = np.moveaxis([[trace + xx_yy, xy], [xy, trace - xx_yy]], (0, 1), (-2, -1))
    corners = np.sqrt(np.linalg.eigvalsh(matrices)[..., 0])
    intricate = over(corners / (1 + rough * t.ROUGH_CORNER_BAR), t.IS_INTRICATE)
    intricate = np.maximum(intricate, over(cues[t.CUE_RESIDUAL] - rough, t.IS_STARK))
    claim = small * t.SMALL_FACE_CLAIM + over(corners, t.HAS_CORNERS) * t.CORNER_CLAIM
    calm = 1 - busy * t.BUSY_PORTRAIT_LOSS
    expected = {
        t.AREA_BLURRED: blurred,
        t.AREA_INTRICATE: intricate * (1 - blurred * t.BLURRED_INTRICACY_LOSS),
        t.AREA_SMALL_FACE: small,
        t.AREA_PORTRAIT: near * over(cheek, t.HAS_CHEEKS) * sharp * calm,
        t.AREA_PEOPLE: people,
        t.AREA_HAIR: over(head, t.IS_BY_HEAD) * (1 - on_skin),
        t.AREA_CHEEKS: skin * over(cheek, t.HAS_ANY_CHEEKS) * sharp,
        t.AREA_CLAIM: (claim + t.MARK_CLAIM) / (1 + rough + busy * t.BUSY_CLAIM_LOSS),
    }
    for plane, ours in enumerate(
        call("find_areas", (t.AREAS, *shape), "f", tensor, means, all_cues)
    ):
        assert_near(ours, expected[plane])


@every_shape
def test_contrast(shape):
    t, lab, cues = constants("pen_edges.pyx"), random_lab(shape), random_cues(shape)
    on_face = over(cues[t.CUE_SKIN_NEARBY], t.IS_ON_FACE) * cues[t.CUE_NEAR_FACE]
    slopes = np.array([gradient(plane) for plane in lab])
    slopes[1:] *= between(t.CHROMA_CONTRAST, on_face)
    expected = np.sqrt((slopes**2).sum((0, 1))) + laplacian(lab[0]) * t.DARK_SHIFT
    assert_near(call("contrast", shape, "f", lab, cues), expected)


@every_shape
def test_peaks(shape):
    t, size = constants("pen_edges.pyx"), twice(shape)
    (strength,), (bar,) = fields(size, (0, 9)), fields(shape, (2, 4), seed=1)
    least = np.maximum(1 + 2 * doubled(bar), ndimage.maximum_filter(strength, 3) / t.PEAK_SLACK)
    expected = np.sqrt(strength) * t.LEVELS_PER_ROOT * (strength > least)
    assert difference(call("peaks", size, "B", strength, bar, 1, 2), expected).max() < 0.6


@every_shape
def test_the_guides_and_the_plan(shape):
    t, size, small_areas = constants("pen_creases.pyx"), twice(shape), random_areas(shape)
    (lightness, broad), cues = fields(size, (30, 50), (40, 55)), random_cues(size)
    cues[t.CUE_ROUGHNESS] /= 3
    areas, face, rough = doubled(small_areas), cues[t.CUE_FACE], cues[t.CUE_ROUGHNESS]
    portrait, hair, small = areas[[t.AREA_PORTRAIT, t.AREA_HAIR, t.AREA_SMALL_FACE]]
    intricate = np.maximum(areas[t.AREA_INTRICATE], small)
    gain = between(t.BROAD_GAIN, np.maximum(portrait, hair * t.HAIR_BROAD_SHARE))
    gain *= (1 - intricate * t.INTRICATE_BROAD_LOSS) / (lightness + t.CREASE_FLOOR)
    ceiling = broad + t.GLINT_MARGIN + areas[t.AREA_INTRICATE] * (1 - face) * t.LETTER_MARGIN
    guides = call("crease_guides", (t.GUIDES, *size), "f", lightness, broad, cues, small_areas)
    for ours, expected in zip(
        guides, [ceiling, laplacian(lightness) * gain, intricate], strict=True
    ):
        assert_near(ours, expected)

    bar = (t.CREASE_BAR + rough * between(t.ROUGH_BAR, portrait)) * (
        1 - small * t.SMALL_FACE_BAR_LOSS
    )
    bar *= 1 - portrait * face * t.FEATURE_BAR_LOSS
    bar += (cues[t.CUE_RESIDUAL] - t.RINGING_RESIDUAL).clip(0) * t.RINGING_BAR
    pores = under((broad - lightness) / (broad + t.CREASE_FLOOR), t.IS_DEEPER_THAN_PORES)
    pores *= over(cues[t.CUE_SKIN_COLOR_NEARBY], t.IS_AMID_SKIN) * over(rough, t.HAS_PORES)
    bar = 2 * (bar + pores * over(areas[t.AREA_CHEEKS], t.IS_MOSTLY_SKIN) * t.PORE_BAR)
    (energy,), filled = fields(shape, (0, 2)), over(intricate, t.IS_FILLED)
    surround = np.sqrt(doubled(energy)) * between(t.SURROUND_BAR, np.maximum(portrait, filled))
    ink, claim, of_paths = call(
        "plan_pen", (t.PEN_PLANES, *size), "f", energy, lightness, broad, cues, small_areas, 2
    )
    assert_near(ink, filled / (bar + surround))
    assert_near(claim, areas[t.AREA_CLAIM])
    assert_near(of_paths, bar * (1 - hair * t.HAIR_BAR_LOSS) + surround)


@every_shape
def test_creases(shape):
    t, (lightness,) = constants("pen_creases.pyx"), fields(twice(shape), (40, 43))
    flow, guides = random_flow(shape), stacked(shape, (0, 99), (-1, 1), (0, 1))
    (across, along), (_, broad, crosswise) = curvatures(lightness, doubled(flow)), doubled(guides)
    bend = across + along.clip(0) * crosswise * t.CROSSWISE_WEIGHT
    expected = bend * t.FINE_GAIN / (lightness + t.CREASE_FLOOR) + broad
    ours = call("pen_creases", (2, *twice(shape)), "f", lightness, flow, guides)
    assert_near(ours[0], expected)
    assert_near(ours[1], expected.clip(0, t.MOST_SURROUND) ** 2, 0.01)


@every_shape
@pytest.mark.parametrize("shadow_level", [0, 40])
def test_solid_blacks(shape, shadow_level):
    t, cues = constants("blacks.pyx"), random_cues(shape)
    cues[t.CUE_ROUGHNESS] /= 3
    (lightness,), known = fields(twice(shape), (10, 70)), doubled(cues)
    small = stacked(shape, (30, 70), (30, 70), (0, 1), (0, 0.15), (0, 30), (10, 70))
    broad, lit, skin, spots, iris_level, structure = doubled(small)
    roughness = known[t.CUE_ROUGHNESS]
    large = over(skin, t.IS_AMID_SKIN) * under(roughness, t.IS_NOT_CHEEK)
    surround = between((broad, lit), large)
    ink = (surround - lightness) / (surround * t.FEATURE_DEPTH + t.LEAST_FEATURE_DEPTH)
    near = known[t.CUE_NEAR_FACE] * between(t.NEAR_FEATURE_INK, large)
    ink *= np.maximum(over(known[t.CUE_FACE], t.IS_ON_FEATURE), near) * under(roughness, t.IS_HAIRY)
    pupil = np.minimum(1 + (t.IRIS_LEVEL - lightness / lit) / t.IRIS_SOFTNESS, 2)
    pupil *= over(spots, t.IS_IRIS)
    ink = np.maximum(ink * over(skin, t.IS_IN_FACE), pupil)
    ink *= 1 - known[t.CUE_SMALL_FACE] * t.SMALL_FACE_INK_LOSS
    iris = np.minimum(1 + (iris_level - lightness) / t.GLINT_SOFTNESS, 2)
    ink = np.maximum(ink, np.minimum(iris, iris_level / t.GLINT_SOFTNESS).clip(0))
    if shadow_level:
        level = shadow_level * (1 - known[t.CUE_SKIN_COLOR] * t.SKIN_SHADOW_LOSS)
        tone = between((structure, lightness), known[t.CUE_FINE])
        ink = np.maximum(ink, 1 + (level - tone) / t.SHADOW_SOFTNESS)
    ours = call("solid_blacks", twice(shape), "f", lightness, *small, cues, shadow_level)
    assert_near(ours, ink)


@every_shape
def test_dark_spots(shape):
    t, size = constants("blacks.pyx", "steps/measures.pxd"), twice(shape)
    (lightness, whites, skin), cues = fields(size, (30, 30.2), (2, 4), (0, 1)), random_cues(size)
    cues[t.CUE_ROUGHNESS] /= 2
    colored = cues[t.CUE_SKIN_COLOR_NEARBY] = cues[t.CUE_SKIN_COLOR_NEARBY] ** 0.4
    ways = [np.reshape(way, (2, 1, 1)) for way in ((1, 0), (0, 1))]
    bend = np.min([curvatures(lightness, way) for way in ways], axis=(0, 1))
    spot = over(bend / (lightness + t.SPOT_FLOOR), t.IS_SPOT)
    spot *= under(np.hypot(*gradient(lightness)) / bend.clip(1e-3), t.IS_OFF_CENTRE)
    eye, cheek = random_lab(shape), random_lab(shape, 1)
    near, far = ((a + b) / (y + t.LIGHTNESS_FLOOR) for y, a, b in map(doubled, (eye, cheek)))
    reach, columns = np.c_[t.NEAREST_WHITE : t.FARTHEST_WHITE + 1], np.arange(size[1])
    sides = [whites.take(columns + side * reach, 1, mode="clip").max(1) for side in (-1, 1)]
    of_skin = np.cbrt(doubled(cheek[0]) + t.LIGHTNESS_FLOOR) - far * t.WARMTH_WEIGHT
    beside = np.minimum(*sides) - of_skin

    dark = over(cues[t.CUE_FACE], t.IS_EYE) * cues[t.CUE_NEAR_FACE] * over(skin, t.IS_BY_CHEEK)
    dark *= under(near / (far.clip(0) + t.LEAST_WARMTH), t.IS_SHADOW) * over(beside, t.HAS_WHITES)
    dark *= under(cues[t.CUE_ROUGHNESS], t.IS_CURLY)
    rows = np.arange(size[0]) + np.c_[[-t.FAR_LID, -t.NEAR_LID, t.NEAR_LID, t.FAR_LID]]
    pale = over(colored.take(rows, 0, mode="clip").min(0), t.HAS_LIDS) * under(
        colored, t.IS_OFF_LID
    )
    pale *= over(far - near, t.IS_COLDER) * under(near, t.IS_BROWN) * over(skin, t.IS_IN_CLOSE_UP)
    expected = spot * np.maximum(dark, pale * over(beside, t.HAS_PALE_IRIS))
    ours = call("dark_spots", size, "f", lightness, eye, cheek, whites, skin, cues)
    assert_near(ours, expected, 0.01)
