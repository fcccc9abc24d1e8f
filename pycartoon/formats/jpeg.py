"""JPEG."""

from typing import IO

import numpy as np
from PIL import Image
from PIL.JpegImagePlugin import JpegImageFile

from pycartoon._arrays import Bytes
from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat
from pycartoon.formats.common.image_reader import PillowReader

_FULL_CHROMA_QUALITY = 95


class Jpeg(ImageFormat):
    name = "jpeg"
    suffixes = (".jpg", ".jpeg", ".jpe", ".jfif", ".mpo")
    signature = rb"\xff\xd8\xff"
    holds_profile = True
    max_side = 65500
    default_quality = 92

    def suffix_for(self, own: str) -> str:
        """An .mpo promises several pictures, and the cartoon is one."""
        return super().suffix_for("" if own.lower() == ".mpo" else own)

    def open(self, conversion: Conversion) -> Reader:
        return PillowReader(self, conversion, JpegImageFile)

    def write_still(self, file: IO[bytes], frame: Frame, conversion: Conversion) -> None:
        options = self.lossy_options(frame, conversion)
        if options["quality"] >= _FULL_CHROMA_QUALITY:
            options["subsampling"] = "4:4:4"
        image = frame.to_image() if frame.is_grey else _padded(frame.pixels)
        image.save(file, "JPEG", **options)


def _padded(rgb: Bytes) -> Image.Image:
    """With Pillow's own four bytes a pixel, so that it needs no slow copy of its own."""
    flat = np.ascontiguousarray(rgb).reshape(-1)
    words = np.empty(flat.size // 3, np.uint32)
    words[:-1] = np.ndarray(words.size - 1, np.uint32, flat, strides=(3,))
    words[-1:].view(np.uint8)[:3] = flat[-3:]
    return Image.frombuffer("RGBX", (rgb.shape[1], rgb.shape[0]), words, "raw", "RGBX", 0, 1)
