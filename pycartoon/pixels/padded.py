"""RGB as Pillow keeps it, in a 32-bit word a pixel. Its codecs use that with no copy."""

import numpy as np
from PIL import Image, ImageFile

from pycartoon import _native
from pycartoon._arrays import Array, Bytes
from pycartoon.filters import _ops as ops

_TILE = 128  # pixels


class DecodedInPlace(ImageFile.ImageFile):
    """Decodes RGB into an array, since getting pixels out of Pillow takes half as long again."""

    words: Array | None = None

    def load_prepare(self) -> None:
        if self.mode == "RGB":
            self.words = np.zeros((self.height, self.width), np.uint32)
            self.im = as_image(self.words).im
        super().load_prepare()

    def close(self) -> None:
        self.words = None
        super().close()


def from_rgb(rgb: Bytes, threads: int) -> Array:
    inputs = np.ascontiguousarray(rgb), None, False, False
    padded = ops.call(_native.repack, (*rgb.shape[:2], 4), np.uint8, *inputs, threads=threads)
    return padded.view(np.uint32)[..., 0]


def to_rgb(words: Array, threads: int) -> Bytes:
    """`words` may be any view."""
    rgb = np.empty((*words.shape, 3), np.uint8)
    rows = len(words) if words.flags.c_contiguous else _TILE
    for top in range(0, len(words), rows):
        band = _in_rows(words[top : top + rows])[..., np.newaxis].view(np.uint8)
        _native.unpack(band, False, False, rgb[top : top + rows], threads)
    return rgb


def _in_rows(band: Array) -> Array:
    """A turned view is copied in tiles, which stay in cache."""
    if band.flags.c_contiguous:
        return band
    rows = np.empty(band.shape, band.dtype)
    for left in range(0, band.shape[1], _TILE):
        rows[:, left : left + _TILE] = band[:, left : left + _TILE]
    return rows


def as_image(words: Array) -> Image.Image:
    """It shares the array's memory."""
    return Image.frombuffer("RGBX", (words.shape[1], words.shape[0]), words, "raw", "RGBX", 0, 1)
