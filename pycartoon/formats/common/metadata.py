"""What an image file says about its pixels, and what of that goes into the cartoon."""

import math
import struct
from contextlib import suppress

from PIL import Image
from PIL.ExifTags import IFD, Base

from pycartoon.pixels.pillow import Info

_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
# A list of what is kept, so that no position, serial number or preview can slip through.
_KEPT_TAGS = (Base.Make, Base.Model, Base.DateTime, Base.Artist, Base.Copyright)
_KEPT_CAMERA_TAGS = (Base.DateTimeOriginal, Base.OffsetTimeOriginal)
_LONGEST_TAG = 1000


def upright(image: Image.Image) -> tuple[Image.Image, Info]:
    """The image as it is shown, and the metadata for its cartoon."""
    info: Info = {key: image.info.get(key) for key in ("gamma", "chromaticity", "srgb")}
    orientation, info["exif"] = _read_exif(image)
    info["dpi"] = _dpi(image)
    if orientation in _TURNS:
        image = image.transpose(_TURNS[orientation])
        if orientation >= 5 and info["dpi"]:
            info["dpi"] = info["dpi"][::-1]
    return image, info


def _read_exif(image: Image.Image) -> tuple[int, bytes | None]:
    orientation, kept = 1, Image.Exif()
    with suppress(SyntaxError, ValueError, TypeError, OSError, struct.error):  # pixels are whole
        exif = image.getexif()
        orientation = int(exif.get(Base.Orientation, 1))
        for tag in _KEPT_TAGS:
            if _is_text(exif.get(tag)):
                kept[tag] = exif[tag]
        camera = exif.get_ifd(IFD.Exif)
        if dates := {tag: camera[tag] for tag in _KEPT_CAMERA_TAGS if _is_text(camera.get(tag))}:
            kept[IFD.Exif] = dates
    return orientation, kept.tobytes() if kept else None


def _is_text(value: object) -> bool:
    return isinstance(value, str) and len(value) < _LONGEST_TAG


def _dpi(image: Image.Image) -> tuple[float, ...] | None:
    stated = image.info.get("dpi")
    if stated is None:  # WebP, AVIF and HEIC have it only in EXIF
        with suppress(SyntaxError, ValueError, TypeError, KeyError, OSError, struct.error):
            exif = image.getexif()
            inches = {2: 1, 3: 2.54}[exif.get(Base.ResolutionUnit, 2)]
            stated = [float(exif[tag]) * inches for tag in (Base.XResolution, Base.YResolution)]
    dpi = tuple(map(float, stated or ()))
    return dpi if dpi and all(math.isfinite(d) and 1 < d < 65536 for d in dpi) else None


def exif_with_dpi(info: Info) -> bytes | None:
    exif = Image.Exif()
    if info.get("exif"):
        exif.load(info["exif"])
    if info.get("dpi"):
        exif[Base.XResolution], exif[Base.YResolution] = info["dpi"]
        exif[Base.ResolutionUnit] = 2
    return exif.tobytes() if exif else None
