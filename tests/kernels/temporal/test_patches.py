import numpy as np
import pytest
from numpy.testing import assert_allclose
from pictures import noise
from scipy import ndimage
from steps import call

from pycartoon._native import PATCH_FIGURES, PATCH_MARGIN, PATCH_SIDE

pytestmark = pytest.mark.usefixtures("level")
INNER = np.s_[PATCH_MARGIN:-PATCH_MARGIN, PATCH_MARGIN:-PATCH_MARGIN]


def figures(old, new):
    weights = np.array([1, -8, 0, 8, -1]) / 12
    slopes = np.stack(
        [ndimage.correlate1d((old + new) / 2, weights, axis)[INNER].ravel() for axis in (0, 1)]
    )
    change = (old - new)[INNER].ravel()
    products = slopes @ slopes.T, slopes @ (change - change.mean())
    return [*np.concatenate(products, axis=None) / change.size, change.std(), old[INNER].std()]


@pytest.mark.parametrize(("count", "repeats"), [(1, 1), (5, 3), (48, 7)])
def test_it_equals_scipy(count, repeats):
    before, after = (
        ndimage.gaussian_filter(np.float32(noise(n * PATCH_SIDE, PATCH_SIDE, seed=n + fade)), 1)
        + fade
        for n, fade in ((count, 0), (count * repeats, 9))
    )
    old, new = (np.float64(p).reshape(-1, PATCH_SIDE, PATCH_SIDE) for p in (before, after))
    expected = [figures(old[index % count], patch) for index, patch in enumerate(new)]
    found = call("compare_patches", (len(new), PATCH_FIGURES), "f", before, after)
    assert_allclose(found, expected, rtol=1e-4, atol=1e-3)


@pytest.mark.parametrize("shape", [(PATCH_SIDE, PATCH_SIDE - 1), (PATCH_SIDE + 1, PATCH_SIDE)])
def test_only_whole_patches_are_taken(shape):
    whole = np.zeros((PATCH_SIDE, PATCH_SIDE), "f")
    with pytest.raises(ValueError, match="size"):
        call("compare_patches", (1, PATCH_FIGURES), "f", np.zeros(shape, "f"), whole)
