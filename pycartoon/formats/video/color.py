"""Between a video's YUV and the RGB that styles take."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from av import VideoFrame
from av.video.reformatter import ColorRange, Colorspace, Interpolation, VideoReformatter
from PIL import Image, ImageFilter

from pycartoon._arrays import Array, Bytes
from pycartoon.filters import _ops as ops
from pycartoon.formats.common.observer import Observer

# Code points of ITU-T H.273.
_BT709, _UNSPECIFIED, _BT601, _BT2020 = 1, 2, 6, 9
_UNTAGGED = (0, _UNSPECIFIED, 3)
_OWN_MATRICES = {_BT709: "luma", 5: "luma601", _BT601: "luma601"}
_HDR = {16: "PQ", 18: "HLG"}

_PAPER_WHITE = 203  # cd/m², as in ITU-R BT.2408
_PEAK = 1000
_KNEE = 0.6  # of SDR white; below it, tone mapping changes nothing
_BT2020_LUMINANCE = np.array([0.2627, 0.6780, 0.0593])
_BT2020_TO_BT709 = np.array(
    [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]]
)
_TO_RGB = Interpolation.BILINEAR | Interpolation.ACCURATE_RND | Interpolation.FULL_CHR_H_INT


@dataclass(frozen=True)
class Gamut:
    """What the RGB values mean. Styles leave that as it is, so the output is tagged the same."""

    primaries: int = _BT709
    transfer: int = _BT709


def gamut_of(frame: VideoFrame) -> Gamut:
    if frame.color_trc in _HDR:
        return Gamut()
    tags = frame.color_primaries, frame.color_trc
    return Gamut(*(_BT709 if tag in _UNTAGGED else tag for tag in tags))


def _is_hd(width: int, height: int) -> bool:
    """Players take untagged video for BT.709 from this size up, and for BT.601 below."""
    return width >= 1280 or height > 576


def _is_420(pixel_format: str, width: int, height: int) -> bool:
    """Nearly all video is. Our kernels convert it far faster than swscale's accurate path."""
    return pixel_format in ("yuv420p", "yuvj420p") and width % 2 == height % 2 == 0


def _plane(plane: Any) -> Bytes:
    rows: Bytes = np.frombuffer(plane, np.uint8).reshape(plane.height, -1)[:, : plane.width]
    return rows if plane.line_size > 0 else rows[::-1].copy()


class ToRgb:
    def __init__(self, size: tuple[int, int], keep_alpha: bool, observer: Observer) -> None:
        self._size, self._observer = size, observer
        self._format = "rgba" if keep_alpha else "rgb24"
        self._reformatter = VideoReformatter()

    def __call__(self, frame: VideoFrame) -> Bytes:
        if frame.colorspace in _UNTAGGED and not frame.format.is_rgb:
            is_hd = _is_hd(frame.width, frame.height) and not frame.format.name.startswith("yuvj")
            frame.colorspace = _BT2020 if frame.color_trc in _HDR else _BT709 if is_hd else _BT601
        matrix = _OWN_MATRICES.get(frame.colorspace)
        is_plain = (frame.width, frame.height) == self._size and frame.color_trc not in _HDR
        if is_plain and matrix and _is_420(frame.format.name, *self._size):
            is_full = frame.color_range == ColorRange.JPEG or frame.format.name == "yuvj420p"
            return ops.yuv_to_rgb([_plane(plane) for plane in frame.planes], matrix, is_full, 1)
        rgb: Array = self._reformatter.reformat(
            frame,
            *self._size,
            self._format,
            interpolation=_TO_RGB,
            src_color_range=frame.color_range,
            threads=1,
        ).to_ndarray()
        if frame.color_trc not in _HDR:
            return rgb
        self._observer.notice(f"its HDR ({_HDR[frame.color_trc]}) is tone-mapped to SDR")
        table = _tone_map(_HDR[frame.color_trc], frame.color_primaries != _BT709)
        return np.asarray(Image.fromarray(rgb).filter(table))


class FromRgb:
    """Tags the encoder too, with the matrix that a player which ignores tags would guess."""

    def __init__(self, encoder: Any, gamut: Gamut) -> None:
        self._format = encoder.pix_fmt
        is_hd = _is_hd(encoder.width, encoder.height)
        self._matrix = Colorspace.ITU709 if is_hd else Colorspace.ITU601
        self._reformatter = VideoReformatter()
        encoder.colorspace, encoder.color_range = _BT709 if is_hd else _BT601, ColorRange.MPEG
        encoder.color_primaries, encoder.color_trc = gamut.primaries, gamut.transfer
        self._own_matrix = _OWN_MATRICES[encoder.colorspace]

    def __call__(self, rgb: Bytes) -> VideoFrame:
        if _is_420(self._format, rgb.shape[1], rgb.shape[0]):
            planes = ops.rgb_to_yuv(np.ascontiguousarray(rgb), self._own_matrix, False, 1)
            return VideoFrame.from_numpy_buffer(planes, self._format)
        return self._reformatter.reformat(
            VideoFrame.from_numpy_buffer(np.require(rgb, requirements=["C", "W"])),
            format=self._format,
            dst_colorspace=self._matrix,
            dst_color_range=ColorRange.MPEG,
            threads=1,
        )


@cache
def _tone_map(curve: str, wide_gamut: bool) -> ImageFilter.Color3DLUT:
    steps = np.linspace(0, 1, 52)  # so that every fifth 8-bit level is exact
    signal = np.stack(np.meshgrid(steps, steps, steps, indexing="ij")[::-1], axis=-1)
    light = (_pq_light(signal) if curve == "PQ" else _hlg_light(signal)) / _PAPER_WHITE
    if wide_gamut:
        light = np.maximum(light @ _BT2020_TO_BT709.T, 0)
    # Scaling the three channels alike keeps the hue of a highlight.
    brightest = np.maximum(light.max(axis=-1, keepdims=True), _KNEE)
    over = (brightest - _KNEE) / (1 - _KNEE)
    light *= (_KNEE + (1 - _KNEE) * over / (1 + over)) / brightest
    return ImageFilter.Color3DLUT(len(steps), (light ** (1 / 2.4)).astype(np.float32).ravel())


def _pq_light(signal: Array) -> Array:
    """SMPTE ST 2084, in cd/m²."""
    root = signal ** (32 / 2523)
    ratio = np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)
    light: Array = 10_000 * ratio ** (8192 / 1305)
    return light


def _hlg_light(signal: Array) -> Array:
    """ITU-R BT.2100 on its reference display, in cd/m²."""
    upper = (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
    scene = np.where(signal <= 0.5, signal**2 / 3, upper)
    light: Array = _PEAK * scene * (scene @ _BT2020_LUMINANCE)[..., None] ** 0.2
    return light
