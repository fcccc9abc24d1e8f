"""What the values of a picture mean, and turning them into sRGB."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from PIL import Image, ImageFilter

from pycartoon._arrays import Array, Bytes
from pycartoon.pixels import depth, icc, light
from pycartoon.pixels.code_points import CodePoints

# Styles are tuned for sRGB. These admit Display P3, Adobe RGB and gammas from 1.8 to 2.8.
_MOST_GAMUT_VOLUME = 1.8  # times sRGB's
_MOST_MID_GREY_SHIFT = 0.1
_VIDEO_GAMMA = 2.4  # of ITU-R BT.1886
_BAND_PIXELS = 30_000
_DEEP_WHITE = 65535


@dataclass(frozen=True, eq=False)
class ColorSpace:
    curve: light.Curve = light.from_srgb
    matrix: Array | None = None  # from its linear light to sRGB's
    hdr: str | None = None  # the name of its curve
    profile: bytes | None = None  # how an image can declare it
    video_tags: CodePoints | None = None  # how a video can

    @property
    def is_srgb(self) -> bool:
        return self.curve is light.from_srgb and self.matrix is None

    @cached_property
    def is_near_srgb(self) -> bool:
        """Whether a style can draw its values as they are."""
        if self.hdr or (self.matrix is not None and _volume(self.matrix) > _MOST_GAMUT_VOLUME):
            return False
        return bool(abs(light.to_srgb(self.curve(np.array(0.5))) - 0.5) < _MOST_MID_GREY_SHIFT)

    def to_srgb(self, pixels: Array) -> Array:
        """With the same channels. Plain grey keeps its dtype, and all else comes out in 8 bits."""
        if self.is_srgb:
            return pixels
        layers = np.atleast_3d(pixels)
        count = 1 if layers.shape[2] < 3 else 3
        colors = self._converted(layers[..., :count])[..., :count]
        if pixels.ndim == 2:
            return depth.from_bytes(colors[..., 0], pixels.dtype)
        if count == layers.shape[2]:
            return colors
        return np.dstack([colors, depth.to_bytes(layers[..., -1])])

    def _converted(self, colors: Array) -> Bytes:
        is_grey, is_deep = colors.shape[2] == 1, colors.itemsize > 1
        if self.profile and not (is_deep and (is_grey or self.matrix is not None)):
            image = Image.fromarray(depth.to_bytes(colors[..., 0] if is_grey else colors))
            return np.asarray(icc.to_srgb(image, self.profile))
        colors = np.broadcast_to(colors, (*colors.shape[:2], 3))
        if self.hdr and not is_deep:
            return np.asarray(Image.fromarray(colors).filter(self._tone_map))
        result = np.empty(colors.shape, np.uint8)
        rows = max(1, _BAND_PIXELS // colors.shape[1])
        for top in range(0, len(colors), rows):
            result[top : top + rows] = self._converted_band(colors[top : top + rows])
        return result

    def _converted_band(self, rgb: Array) -> Array:
        if rgb.dtype.kind == "f":
            rgb = np.rint(rgb.clip(0, 1).astype(np.float32) * _DEEP_WHITE).astype(np.uint16)
        if self.hdr:
            return depth.to_bytes(self._sdr(rgb / np.float32(_DEEP_WHITE)))
        linear = self._in_srgb_primaries(self._light[:: 257 if rgb.itemsize == 1 else 1][rgb])
        levels: Array = (linear.clip(0, 1) * _DEEP_WHITE + 0.5).astype(np.uint16)
        return _srgb_levels().take(levels)

    def _in_srgb_primaries(self, linear: Array) -> Array:
        return linear if self.matrix is None else linear @ self.matrix.T.astype(np.float32)

    def _sdr(self, signal: Array) -> Array:
        mapped = light.tone_mapped(np.maximum(self._in_srgb_primaries(self.curve(signal)), 0))
        return mapped ** (1 / _VIDEO_GAMMA) if self.video_tags else light.to_srgb(mapped)

    @cached_property
    def _light(self) -> Array:
        return self.curve(np.linspace(0, 1, _DEEP_WHITE + 1)).astype(np.float32)

    @cached_property
    def _tone_map(self) -> ImageFilter.Color3DLUT:
        steps = np.linspace(0, 1, 52)  # so that every fifth 8-bit level is exact
        signal = np.stack(np.meshgrid(steps, steps, steps, indexing="ij")[::-1], axis=-1)
        return ImageFilter.Color3DLUT(len(steps), self._sdr(signal).astype(np.float32).ravel())


SRGB = ColorSpace()


def _volume(matrix: Array) -> float:
    return abs(float(np.linalg.det(matrix)))


@cache
def _srgb_levels() -> Bytes:
    return depth.to_bytes(light.to_srgb(np.linspace(0, 1, _DEEP_WHITE + 1)))
