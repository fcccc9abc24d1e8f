"""Test pictures, and assertions about pictures."""

from functools import cache

import numpy as np
from PIL import Image
from skimage import data

from pycartoon.pipeline.drawn import DrawnStyle
from pycartoon.pipeline.registry import STYLES

STYLE_NAMES = list(STYLES)
DRAWN_NAMES = [name for name, style in STYLES.items() if issubclass(style, DrawnStyle)]
PUBLISHED_NAMES = [name for name in STYLES if name not in DRAWN_NAMES]
THREADS = (1, 2, 7)
# One pixel, one row, one column, widths around each vector size, and several tiles each way.
SHAPES = [(1, 1), (1, 70), (70, 1), (2, 2), (3, 5)]
SHAPES += [(9, width) for width in (7, 8, 15, 16, 17, 31, 32, 33, 63, 64, 65, 129)]
SHAPES += [(135, 70), (35, 1100), (330, 20), (5, 2100)]
LONG_SHAPES = [(3, 50_000), (50_000, 3)]


@cache
def photo(name="astronaut"):
    pixels = np.ascontiguousarray(getattr(data, name)())
    pixels.flags.writeable = False
    return pixels


def grey_photo(name="astronaut"):
    return photo(name)[..., 1]


def noise(*shape, seed=0):
    return np.random.default_rng(seed).integers(0, 256, shape, dtype=np.uint8)


def textured(*shape):
    """A photo's pixels at any size: flat areas and edges, where noise has neither."""
    source = photo()[100:, 150:]
    tiled = source[np.arange(shape[0]) % 412][:, np.arange(shape[1]) % 362]
    return np.ascontiguousarray(tiled[..., 1] if len(shape) == 2 else tiled)


def resized(picture, factor):
    size = round(picture.shape[1] * factor), round(picture.shape[0] * factor)
    return np.asarray(Image.fromarray(picture).resize(size, Image.Resampling.LANCZOS))


def layouts(array):
    """The same values in each memory layout that NumPy hands out."""
    frozen = array.copy()
    frozen.flags.writeable = False
    spaced = np.repeat(np.repeat(array, 2, axis=0), 3, axis=1)[::2, ::3]
    margins = [(2, 2), (3, 4)] + [(0, 0)] * (array.ndim - 2)
    cropped = np.pad(array, margins, mode="wrap")[2:-2, 3:-4]
    flipped = array[::-1, ::-1].copy()[::-1, ::-1]
    return [frozen, spaced, cropped, flipped, array[::-1].copy()[::-1], np.asfortranarray(array)]


def on_all_threads(function, *arguments, **options):
    """The result, once it is seen to be the same at each thread count."""
    first, *others = (function(*arguments, **options, threads=count) for count in THREADS)
    for other in others:
        np.testing.assert_array_equal(other, first)
    return first


def difference(a, b):
    assert np.shape(a) == np.shape(b)
    return np.abs(np.asarray(a, float) - np.asarray(b, float))


def psnr(a, b):
    return 10 * np.log10(255**2 / max((difference(a, b) ** 2).mean(), 1e-10))


def with_noise(picture, sigma, seed=0):
    grain = np.random.default_rng(seed).normal(0, sigma, picture.shape)
    return np.clip(np.rint(picture + grain), 0, 255).astype(np.uint8)
