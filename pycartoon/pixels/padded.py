"""RGB as Pillow keeps it, in a 32-bit word a pixel. Its codecs use that with no copy."""

import numpy as np
from PIL import Image, ImageFile

from pycartoon._arrays import Array, Bytes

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


def from_rgb(rgb: Bytes) -> Array:
    flat = np.ascontiguousarray(rgb).reshape(-1)
    words = np.empty(flat.size // 3, np.uint32)
    words[:-1] = np.ndarray(words.size - 1, np.uint32, flat, strides=(3,))
    words[-1:].view(np.uint8)[:3] = flat[-3:]
    return words.reshape(rgb.shape[:2])


def to_rgb(words: Array) -> Bytes:
    """`words` may be any view. They are stored in order, each over the last one's spare byte."""
    height, width = words.shape
    flat = np.empty(words.size * 3 + 1, np.uint8)
    packed = np.ndarray(words.shape, np.uint32, flat, strides=(3 * width, 3))
    for top in range(0, height, _TILE):
        packed[top : top + _TILE] = _in_rows(words[top : top + _TILE])
    return flat[:-1].reshape(height, width, 3)


def _in_rows(band: Array) -> Array:
    """A turned view is copied in tiles, which stay in cache."""
    if band.strides[1] == band.itemsize:
        return band
    rows = np.empty(band.shape, band.dtype)
    for left in range(0, band.shape[1], _TILE):
        rows[:, left : left + _TILE] = band[:, left : left + _TILE]
    return rows


def as_image(words: Array) -> Image.Image:
    """It shares the array's memory."""
    return Image.frombuffer("RGBX", (words.shape[1], words.shape[0]), words, "raw", "RGBX", 0, 1)
