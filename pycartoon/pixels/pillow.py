"""Pillow images of any mode as arrays, with the metadata that should outlive the filter."""

import struct
from contextlib import suppress
from typing import Any

import numpy as np
from PIL import ExifTags, Image

from pycartoon._arrays import Array
from pycartoon.pixels import depth, icc

Info = dict[Any, Any]

# What Pillow raises on metadata that is broken, or only unusual.
EXIF_ERRORS = (
    SyntaxError, ValueError, TypeError, LookupError, AttributeError, ArithmeticError, OSError,
    EOFError, StopIteration, struct.error,
)  # fmt: skip
_GREY_MODES = ("1", "L", "LA", "La")
_DEEP_GREY_MODES = ("I", "I;16", "I;16L", "I;16B", "I;16N", "F")
_CONVERTED_MODES = ("CMYK", "LAB")
_BAND_PIXELS = 100_000
_KEPT = ("dpi", "icc_profile", "duration", "loop")


def to_array(image: Image.Image) -> Array:
    """Grey or RGB, with alpha if the image has any transparency."""
    image.load()
    if image.mode in _DEEP_GREY_MODES:
        return _deep_grey(image)
    if image.mode in _CONVERTED_MODES:
        return np.asarray(icc.to_srgb(image, image.info.get("icc_profile")))
    mode = "L" if image.mode in _GREY_MODES else "RGB"
    mode += "A" if image.has_transparency_data else ""
    return _pixels(image if image.mode == mode else image.convert(mode))


def kept_info(image: Image.Image) -> Info:
    info: Info = {key: image.info[key] for key in _KEPT if key in image.info}
    if image.mode in _CONVERTED_MODES:
        info.pop("icc_profile", None)
    orientation = read_exif(image).get(ExifTags.Base.Orientation, 1)
    if orientation in range(2, 9):  # only this tag: the rest has a position and the old thumbnail
        exif = Image.Exif()
        exif[ExifTags.Base.Orientation] = orientation
        info["exif"] = exif.tobytes()
    return info


def read_exif(image: Image.Image) -> Image.Exif:
    """Empty if it is broken, since the pixels are whole."""
    with suppress(*EXIF_ERRORS):
        return image.getexif()
    return Image.Exif()


def parse_exif(data: bytes) -> Image.Exif:
    carrier = Image.new("1", (1, 1))
    carrier.info["exif"] = data
    return read_exif(carrier)


def _pixels(image: Image.Image) -> Array:
    """In bands that stay in cache: np.asarray makes two whole copies on the way."""
    width, height = image.size
    rows = _BAND_PIXELS // width
    if not 0 < rows < height:
        return np.asarray(image)
    channels = len(image.getbands())
    pixels = np.empty((height, width, channels)[: 2 + (channels > 1)], np.uint8)
    for top in range(0, height, rows):
        pixels[top : top + rows] = np.asarray(image.crop((0, top, width, min(top + rows, height))))
    return pixels


def from_array(pixels: Array, info: Info) -> Image.Image:
    if pixels.ndim == 3:  # Pillow's deep modes have one channel
        pixels = depth.to_bytes(pixels)
    image = Image.fromarray(pixels)
    image.info.update(info)
    return image


def _deep_grey(image: Image.Image) -> Array:
    grey: Array = np.asarray(image)
    if image.mode == "F":
        return grey
    if grey.min() < 0 or grey.max() > 65535:
        raise ValueError(
            f"a 32-bit grey image must be in 0..65535, not {grey.min()}..{grey.max()}: rescale it"
        )
    if image.mode == "I" and image.format != "PPM" and grey.max() <= 255:
        return grey.astype(np.uint8)  # as convert("I") leaves it; a PGM is scaled to 16 bits
    grey = grey.astype(np.uint16)
    if "transparency" not in image.info:
        return grey
    return np.dstack([grey, (grey != image.info["transparency"]) * np.uint16(65535)])
