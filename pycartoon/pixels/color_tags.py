"""The one place that decides what colour space an input is in, from all that it declares."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from PIL import Image
from PIL.ExifTags import IFD, Base, Interop

from pycartoon._arrays import Array
from pycartoon.pixels import icc, light
from pycartoon.pixels.code_points import (
    BT709,
    BT2020,
    CURVES,
    HDR_NAMES,
    PRIMARIES,
    UNSPECIFIED,
    UNTAGGED,
    CodePoints,
)
from pycartoon.pixels.color_space import SRGB, ColorSpace
from pycartoon.pixels.pillow import EXIF_ERRORS, read_exif

_ADOBE_PRIMARIES = (*light.D65, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06)
_ADOBE_GAMMA = 563 / 256
_EXIF_SRGB, _EXIF_ADOBE = 1, 2  # the second is unofficial; DCF's way is the index R03
_SAME_MATRIX = 0.005
_GAMMAS_MEANT_AS_SRGB = (2.15, 2.25)
_BELIEVABLE_GAMMAS = (0.1, 10)


@dataclass(frozen=True)
class ColorTags:
    profile: bytes | None = None
    code_points: CodePoints | None = None
    gamma: float | None = None  # as PNG states it: 0.45 is usual
    chromaticities: tuple[float, ...] | None = None
    is_adobe_by_exif: bool = False
    is_narrow_range: bool = False  # RGB from 16 to 235
    is_video: bool = False


def of_image(image: Image.Image) -> ColorTags:
    """As much as Pillow and its plug-ins report."""
    info = {} if "srgb" in image.info else image.info  # PNG's sRGB chunk overrules gAMA and cHRM
    nclx, profile = info.get("nclx_profile"), image.info.get("icc_profile")
    return ColorTags(
        profile if isinstance(profile, bytes) else None,
        nclx and CodePoints(nclx["color_primaries"], nclx["transfer_characteristics"]),
        info.get("gamma"),
        tuple(info.get("chromaticity", ())) or None,
        "srgb" not in image.info and says_adobe_rgb(read_exif(image)),
    )


def says_adobe_rgb(exif: Image.Exif) -> bool:
    with suppress(*EXIF_ERRORS):
        stated = exif.get_ifd(IFD.Exif).get(Base.ColorSpace)
        return stated == _EXIF_ADOBE or (
            stated != _EXIF_SRGB and exif.get_ifd(IFD.Interop).get(Interop.InteropIndex) == "R03"
        )
    return False


def color_space_of(pixels: Array, tags: ColorTags) -> ColorSpace:
    return _decided(tags, pixels.ndim == 2 or pixels.shape[2] < 3)


@lru_cache(8)  # every frame of a clip asks, and a space keeps its tables
def _decided(tags: ColorTags, is_grey: bool) -> ColorSpace:
    """HDR comes first, since a profile can only approximate it; then the most exact tag."""
    profile = tags.profile if icc.suits(tags.profile, is_grey) else None
    for points in tags.code_points, icc.code_points(profile or b""):
        if points and points.transfer in HDR_NAMES:
            return _from_tags(points, tags)
    if profile:
        return ColorSpace(icc.curve(profile), icc.matrix_to_srgb(profile), profile=profile)
    stated = _from_tags(tags.code_points or CodePoints(UNSPECIFIED, UNSPECIFIED), tags)
    if stated.is_srgb and tags.is_adobe_by_exif:
        return ColorSpace(light.power(_ADOBE_GAMMA), _matrix(_ADOBE_PRIMARIES))
    return stated


def _from_tags(points: CodePoints, tags: ColorTags) -> ColorSpace:
    hdr = HDR_NAMES.get(points.transfer)
    curve, primaries = CURVES.get(points.transfer, SRGB.curve), PRIMARIES.get(points.primaries)
    if points.transfer in UNTAGGED and tags.gamma:
        curve = _curve_of_gamma(1 / tags.gamma)
    if points.primaries in UNTAGGED:
        primaries = tags.chromaticities or (PRIMARIES[BT2020] if hdr else None)
    if tags.is_narrow_range:
        curve = _widened(curve)
    stated = CodePoints(*(BT709 if point in UNTAGGED else point for point in points))
    return ColorSpace(curve, _matrix(primaries), hdr, video_tags=stated if tags.is_video else None)


def _curve_of_gamma(exponent: float) -> light.Curve:
    def is_within(bounds: tuple[float, float]) -> bool:
        return bounds[0] <= exponent <= bounds[1]

    is_meant = is_within(_BELIEVABLE_GAMMAS) and not is_within(_GAMMAS_MEANT_AS_SRGB)
    return light.power(exponent) if is_meant else SRGB.curve


def _widened(curve: light.Curve) -> light.Curve:
    return lambda signal: curve(np.clip((signal * 255 - 16) / 219, 0, 1))


def _matrix(chromaticities: light.Chromaticities | None) -> Array | None:
    """None for sRGB's own, and for numbers that describe no colours."""
    with suppress(ValueError, FloatingPointError), np.errstate(all="raise"):
        matrix = light.matrix_to_srgb(chromaticities or light.SRGB_PRIMARIES)
        if abs(matrix - np.eye(3)).max() > _SAME_MATRIX:
            return matrix
    return None
