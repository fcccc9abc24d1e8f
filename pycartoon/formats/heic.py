"""HEIC, through pillow-heif."""

from typing import IO

from pycartoon._errors import import_extra
from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat
from pycartoon.formats.common.image_reader import PillowReader

_LOSSLESS = -1


class Heic(ImageFormat):
    name = "heic"
    suffixes = (".heic", ".heif", ".hif")
    signature = rb"....ftyp(he[iv][cxms]|m[is]f1)"
    extra = "heif"
    holds_alpha = holds_profile = True
    max_side = 16384
    default_quality = 80

    def open(self, conversion: Conversion) -> Reader:
        reader = PillowReader(self, conversion, import_extra("heif", self.name).HeifImageFile)
        if reader.count > 1:
            conversion.observer.notice(f"only the main picture of its {reader.count} is kept")
            reader.count, reader.is_moving = 1, False
        return reader

    def write_still(self, file: IO[bytes], frame: Frame, conversion: Conversion) -> None:
        frame = frame.in_color()
        options = self.lossy_options(frame, conversion)
        image = frame.to_image()
        image.info.update(options)
        quality = _LOSSLESS if frame.has_alpha else options["quality"]  # or alpha is not exact
        import_extra("heif", self.name).from_pillow(image).save(file, quality=quality)
