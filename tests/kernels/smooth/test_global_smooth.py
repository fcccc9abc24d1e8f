import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pictures import LONG_SHAPES, SHAPES, difference, layouts, noise, on_all_threads, textured
from scipy.linalg import solve_banded

from pycartoon import _native, filters


def solve_lines(lines, links):
    """`lines` is N×length×channels. They are solved as one system, with no link between them."""
    links = links.astype(float)
    links[:, -1] = 0
    after = links.ravel()
    before = np.roll(after, 1)
    solved = solve_banded((1, 1), [-before, 1 + before + after, -after], np.vstack(lines))
    return solved.reshape(lines.shape)


def least_squares(image, right, down, strength, rounds):
    out = np.atleast_3d(image).astype(float)
    for turn in range(1, rounds + 1):
        share = 1.5 * strength * 4 ** (rounds - turn) / (4**rounds - 1)
        out = solve_lines(out, share * right)
        out = solve_lines(out.swapaxes(0, 1), share * down.T).swapaxes(0, 1)
    return out.reshape(image.shape)


def expected(image, strength, sigma_color, guide=None):
    guide = np.atleast_3d(image if guide is None else guide).astype(float)
    steps = (np.roll(guide, -1, axis) - guide for axis in (1, 0))
    links = (np.exp(-np.linalg.norm(step, axis=2) / sigma_color) for step in steps)
    return least_squares(image, *links, strength, 3)


@pytest.mark.parametrize("shape", SHAPES + LONG_SHAPES)
@pytest.mark.parametrize("channels", [(), (3,)])
def test_bytes_against_scipy(level, shape, channels):
    image = textured(*shape, *channels)
    ours = on_all_threads(filters.global_smooth, image, 400, 12)
    assert ours.dtype == np.uint8
    assert difference(ours, expected(image, 400, 12)).max() <= 0.51


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize("strength", [0, 3, 1e4, 1e9])
@pytest.mark.parametrize("guide", [None, textured(45, 150), np.float64(textured(45, 150, 3))])
def test_floats_against_scipy(level, channels, strength, guide):
    image = noise(45, 150, channels) / np.float32(3) - 20
    ours = on_all_threads(filters.global_smooth, image, strength, 9, guide)
    assert ours.dtype == np.float32
    assert difference(ours, expected(image, strength, 9, guide)).max() <= 0.005


@given(st.integers(1, 40), st.integers(1, 40), st.integers(1, 5), st.booleans())
def test_any_links_and_rounds(level, height, width, rounds, is_in_place):
    image = np.float32(noise(2, height, width))
    links = np.float32(noise(2, height, width, seed=1) // 64) ** 3
    wanted = least_squares(np.moveaxis(image, 0, 2), *links, 20, rounds)
    out = image if is_in_place else np.empty_like(image)
    _native.least_squares(image, links, 20, rounds, out, 2)
    assert difference(np.moveaxis(out, 0, 2), wanted).max() <= 0.005


def test_against_opencv(level):
    image, first_round = textured(200, 300, 3), 900 * 1.5 * 16 / 63  # which is what it is given
    theirs = cv2.ximgproc.fastGlobalSmootherFilter(image, image, first_round, 8)
    assert difference(filters.global_smooth(image, 900, 8), theirs).max() <= 1


def test_each_side_of_an_edge_takes_its_own_mean(level):
    sides = np.repeat([[40, 200]], 90, axis=1).repeat(70, axis=0)
    image = np.uint8(sides + noise(70, 180) % 9 - 4)
    np.testing.assert_array_equal(filters.global_smooth(image, 1e6, 5), sides)


def test_any_layout():
    image = textured(30, 50, 3)
    for other in layouts(image):
        np.testing.assert_array_equal(
            filters.global_smooth(other, guide=other), filters.global_smooth(image)
        )


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"strength": -1}, ValueError, "strength"),
        ({"sigma_color": 0}, ValueError, "sigma_color"),
        ({"guide": noise(5, 4)}, ValueError, "guide must have the image's height and width"),
        ({"guide": np.full((4, 5), np.nan)}, ValueError, "guide must be within"),
        ({"guide": [[1]]}, TypeError, "guide must be a NumPy array"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        filters.global_smooth(noise(4, 5), **options)
