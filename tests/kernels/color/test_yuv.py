import numpy as np
import pytest
from pictures import difference, noise, on_all_threads
from scipy import ndimage

from pycartoon.filters import _ops as ops

pytestmark = [
    pytest.mark.usefixtures("level"),
    pytest.mark.parametrize("half", [(1, 1), (3, 8), (2, 17), (35, 33), (3, 2101)], ids=str),
    pytest.mark.parametrize(("matrix", "full"), [("luma", False), ("luma601", True)]),
]


def coding(matrix, full):
    red, blue = {"luma": (0.2126, 0.0722), "luma601": (0.299, 0.114)}[matrix]
    luma = np.array([red, 1 - red - blue, blue])
    rows = [luma, ([0, 0, 1] - luma) / (2 - 2 * blue), ([1, 0, 0] - luma) / (2 - 2 * red)]
    scales = np.array([255] * 3 if full else [219, 224, 224]) / 255
    return np.array(rows) * scales[:, None], np.array([0 if full else 16, 128, 128])


def test_to_rgb_equals_scipy(half, matrix, full):
    luma, chroma = noise(2 * half[0], 2 * half[1]), noise(2, *half, seed=1)
    y, x = np.indices(luma.shape)
    sites = [y / 2 - 0.25, x / 2]
    large = [ndimage.map_coordinates(c, sites, float, order=1, mode="nearest") for c in chroma]
    forward, offsets = coding(matrix, full)
    expected = (np.dstack([luma, *large]) - offsets) @ np.linalg.inv(forward).T
    ours = on_all_threads(ops.yuv_to_rgb, [luma, *chroma], matrix, full)
    assert difference(ours, expected.clip(0, 255)).max() < 0.501


def test_to_yuv_equals_scipy(half, matrix, full):
    rgb = noise(2 * half[0], 2 * half[1], 3)
    forward, offsets = coding(matrix, full)
    yuv = rgb @ forward.T + offsets
    chroma = ndimage.correlate1d((yuv[::2] + yuv[1::2]) / 8, [1, 2, 1], 1, mode="nearest")[:, ::2]
    expected = np.concatenate([yuv[..., 0], chroma[..., 1], chroma[..., 2]], axis=None)
    ours = on_all_threads(ops.rgb_to_yuv, rgb, matrix, full)
    assert difference(ours.ravel(), expected.clip(0, 255)).max() < 0.501
