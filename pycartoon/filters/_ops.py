"""The kernels as functions that allocate their results. Callers have checked the arguments.

pycartoon.h documents each one. `threads` comes last, and 0 is every core.
"""

import math
from collections.abc import Sequence

import numpy as np

from pycartoon import _native
from pycartoon._arrays import Array, Bytes, Floats, Mask

GREY_FORMULAS = {
    "luminance": _native.LUMINANCE,
    "luma": _native.LUMA_709,
    "lightness": _native.LIGHTNESS,
    "luma601": _native.LUMA_601,
}
RESAMPLINGS = {
    "linear": _native.LINEAR,
    "cubic": _native.CUBIC,
    "lanczos": _native.LANCZOS,
    "pyramid down": _native.PYRAMID_DOWN,
    "pyramid up": _native.PYRAMID_UP,
}
# Smaller arrays are recycled by the allocator, and NumPy's huge pages make larger ones cheap.
_RECYCLED_BYTES = range(1 << 16, 1 << 25)


def _empty(shape: tuple[int, ...], dtype: type) -> Array:
    size = math.prod(shape) * np.dtype(dtype).itemsize
    return np.ndarray(shape, dtype, _native.Block(size) if size in _RECYCLED_BYTES else None)


def call(kernel: str, shape: tuple[int, ...], dtype: type, *arguments: object) -> Array:
    """Call a kernel whose last two parameters are its output and the thread count."""
    out = _empty(shape, dtype)
    getattr(_native, kernel)(*arguments[:-1], out, arguments[-1])
    return out


def luminance(rgb: Bytes, formula: str, threads: int) -> Bytes:
    return call("luminance", rgb.shape[:2], np.uint8, rgb, GREY_FORMULAS[formula], threads)


def recompose(rgb: Bytes, before: Bytes, after: Bytes, lines: Floats | None, threads: int) -> Bytes:
    return call("recompose", rgb.shape, np.uint8, rgb, before, after, lines, threads)


def rgb_to_lab(rgb: Bytes, threads: int) -> Floats:
    return call("rgb_to_lab", (3, *rgb.shape[:2]), np.float32, rgb, threads)


def lab_to_rgb(lab: Floats, lightness: Floats | None, lines: Floats | None, threads: int) -> Bytes:
    return call("lab_to_rgb", (*lab.shape[1:], 3), np.uint8, lab, lightness, lines, threads)


def colorfulness(rgb: Bytes, threads: int) -> float:
    return float(call("colorfulness", (1, 1), np.float64, rgb, threads)[0, 0])


def soft_quantize(
    lightness: Floats, levels: int, soft: float, sharp: float, steep: float, threads: int
) -> Floats:
    arguments = (lightness, levels, soft, sharp, steep, threads)
    return call("soft_quantize", lightness.shape, np.float32, *arguments)


def posterize(rgb: Bytes, step: int, edges: Mask, darkness: float, threads: int) -> Bytes:
    return call("posterize", rgb.shape, np.uint8, rgb, step, edges, darkness, threads)


def wavelet_limits(plane: Bytes, deviations: float, threads: int) -> tuple[float, float]:
    """For each wavelet plane, the value that many standard deviations below its mean."""
    first, second = call("wavelet_statistics", (2, 2), np.float64, plane, threads).tolist()
    return first[0] - deviations * first[1], second[0] - deviations * second[1]


def wavelet_contours(plane: Bytes, first: float, second: float, threads: int) -> Mask:
    return call("wavelet_contours", plane.shape, bool, plane, first, second, threads)


def canny(plane: Bytes, low: float, high: float, threads: int) -> Mask:
    return call("canny", plane.shape, bool, plane, low, high, threads)


def dog_lines(plane: Array, sigma: float, tau: float, sharpness: float, threads: int) -> Floats:
    return call("dog_lines", plane.shape, np.float32, plane, sigma, tau, sharpness, threads)


def kirsch_lines(plane: Array, threshold: float, sharpness: float, threads: int) -> Floats:
    return call("kirsch_lines", plane.shape, np.float32, plane, threshold, sharpness, threads)


def opening(mask: Mask, threads: int) -> Mask:
    return call("opening", mask.shape, bool, mask, threads)


def dilate(mask: Mask, size: int, threads: int) -> Mask:
    return call("dilate", mask.shape, bool, mask, size, threads)


def keep_components(plane: Bytes | Mask, least: int, threads: int) -> Mask:
    return call("keep_components", plane.shape, bool, plane, least, threads)


def distance_transform(mask: Mask, squared: bool, threads: int) -> Array:
    return call("distance_transform", mask.shape, np.float64, mask, squared, threads)


def radius_map(mask: Mask, decay: float, threads: int) -> Bytes:
    return call("radius_map", mask.shape, np.uint8, mask, decay, threads)


def circular_median(plane: Bytes, radius: int | Bytes, threads: int) -> Bytes:
    radii, largest = (None, radius) if isinstance(radius, int) else (radius, int(radius.max()))
    return call("circular_median", plane.shape, np.uint8, plane, radii, largest, threads)


def multiscale_median(plane: Bytes, radii: Bytes, limit: int, threads: int) -> Bytes:
    return call("multiscale_median", plane.shape, np.uint8, plane, radii, limit, threads)


def median(image: Bytes, size: int, threads: int) -> Bytes:
    return call("median", image.shape, np.uint8, image, size, threads)


def local_variance(plane: Bytes, size: int, threads: int) -> Floats:
    return call("local_variance", plane.shape, np.float32, plane, size, threads)


def extremum(plane: Bytes, size: int, threshold: float, threads: int) -> Bytes:
    return call("extremum", plane.shape, np.uint8, plane, size, threshold, threads)


def gaussian(image: Floats | Bytes, sigma: float, threads: int) -> Floats:
    return call("gaussian", image.shape, np.float32, image, sigma, threads)


def bilateral(
    image: Bytes, diameter: int, sigma_color: float, sigma_space: float, threads: int
) -> Bytes:
    arguments = (image, diameter, sigma_color, sigma_space, threads)
    return call("bilateral", image.shape, np.uint8, *arguments)


def separable_bilateral(
    image: Floats,
    sigma_color: float,
    sigma_space: float,
    saliency: Floats | Bytes | None,
    focus: float,
    threads: int,
    spare: Floats | None = None,
) -> Floats:
    """Writes to `spare` if there is one: fresh memory costs a tenth of a pass."""
    out = _empty(image.shape, np.float32) if spare is None else spare
    _native.separable_bilateral(image, sigma_color, sigma_space, saliency, focus, out, threads)
    return out


def resize(image: Array, size: tuple[int, ...], resampling: str, threads: int) -> Array:
    """`size` is (height, width)."""
    shape = (*size, *image.shape[2:]) if image.itemsize == 1 else (*image.shape[:-2], *size)
    return call("resize", shape, image.dtype.type, image, RESAMPLINGS[resampling], threads)


def scaled_size(size: tuple[int, ...], factor: float) -> tuple[int, int]:
    return max(1, round(size[0] * factor)), max(1, round(size[1] * factor))


def gabor_energy(field: Floats, degrees: float, threads: int) -> Floats:
    return call("gabor_energy", field.shape, np.float32, field, degrees, threads)


def graph_saliency(
    features: Floats, activation_sigma: float, normalization_sigma: float, threads: int
) -> Floats:
    arguments = (features, activation_sigma, normalization_sigma, threads)
    return call("graph_saliency", features.shape, np.float32, *arguments)


def structure_tensor(lab: Floats, threads: int) -> Floats:
    return call("structure_tensor", lab.shape, np.float32, lab, threads)


def smooth_along(field: Floats, flow: Floats, steps: int, threads: int) -> Floats:
    return call("smooth_along", field.shape, np.float32, field, flow, steps, threads)


def slope(field: Floats, gain: float, threads: int) -> Bytes:
    return call("slope", field.shape, np.uint8, field, gain, threads)


def grow(field: Floats, distance: float, threads: int) -> Floats:
    """By any distance, in steps of at most a pixel."""
    steps = math.ceil(abs(distance))
    for _ in range(steps):
        field = call("grow", field.shape, np.float32, field, distance / steps, threads)
    return field


def steady(frame: Bytes, previous: Bytes, fraction: Bytes, threads: int) -> Bytes:
    return call("steady", frame.shape, np.uint8, frame, previous, fraction, threads)


def hold(image: Bytes, previous: Bytes, tolerance: int, drift: Bytes, threads: int) -> Bytes:
    return call("hold", image.shape, np.uint8, image, previous, tolerance, drift, threads)


def yuv_to_rgb(planes: Sequence[Bytes], matrix: str, full_range: bool, threads: int) -> Bytes:
    arguments = (*planes, GREY_FORMULAS[matrix], full_range, threads)
    return call("yuv_to_rgb", (*planes[0].shape, 3), np.uint8, *arguments)


def rgb_to_yuv(rgb: Bytes, matrix: str, full_range: bool, threads: int) -> Bytes:
    """The three planes one after another, in rows of the picture's width."""
    height, width = rgb.shape[:2]
    out = _empty((height * 3 // 2, width), np.uint8)
    chroma = out[height:].reshape(2, height // 2, width // 2)
    _native.rgb_to_yuv(rgb, GREY_FORMULAS[matrix], full_range, out[:height], *chroma, threads)
    return out
