import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import (
    PUBLISHED_NAMES,
    photo,
    resized,
    textured,
)
from scipy import ndimage

from pycartoon import cartoonize, stages

every_style = pytest.mark.parametrize("style", PUBLISHED_NAMES)


@pytest.mark.parametrize("style", ["extremum", "toonify", "attention"])
def test_auto_makes_a_large_photo_look_as_it_does_at_the_papers_size(style):
    small = resized(photo(), 632 / 512)
    large, wanted = resized(small, 3), cartoonize(small, style) - small.astype(int)

    def likeness(scale):
        effect = resized(cartoonize(large, style, scale=scale), 1 / 3) - small.astype(int)
        return np.corrcoef(effect.ravel(), wanted.ravel())[0, 1]

    assert likeness("auto") > max(likeness(1), 0.5)


def test_auto_flattens_as_much_as_adaptive_does_at_the_papers_size():
    """Its change to a pixel is too slight to survive resizing, but what it smooths away is not."""
    grain = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(632, 632)), 0.8)
    small = np.uint8(128 + 12 * grain)
    small[300:330] = 20
    wanted, large = cartoonize(small, "adaptive")[:250].std(), resized(small, 3)
    scaled, plain = (cartoonize(large, "adaptive", scale=s)[:750].std() for s in ("auto", 1))
    assert abs(scaled - wanted) < 0.5 * abs(plain - wanted)


@every_style
def test_auto_leaves_a_small_photo_alone(style):
    assert_array_equal(cartoonize(photo(), style, scale="auto"), cartoonize(photo(), style))


@every_style
def test_stages_and_result_keep_the_size(style):
    made = stages(textured(50, 71, 3), style, scale=2.6)
    assert {stage.shape[:2] for stage in made.values()} == {(50, 71)}


def test_edges_stay_sharp():
    y, x = np.ogrid[:400, :600]
    picture = np.where(3 * y + x > 900, 200, 60).astype(np.uint8)
    drawn = cartoonize(picture, "adaptive", scale=6)
    assert ((drawn > 74) & (drawn < 186)).sum(axis=0).mean() < 2.5
