"""The steps that close a portrait's outline, against NumPy and scikit-image."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import noise
from scipy import ndimage
from skimage import morphology
from steps import (
    HALVES,
    call,
    constants,
    fields,
    over,
    random_cues,
    twice,
)

pytestmark = pytest.mark.usefixtures("level")
every_shape = pytest.mark.parametrize("shape", [twice(shape) for shape in HALVES], ids=str)
t = constants("backdrop.pyx", "watershed.pyx", "steps/measures.pxd")


@every_shape
def test_plain_places(shape):
    (steep,), cues = fields(shape, (0, 1.05 * t.PLAIN_SLOPE)), random_cues(shape) / 3
    is_plain = ndimage.maximum_filter(steep, 3) < t.PLAIN_SLOPE
    ours = call("plain_places", shape, "B", steep, cues)
    assert_array_equal(ours > 0, is_plain & (cues[t.CUE_RESIDUAL] < t.PLAIN_RESIDUAL))
    assert set(ours[0, :2]) <= {0, 255}
    assert ours[shape[0] // 2 :].max() <= 1


@every_shape
def test_seeds(shape):
    cues, backdrop, height = random_cues(shape), noise(*shape) % 2, shape[0]
    cues[t.CUE_NEAR_FACE] **= 0.3
    face = over(cues[t.CUE_SKIN], t.IS_SKIN) * cues[t.CUE_NEAR_FACE]
    rows = np.arange(height)[:, None]
    is_high = rows < t.WALL_HEIGHT * height
    sums = np.pad((face * 2 - 1) * is_high, [(1, 0), (0, 0)]).cumsum(axis=0)
    longest = (sums - np.minimum.accumulate(sums)).max(axis=0)
    is_rough = ndimage.minimum_filter(cues[t.CUE_RESIDUAL], 3) > t.SUBJECT_RESIDUAL
    cases = [
        is_high & (backdrop > 0),
        (rows > t.BODY_HEIGHT * height) & (longest > t.LEAST_FACE_HEIGHT * height),
        is_rough & (cues[t.CUE_TEXTURE] > t.SUBJECT_TEXTURE) | (face > t.SUBJECT_FACE),
    ]
    expected = np.select(cases, [t.SEED_BACKDROP, t.SEED_BODY, t.SEED_FIGURE], t.SEED_NONE)
    assert_array_equal(call("silhouette_seeds", shape, "B", backdrop, cues), expected)


@every_shape
def test_a_pixel_goes_to_the_seed_that_has_the_lowest_pass_to_it(shape):
    levels = noise(*shape)
    relief = np.float32(((levels + 0.5) / t.LEVELS_PER_ROOT) ** 2)
    labels = [t.SEED_BACKDROP, t.SEED_BODY] + [t.SEED_NONE] * 14
    seeds = np.uint8(labels)[noise(*shape, seed=1) % 16]
    seeds[0, 0], seeds[-1, -1] = labels[:2]
    ground, cross = np.where(seeds == t.SEED_NONE, levels, 0), morphology.diamond(1)
    wall, body = (
        morphology.reconstruction(np.where(seeds == label, 0, 255), ground, "erosion", cross)
        for label in labels[:2]
    )
    ours = call("watershed", shape, "B", relief, seeds)
    assert (ours[wall < body] == t.SEED_BACKDROP).all()
    assert (ours[body < wall] == t.SEED_BODY).all()
    assert t.SEED_NONE not in ours


def test_with_no_body_all_is_backdrop():
    seeds = noise(20, 30) % 3
    assert not call("watershed", seeds.shape, "B", *fields(seeds.shape, (0, 1)), seeds).any()
