"""What of an image's metadata goes into its cartoon."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from PIL import Image
from PIL.ExifTags import IFD, Base

from pycartoon.formats.common.orientation import transposes
from pycartoon.pixels.pillow import EXIF_ERRORS

# A list of what is kept, so that no position, serial number or preview can slip through.
_KEPT_TAGS = (Base.Make, Base.Model, Base.DateTime, Base.Artist, Base.Copyright)
_KEPT_CAMERA_TAGS = (Base.DateTimeOriginal, Base.OffsetTimeOriginal)
_LONGEST_TAG = 1000
_INCH, _CENTIMETRE = 2, 3  # as units of resolution


@dataclass(frozen=True)
class Metadata:
    # As bytes, since Pillow would write a question mark for each that is not ASCII.
    texts: dict[int, bytes] = field(default_factory=dict)
    dates: dict[int, str] = field(default_factory=dict)
    dpi: tuple[float, ...] | None = None

    @classmethod
    def read(cls, exif: Image.Exif, dpi: Any = None) -> "Metadata":
        """`dpi` is the file's own, where it has one outside EXIF."""
        texts: dict[int, bytes] = {}
        dates: dict[int, str] = {}
        with suppress(*EXIF_ERRORS):  # the pixels are whole
            texts = {t: exif[t].encode("latin-1") for t in _KEPT_TAGS if _is_text(exif.get(t))}
            camera = exif.get_ifd(IFD.Exif)
            dates = {t: camera[t] for t in _KEPT_CAMERA_TAGS if _is_text(camera.get(t))}
        return cls(texts, dates, _dpi(exif, dpi))

    def turned(self, orientation: int) -> "Metadata":
        return replace(self, dpi=self.dpi[::-1]) if self.dpi and transposes(orientation) else self

    def to_exif(self, *, with_dpi: bool) -> bytes | None:
        exif = Image.Exif()
        exif.update(self.texts)
        if self.dates:
            exif[IFD.Exif] = dict(self.dates)
        if with_dpi and self.dpi:
            exif[Base.XResolution], exif[Base.YResolution] = self.dpi
            exif[Base.ResolutionUnit] = _INCH
        return exif.tobytes() if exif else None


def _is_text(value: object) -> bool:
    return isinstance(value, str) and len(value) < _LONGEST_TAG


def _dpi(exif: Image.Exif, stated: Any) -> tuple[float, ...] | None:
    with suppress(*EXIF_ERRORS):
        if stated is None:
            factor = {_INCH: 1, _CENTIMETRE: 2.54}[exif.get(Base.ResolutionUnit, _INCH)]
            stated = [float(exif[tag]) * factor for tag in (Base.XResolution, Base.YResolution)]
        dpi = tuple(map(float, stated))
        if all(math.isfinite(d) and 1 < d < 65536 for d in dpi):
            return dpi
    return None
