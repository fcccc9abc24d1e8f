import numpy as np
import pytest
from numpy.testing import assert_allclose
from pictures import noise, on_all_threads, photo
from scipy import ndimage

from pycartoon import filters
from pycartoon.filters import _ops as ops

pytestmark = pytest.mark.usefixtures("level")


def equilibrium(weights):
    """By power iteration; weights[i, j] leads from i to j."""
    step = weights / weights.sum(axis=1, keepdims=True)
    for _ in range(16):
        step = step @ step
    return np.full(len(step), 1 / len(step)) @ step


@pytest.mark.parametrize("shape", [(11, 19), (1, 32), (33, 3)], ids=str)
def test_closed_form_equals_power_iteration(shape):
    maps = noise(3, *shape).astype(np.float32)
    places = np.argwhere(np.ones(shape))
    squared = ((places[:, None] - places) ** 2).sum(axis=2)
    wide, narrow = (np.exp(-squared / (2 * (s * np.mean(shape)) ** 2)) for s in (0.15, 0.06))
    for ours, values in zip(
        on_all_threads(ops.graph_saliency, maps, 0.15, 0.06), maps, strict=True
    ):
        activation = equilibrium(abs(values.ravel()[:, None] - values.ravel()) * wide)
        assert_allclose(ours.ravel(), equilibrium(activation * narrow), rtol=1e-4)


@pytest.mark.parametrize("degrees", [0, 45, 90, 135])
def test_gabor_energy(degrees):
    field = noise(60, 300).astype(np.float32)
    y, x = np.mgrid[-10:11, -10:11]
    turned = (x + 1j * y) * np.exp(-1j * np.radians(degrees))
    exponent = turned.real**2 / 8 + turned.imag**2 / 32
    envelope = np.exp(-exponent) * (exponent <= 3.1)
    wave = np.exp(2j * turned.real)
    kernel = envelope * (wave - np.average(wave, weights=envelope)) / envelope.sum()
    expected = abs(ndimage.correlate(field.astype(float), kernel, mode="mirror"))
    assert_allclose(on_all_threads(ops.gabor_energy, field, degrees), expected, atol=1e-3)


def items(odd_place, draw):
    """Five rows of five items on grey; draw(y, x, odd) colours one from offsets to its centre."""
    picture = np.full((400, 400, 3), 128, np.uint8)
    y, x = np.mgrid[-40:40, -40:40]
    for row, column in np.ndindex(5, 5):
        mask, color = draw(y, x, (row, column) == odd_place)
        picture[80 * row :, 80 * column :][:80, :80][mask] = color
    return picture


def coloured_disc(y, x, odd):
    return x * x + y * y < 18**2, (220, 60, 60) if odd else (60, 145, 60)


def turned_bar(y, x, odd):
    along, across = (y, x) if odd else (x, y)
    return (abs(along) < 28) & (abs(across) < 4), 255


@pytest.mark.parametrize("dissimilarity", ["difference", "log"])
@pytest.mark.parametrize("draw", [coloured_disc, turned_bar])
@pytest.mark.parametrize("place", [(1, 3), (3, 1)], ids=str)
def test_the_odd_item_is_the_peak(draw, place, dissimilarity):
    found = filters.saliency(items(place, draw), dissimilarity=dissimilarity)
    y, x = np.unravel_index(found.argmax(), found.shape)
    assert (y // 80, x // 80) == place


@pytest.mark.parametrize("dissimilarity", ["difference", "log"])
@pytest.mark.parametrize("shape", [(1, 1), (2, 3), (3, 5000), (5000, 3), (90, 120)], ids=str)
def test_awkward_images_give_finite_maps(shape, dissimilarity):
    for value in (0, 77, 255):
        flat = np.full((*shape, 3), value, np.uint8)
        assert not filters.saliency(flat, dissimilarity=dissimilarity).any()
    found = filters.saliency(noise(*shape, 3), dissimilarity=dissimilarity)
    assert found.shape == shape
    assert 0 <= found.min() <= found.max() <= 1


def test_a_photo_spans_the_unit_range():
    found = on_all_threads(filters.saliency, photo("chelsea"))
    assert (found.dtype, found.min(), found.max()) == (np.float32, 0, 1)
