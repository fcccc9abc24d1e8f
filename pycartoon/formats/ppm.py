"""Netpbm's PPM, PGM and PBM."""

from typing import IO

from PIL.PpmImagePlugin import PpmImageFile

from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat
from pycartoon.formats.common.image_reader import PillowReader


class Ppm(ImageFormat):
    name = "ppm"
    suffixes = (".ppm", ".pgm", ".pbm", ".pnm")
    signature = rb"P[1-6]\s+[#0-9]"

    def open(self, conversion: Conversion) -> Reader:
        return PillowReader(self, conversion, PpmImageFile)

    def write_still(self, file: IO[bytes], frame: Frame, conversion: Conversion) -> None:
        frame.to_image().save(file, "PPM")
