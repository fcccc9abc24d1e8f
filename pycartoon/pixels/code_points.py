"""The numbers of ITU-T H.273, by which video, cICP, nclx and JPEG XL name their colours."""

from typing import NamedTuple

import numpy as np

from pycartoon._arrays import Array
from pycartoon.pixels import light
from pycartoon.pixels.light import D65, Chromaticities, Curve

BT709, UNSPECIFIED, BT601, LINEAR, BT2020 = 1, 2, 6, 8, 9
UNTAGGED = (0, UNSPECIFIED, 3)
HDR_NAMES = {16: "PQ", 18: "HLG"}
DCI_WHITE, EQUAL_WHITE, _ILLUMINANT_C = (0.314, 0.351), (1 / 3, 1 / 3), (0.310, 0.316)
_P3 = (0.680, 0.320, 0.265, 0.690, 0.150, 0.060)
_SMPTE_C = (*D65, 0.630, 0.340, 0.310, 0.595, 0.155, 0.070)


class CodePoints(NamedTuple):
    primaries: int = BT709
    transfer: int = BT709


def _logarithmic(decades: float) -> Curve:
    return lambda signal: np.where(signal > 0, 10 ** (decades * (signal - 1)), 0)


def _from_cinema(signal: Array) -> Array:
    return signal**2.6 * (52.37 / 48)


# What is not listed is taken for sRGB's. So is the curve of ordinary video, as browsers take it.
PRIMARIES: dict[int, Chromaticities] = {
    4: (*_ILLUMINANT_C, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08),
    5: (*D65, 0.64, 0.33, 0.29, 0.60, 0.15, 0.06),
    BT601: _SMPTE_C,
    7: _SMPTE_C,
    8: (*_ILLUMINANT_C, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049),
    BT2020: (*D65, 0.708, 0.292, 0.170, 0.797, 0.131, 0.046),
    10: (*EQUAL_WHITE, 1, 0, 0, 1, 0, 0),
    11: (*DCI_WHITE, *_P3),
    12: (*D65, *_P3),
    22: (*D65, 0.630, 0.340, 0.295, 0.605, 0.155, 0.077),
}
CURVES: dict[int, Curve] = {
    5: light.power(2.8),
    LINEAR: light.power(1),
    9: _logarithmic(2),
    10: _logarithmic(2.5),
    16: light.from_pq,
    17: _from_cinema,
    18: light.from_hlg,
}
# Ways to store colour that are no plain matrix of red and blue weights.
UNUSUAL_MATRICES = {
    8: "YCgCo",
    10: "BT.2020 constant-luminance",
    11: "SMPTE 2085 Y'D'zD'x",
    12: "chromaticity-derived",
    13: "chromaticity-derived constant-luminance",
    14: "ICtCp",
    15: "IPT-C2",
    16: "YCgCo-Re",
    17: "YCgCo-Ro",
}
