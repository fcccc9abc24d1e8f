"""The standards' formulas between stored values and linear light, where 1 is SDR white."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from pycartoon._arrays import Array

Curve: TypeAlias = Callable[[Array], Array]
Chromaticities: TypeAlias = Sequence[float]  # x and y of white, red, green and blue

D65 = (0.3127, 0.3290)
SRGB_PRIMARIES = (*D65, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06)

_PAPER_WHITE = 203  # cd/m², as in ITU-R BT.2408
_HLG_PEAK = 1000
_KNEE = 0.6  # of SDR white; below it, tone mapping changes nothing
_BT2020_LUMINANCE = np.array([0.2627, 0.6780, 0.0593], np.float32)
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)


def from_srgb(signal: Array) -> Array:
    return np.where(signal <= 0.04045, signal / 12.92, ((signal + 0.055) / 1.055) ** 2.4)


def to_srgb(light: Array) -> Array:
    return np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)


def power(exponent: float) -> Curve:
    return lambda signal: signal**exponent


def from_pq(signal: Array) -> Array:
    """SMPTE ST 2084."""
    root = signal ** (32 / 2523)
    ratio = np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)
    light: Array = 10_000 / _PAPER_WHITE * ratio ** (8192 / 1305)
    return light


def from_hlg(rgb: Array) -> Array:
    """ITU-R BT.2100 on its reference display. Each channel depends on all three."""
    upper = (np.exp((rgb - 0.55991073) / 0.17883277) + 0.28466892) / 12
    scene = np.where(rgb <= 0.5, rgb**2 / 3, upper)
    light: Array = _HLG_PEAK / _PAPER_WHITE * scene * (scene @ _BT2020_LUMINANCE)[..., None] ** 0.2
    return light


def tone_mapped(rgb: Array) -> Array:
    """Scaling the three channels alike keeps the hue of a highlight."""
    brightest = np.maximum(rgb.max(axis=-1, keepdims=True), _KNEE)
    over = (brightest - _KNEE) / (1 - _KNEE)
    mapped: Array = rgb * ((_KNEE + (1 - _KNEE) * over / (1 + over)) / brightest)
    return mapped


def matrix_to_srgb(chromaticities: Chromaticities) -> Array:
    """From linear RGB of these primaries to linear sRGB. White stays white."""
    source, target = _to_xyz(chromaticities), _to_xyz(SRGB_PRIMARIES)
    gains = (_BRADFORD @ target.sum(axis=1)) / (_BRADFORD @ source.sum(axis=1))
    return np.linalg.solve(_BRADFORD @ target, gains[:, None] * (_BRADFORD @ source))


def _to_xyz(chromaticities: Chromaticities) -> Array:
    x, y = np.reshape(chromaticities, (4, 2)).T
    points = np.array([x, y, 1 - x - y])
    white, primaries = points[:, 0] / y[0], points[:, 1:]
    matrix: Array = primaries * np.linalg.solve(primaries, white)
    return matrix
