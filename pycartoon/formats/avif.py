"""AVIF. Its animations are read, but not written."""

from typing import IO

from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat
from pycartoon.formats.common.image_reader import PillowReader


class Avif(ImageFormat):
    name = "avif"
    suffixes = (".avif",)
    signature = rb"....ftyp(....){0,8}avi[fs]"
    holds_alpha = holds_profile = True
    max_side = 32768
    default_quality = 80

    def open(self, conversion: Conversion) -> Reader:
        from PIL.AvifImagePlugin import AvifImageFile

        return PillowReader(self, conversion, AvifImageFile)

    def write_still(self, file: IO[bytes], frame: Frame, conversion: Conversion) -> None:
        frame = frame.in_color()
        options = self.lossy_options(frame, conversion)
        frame.to_image().save(file, "AVIF", advanced={"alpha:lossless": "1"}, **options)
