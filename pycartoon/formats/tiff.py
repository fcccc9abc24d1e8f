"""TIFF, of one page or many."""

from collections.abc import Iterator
from typing import IO

import numpy as np
from PIL.ExifTags import Base
from PIL.TiffImagePlugin import AppendingTiffWriter, TiffImageFile

from pycartoon._arrays import Array
from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat, save_options
from pycartoon.formats.common.image_reader import PillowReader


class Tiff(ImageFormat):
    name = "tiff"
    suffixes = (".tif", ".tiff")
    signature = rb"II[*+]\0|MM\0[*+]"
    holds_pages = holds_alpha = holds_profile = holds_deep_grey = True

    def open(self, conversion: Conversion) -> Reader:
        return _TiffReader(self, conversion, TiffImageFile)

    def write_still(self, file: IO[bytes], frame: Frame, conversion: Conversion) -> None:
        options = save_options(frame, exif=None, compression="tiff_adobe_deflate")
        frame.to_image().save(file, "TIFF", **options)

    def write_pages(self, file: IO[bytes], pages: Iterator[Frame], conversion: Conversion) -> None:
        with AppendingTiffWriter(file) as book:
            for page in pages:
                self.write_still(book, page, conversion)
                book.newFrame()


class _TiffReader(PillowReader):
    def corrected(self, pixels: Array) -> Array:
        """Pillow hands over deep grey as it is stored: 12-bit, or with 0 for white."""
        tags = self.image.tag_v2
        if pixels.dtype != np.uint16:
            return pixels
        if tags.get(Base.BitsPerSample) == (12,):
            pixels = pixels << 4 | pixels >> 8
        return ~pixels if tags.get(Base.PhotometricInterpretation) == 0 else pixels
