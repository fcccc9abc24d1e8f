"""Harel, Koch and Perona's graph-based visual saliency."""

import numpy as np

from pycartoon._arrays import Bytes, Floats
from pycartoon.filters import _ops as ops

DISSIMILARITIES = ("difference", "log")
ACTIVATION_SIGMA = 0.15
NORMALIZATION_SIGMA = 0.06
BLUR = 0.02

_GRID_SIDE = 32
_MAP_SIDE = 128  # the blur leaves nothing finer than this holds
_SCALES = (1 / 4, 1 / 8, 1 / 16)
_ANGLES = (0, 45, 90, 135)
# Logarithms need positive features: these lift L*, a*, b* and the four energies.
_LOG_OFFSETS = np.array([1, 128, 128, 1, 1, 1, 1], np.float32).reshape(7, 1, 1)
# Averages within each of the three channels: lightness, colour and orientation.
_SHARES = np.array([1, 1 / 2, 1 / 2, 1 / 4, 1 / 4, 1 / 4, 1 / 4], np.float32).reshape(7, 1, 1)


def coarse_saliency(
    rgb: Bytes,
    dissimilarity: str,
    activation_sigma: float,
    normalization_sigma: float,
    blur: float,
    threads: int,
) -> Floats:
    """A small map of the image's shape, from 0 to 1, or all 0 where nothing stands out."""
    shape = rgb.shape[:2]
    features = _features(rgb, ops.scaled_shape(shape, _GRID_SIDE / max(shape)), threads)
    if dissimilarity == "log":
        features = 100 * np.log(features + _LOG_OFFSETS)  # the kernel's "flat" is in L* units
    stacked = features.reshape(-1, *features.shape[2:])
    masses = ops.graph_saliency(stacked, activation_sigma, normalization_sigma, threads)
    combined = (masses.reshape(features.shape) * _SHARES).sum(axis=(0, 1))
    enlarged = ops.resize(
        combined, ops.scaled_shape(shape, _MAP_SIDE / max(shape)), "cubic", threads
    )
    return to_unit_range(ops.gaussian(enlarged, blur * _MAP_SIDE, threads))


def to_unit_range(field: Floats) -> Floats:
    """Stretch in place to 0..1. A field that is flat but for rounding becomes 0."""
    low, high = field.min(), field.max()
    field -= low
    field /= high - low if high - low > 1e-5 * high else np.inf
    return field


def _features(rgb: Bytes, grid: tuple[int, int], threads: int) -> Floats:
    """Scale × feature × height × width."""
    shape = rgb.shape[:2]
    lab = ops.rgb_to_lab(
        ops.resize(rgb, ops.scaled_shape(shape, _SCALES[0]), "linear", threads), threads
    )
    scales = []
    for scale in _SCALES:
        if scale != _SCALES[0]:
            lab = ops.resize(lab, ops.scaled_shape(shape, scale), "linear", threads)
        energies = np.stack([ops.gabor_energy(lab[0], angle, threads) for angle in _ANGLES])
        on_grid = [ops.resize(maps, grid, "linear", threads) for maps in (lab, energies)]
        scales.append(np.concatenate(on_grid))
    return np.stack(scales)
