"""Paths and pen strokes, against shapes whose lines are known, and against brute force."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from pictures import noise
from scipy import ndimage
from steps import assert_near, call, constants, fields, gradient, random_flow

from pycartoon import _native

pytestmark = pytest.mark.usefixtures("level")
t = constants("paths.pxd", "penning.pyx", "nib.pyx")
Y, X = np.mgrid[:120, :160].astype("f")


def packed(*lines, size=1, joins=(0, 0)):
    """Paths through those rows of (x, y)."""
    paths = []
    for line in lines:
        path = np.zeros((t.POINT_PLANES, len(line)), "f")
        path[[t.POINT_X, t.POINT_Y]], path[t.POINT_SIZE] = np.transpose(line), size
        path[t.POINT_REST], path[t.POINT_JOINS, [0, -1]] = np.arange(len(line))[::-1], joins
        paths.append(path)
    return np.hstack(paths)[:, None].copy()


def unpacked(paths):
    used = paths[:, 0, paths[t.POINT_REST, 0] >= 0]
    return np.split(used, np.flatnonzero(used[t.POINT_REST] == 0) + 1, axis=1)[:-1]


def traced(strength, drawn=0, step=1):
    strength = strength.astype("f")
    x, y = gradient(strength)
    flow = ndimage.gaussian_filter([x * x - y * y, 2 * x * y], (0, 1.5, 1.5))
    flow = flow[:, ::step, ::step].astype("f", order="C")
    peaks = call("peaks", strength.shape, "B", strength, strength[::2, ::2] * 0, 1, 0)
    drawn = np.broadcast_to(np.float32(drawn), strength.shape)[::step, ::step].copy()
    out = np.zeros((t.POINT_PLANES, 1, 9000), "f")
    _native.trace_crests(strength, peaks, flow, drawn, 0.5, out, 1)
    return unpacked(out)


def crest(distance, height=5):
    return height * np.exp(-(distance**2) / 4.5)


@pytest.mark.parametrize("step", [1, 2])
@pytest.mark.parametrize("radius", [12, 50])
def test_a_ring_is_one_closed_path_on_its_crest(radius, step):
    ((x, y, _, height, joins),) = traced(crest(np.hypot(X - 80.3, Y - 60) - radius), step=step)
    assert abs(np.hypot(x - 80.3, y - 60) - radius).max() < 0.5
    assert np.diff(np.sort(np.arctan2(y - 60, x - 80.3))).max() * radius < 2.5 * step
    assert len(x) * step < 2 * np.pi * radius + 10 * step
    assert height.min() > 4
    assert joins[0] == joins[-1] == 1


@pytest.mark.parametrize("degrees", [0, 20, 45, 90, 130])
def test_a_line_is_followed_to_its_free_ends(degrees):
    way = np.exp(1j * np.radians(degrees))
    place = (X - 80 + 1j * (Y - 60)) / way
    ((x, y, *_, joins),) = traced(crest(np.hypot(place.imag, (abs(place.real) - 40).clip(0))))
    found = (x - 80 + 1j * (y - 60)) / way
    assert abs(found.imag[abs(found.real) < 38]).max() < 0.3
    assert_allclose([found.real.min(), found.real.max()], [-42, 42], atol=3)
    assert not joins.any()


def test_the_higher_crest_goes_through_and_the_lower_joins_it():
    stem = crest(X - 80, 3) * (Y > 40)
    (x, *_), (_, y, *_, joins) = traced(np.maximum(crest(Y - 40), stem))
    assert np.ptp(x) > 150
    assert 39 < y.min() < 44
    assert joins[y.argmin()]


@pytest.mark.parametrize(("gap", "count"), [(3, 1), (12, 2)])
def test_only_a_short_gap_is_bridged(gap, count):
    assert len(traced(crest(Y - 60) * ((X < 70) | (70 + gap <= X)))) == count


def test_paths_end_at_ink_that_is_drawn():
    paths = traced(crest(Y - 60), drawn=2 * (abs(X - 80) < 3))
    assert sorted(round(path[t.POINT_X].mean(), -1) for path in paths) == [40, 120]


@pytest.mark.parametrize("room", [1, 50, 9000])
@pytest.mark.parametrize("odd", [0, np.nan, np.inf])
@pytest.mark.parametrize("shape", [(2, 2), (6, 90), (60, 44)], ids=str)
def test_whatever_the_fields_paths_stay_in_the_picture_and_in_their_room(shape, odd, room):
    (strength,), flow = fields(shape, (0, 5)), random_flow(shape)
    strength[::5, ::7] = flow[:, ::7, ::5] = odd
    out = np.zeros((t.POINT_PLANES, 1, room), "f")
    _native.trace_crests(strength, noise(*shape), flow, np.zeros(shape, "f"), 0.5, out, 1)
    paths = unpacked(out)
    assert paths or room == 1 or shape == (2, 2)
    for x, y, rest, *_ in paths:
        assert_array_equal(rest, np.arange(len(x))[::-1])
        assert 0 <= x.min() <= x.max() < shape[1]
        assert 0 <= y.min() <= y.max() < shape[0]


def penned(paths, gain=1, cost=0, radius=3, slack=1):
    merits = np.float32(np.broadcast_arrays(gain, cost, radius, slack, paths[0])[: t.MERITS])
    return call("pen_strokes", paths.shape, "f", paths, merits, 0.5)[:, 0]


def level_line(count, y=60, step=1):
    return np.c_[10 + np.arange(count) * step, np.full(count, y)]


@given(st.integers(0, 999), st.integers(2, 10), st.tuples(st.booleans(), st.booleans()))
def test_the_pen_is_down_where_that_is_worth_most(seed, count, joins):
    gain, cost = fields(count, (-2, 3), (0, 2), seed=seed)
    prices = np.r_[cost, cost[-1]]
    prices[[0, -1]] *= np.where(joins, 0.5, 1)

    def worth(is_down):
        return gain @ is_down - prices @ abs(np.diff(is_down, prepend=0, append=0))

    is_down = penned(packed(level_line(count), joins=joins), gain, cost)[t.POINT_SIZE] > 0
    assert worth(is_down * 1) > max(map(worth, product((0, 1), repeat=count))) - 1e-4


def test_a_wobble_goes_and_a_corner_stays():
    corner = np.c_[np.arange(100).clip(max=50), np.arange(-50, 50).clip(0)].astype(float)
    wobbly = corner + np.c_[np.zeros(100), 0.4 * np.sin(np.arange(100)) * (np.arange(100) < 45)]
    x, y, *_ = penned(packed(wobbly), slack=1)
    assert abs(y[5:35]).max() < 0.05
    assert np.hypot(x - 50, y).min() < 1.5


def test_only_a_free_end_tapers():
    _, _, rest, radii, _ = penned(packed(level_line(40), joins=(0, 1)))
    assert radii[0] == pytest.approx(t.TIP_RADIUS)
    assert (np.diff(radii[:10]) > 0).all()
    assert_allclose(radii[10:], 3, 1e-5)
    assert_array_equal(rest, np.arange(40)[::-1])


def test_each_of_many_paths_is_drawn_as_it_is_alone():
    lines = [np.cumsum(fields((n, 2), (0, 1), seed=n)[0], axis=0) for n in (1500, 7, 4000, 900, 4)]
    assert_array_equal(penned(packed(*lines)), np.hstack([penned(packed(line)) for line in lines]))


@pytest.mark.parametrize(("scale", "width"), [(1, 1), (2, 0.1), (2, 3)])
@pytest.mark.parametrize("shape", [(1, 1), (40, 33), (300, 70)], ids=str)
def test_a_stroke_covers_what_is_within_its_radius_and_keeps_other_ink(shape, scale, width):
    ends = [(-5 + 3j, 35 + 145j), (30 + 10j, 2 + 14j)]
    lines = [np.linspace(a, b, 76).view(float).reshape(-1, 2) for a, b in ends]
    (before,), (y, x) = fields(shape, (0, 0.6)), np.indices(shape)
    radius, expected = max(2 * width, t.LEAST_RADIUS), before
    for a, b in (np.array(ends) + 0.5 + 0.5j) * scale - 0.5 - 0.5j:
        share = ((x + 1j * y - a) / (b - a)).real.clip(0, 1)
        distance = abs(x + 1j * y - a - share * (b - a))
        expected = np.maximum(expected, 1 + (radius**2 - distance**2) * t.INK_SLOPE / 2 / radius)
    for threads in 1, 3:
        ink = before.copy()
        _native.lay_strokes(packed(*lines, size=2), scale, width, ink, threads)
        assert_near(ink, expected)


def planes_with(prefix, count, shape, known):
    planes = np.zeros((getattr(t, count), *shape), "f")
    for name, value in known.items():
        if name.startswith(prefix):
            planes[getattr(t, name)] = value
    return planes


def outline_merits(step=12, sigma=1, unrest=0.8, favor=1, bar=1, height=None, dip=0, **known):
    """In the middle of a level edge, below which the lightness is greater by `step`."""
    lab = np.zeros((3, *X.shape), "f")
    lab[0] = ndimage.gaussian_filter(70 + (Y - 60).clip(-0.5, 0.5) * step, sigma)
    contrast = np.float32(np.hypot(*gradient(lab[0])) - dip)
    paths = packed(level_line(120), size=height or abs(contrast[60, 80]))
    inputs = (
        *(paths, lab, lab, lab[:, 2::4, 2::4].copy(), contrast, np.full((60, 80), unrest, "f")),
        planes_with("CUE", "CUES", X.shape, known),
        planes_with("AREA", "AREAS", (60, 80), known),
    )
    return call("outline_merits", (t.MERITS, 1, 120), "f", *inputs, X * 0 + favor, bar)[:, 0, 60]


@pytest.mark.parametrize(
    "case",
    [{"step": 4}, {"step": 12 * np.cos(X), "height": 4}, {"sigma": 5}, {"unrest": 6}, {"bar": 3},
     {"AREA_BLURRED": 1, "unrest": 1.5}, {"AREA_INTRICATE": 1, "step": 10},
     {"CUE_SKIN_NEARBY": 1, "CUE_NEAR_FACE": 1}, {"CUE_FACE": 1, "AREA_CHEEKS": 1}],
    ids=["faint", "texture", "soft", "no calm side", "bar", "blur", "letter", "face", "feature"],
)  # fmt: skip
def test_what_makes_an_outline_not_worth_drawing(case):
    assert outline_merits(**case)[t.MERIT_GAIN] < 0 < outline_merits()[t.MERIT_GAIN]


def test_a_faint_outline_stays_where_it_is_favored_and_a_bold_one_swells():
    assert outline_merits(7)[t.MERIT_GAIN] < 0 < outline_merits(7, favor=4)[t.MERIT_GAIN]
    assert outline_merits(40)[t.MERIT_RADIUS] > 1.3 * outline_merits(7)[t.MERIT_RADIUS]


def test_a_contrast_below_0_beside_an_outline_is_no_rival():
    assert outline_merits(dip=0.1)[t.MERIT_GAIN] > 0


def test_an_outline_must_be_far_longer_in_a_blur():
    assert outline_merits(AREA_BLURRED=1)[t.MERIT_COST] > 2 * outline_merits()[t.MERIT_COST]


def test_on_skin_a_chin_is_drawn_but_not_the_same_shading_upside_down():
    chin, sheen = (outline_merits(s, 4, CUE_SKIN_COLOR=1, AREA_PEOPLE=1) for s in (-16, 16))
    assert sheen[t.MERIT_GAIN] < 0 < chin[t.MERIT_GAIN]


def crease_merits(height=2, outlines=0, favor=1, zigzag=0, **known):
    line = level_line(60, step=2) + [0, zigzag] * np.sin(np.c_[:60])
    coarse = np.ones((60, 80), "f")
    inputs = (
        *(packed(line, size=height), crest(Y - 60, height), coarse, coarse * outlines),
        planes_with("CUE", "CUES", (60, 80), known),
        planes_with("AREA", "AREAS", (30, 40), known),
    )
    return call("crease_merits", (t.MERITS, 1, 60), "f", *inputs, coarse * favor)[:, 0, 30]


@pytest.mark.parametrize(
    "case", [{"height": 1}, {"outlines": 2}, {"zigzag": 6}, {"AREA_BLURRED": 1}], ids=str
)
def test_what_makes_a_crease_not_worth_drawing(case):
    assert crease_merits(**case)[t.MERIT_GAIN] < 0 < crease_merits()[t.MERIT_GAIN]


def test_a_faint_crease_stays_where_it_is_favored():
    assert crease_merits(1, favor=4)[t.MERIT_GAIN] > 0


def test_a_strand_may_be_shorter_than_a_fold_and_an_eye_shorter_still():
    cases = {}, {"AREA_HAIR": 1}, {"AREA_PORTRAIT": 1, "CUE_FACE": 1}
    fold, strand, eye = (crease_merits(**case)[t.MERIT_COST] for case in cases)
    assert fold > 2 * strand > 4 * eye
