"""Windows bitmaps."""

from typing import IO

from PIL.BmpImagePlugin import BmpImageFile

from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat, save_options
from pycartoon.formats.common.image_reader import PillowReader


class Bmp(ImageFormat):
    name = "bmp"
    suffixes = (".bmp",)
    signature = rb"BM.{12}[\x0c-\x7c]\0\0\0"

    def open(self, conversion: Conversion) -> Reader:
        return PillowReader(self, conversion, BmpImageFile)

    def write_still(self, file: IO[bytes], frame: Frame, conversion: Conversion) -> None:
        frame.to_image().save(file, "BMP", **save_options(frame))
