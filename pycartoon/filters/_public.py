"""The public filters: each checks its arguments and calls the kernels."""

from typing import Literal

import numpy as np

from pycartoon import _checks
from pycartoon._arrays import Array, Bytes, Floats, Mask
from pycartoon._checks import thread_count
from pycartoon._native import MAX_RADIUS
from pycartoon.filters import _gbvs, _inputs
from pycartoon.filters import _ops as ops
from pycartoon.filters._threshold import auto_threshold


def circular_median(plane: Bytes, radius: int | Array, *, threads: int | None = None) -> Bytes:
    """The median of a uint8 plane over the disc dx² + dy² ≤ r² + r, replicating the border.

    `radius` is an integer from 0 to 255, or an integer array with one for each pixel.
    """
    plane = _inputs.bytes_image("plane", plane)
    if isinstance(radius, np.ndarray):
        radius = _inputs.radius_map("radius", radius, plane.shape)
    else:
        radius = _checks.integer("radius", radius, 0, MAX_RADIUS)
    return ops.circular_median(plane, radius, thread_count(threads))


def median(image: Bytes, size: int, *, threads: int | None = None) -> Bytes:
    """Each channel's median over a square of odd `size` up to 511, replicating the border."""
    image = _inputs.bytes_image("image", image, (1, 2, 3, 4))
    size = _checks.integer("size", size, 1, 2 * MAX_RADIUS + 1, odd=True)
    return ops.median(image, size, thread_count(threads))


def distance_transform(
    edges: Mask | Bytes, squared: bool = False, *, threads: int | None = None
) -> Array:
    """The exact Euclidean distance to the nearest True, as float64; inf where there is none."""
    squared = _checks.flag("squared", squared)
    return ops.distance_transform(_inputs.mask("edges", edges), squared, thread_count(threads))


def extremum(
    plane: Bytes,
    size: int = 5,
    threshold: float | Literal["auto"] = 0.02,
    *,
    threads: int | None = None,
) -> Bytes:
    """One pass of the local extremum filter over a uint8 plane, in squares of odd `size`.

    It takes each window's size-th largest and smallest values. Where the window's variance (on
    a 0..1 scale) is below `threshold` it gives their mean, and elsewhere the nearer of the two.
    """
    plane = _inputs.bytes_image("plane", plane)
    size = _checks.integer("size", size, 1, 255, odd=True)
    count = thread_count(threads)
    if isinstance(threshold, str):
        _checks.choice("threshold", threshold, ["auto"])
        threshold = auto_threshold(plane, size, count)
    return ops.extremum(plane, size, _checks.number("threshold", threshold, 0, 1), count)


def bilateral(
    image: Bytes,
    diameter: int,
    sigma_color: float,
    sigma_space: float,
    *,
    threads: int | None = None,
) -> Bytes:
    """The bilateral filter of a uint8 grey or RGB image, as OpenCV defines it."""
    return ops.bilateral(
        _inputs.bytes_image("image", image, (1, 3)),
        _checks.integer("diameter", diameter, 1, 63),
        _checks.number("sigma_color", sigma_color, 1e-3, 1e5),
        _checks.number("sigma_space", sigma_space, 1e-3, 1e5),
        thread_count(threads),
    )


def separable_bilateral(
    image: Array,
    sigma_color: float = 4.25,
    sigma_space: float = 3.0,
    *,
    saliency: Array | None = None,
    focus: float = 0.25,
    threads: int | None = None,
) -> Floats:
    """A bilateral pass along rows, then columns, of an H×W or H×W×3 float image such as L*a*b*.

    With a `saliency` map of the same size, `focus` blurs across edges where the map is low and
    keeps more detail where it is high.
    """
    planes = _inputs.float_planes("image", image, (3,))
    if saliency is not None:
        saliency = _checks.unit_map("saliency", saliency)
        _inputs.same_shape("saliency", saliency, planes.shape[-2:])
    smooth = ops.separable_bilateral(
        planes,
        _checks.number("sigma_color", sigma_color, 1e-3, 1e5),
        _checks.number("sigma_space", sigma_space, 0.1, 16),
        saliency,
        _checks.number("focus", focus, 0, 1),
        thread_count(threads),
    )
    return smooth if smooth.ndim == 2 else np.ascontiguousarray(np.moveaxis(smooth, 0, 2))


def global_smooth(
    image: Array,
    strength: float = 900.0,
    sigma_color: float = 8.0,
    guide: Array | None = None,
    *,
    threads: int | None = None,
) -> Array:
    """Weighted least squares: it flattens whole regions, and stops at the edges of `guide`.

    `image` is uint8 grey or RGB, or floats with up to four channels, which come back as float32.
    `guide` is any of those, of the same size, and by default the image. The smoothing reaches about
    √strength pixels, at the same cost for any. Neighbours are linked by exp(−d / sigma_color), for
    their Euclidean distance d in the guide's own units.
    """
    planes = _inputs.bytes_or_floats("image", image)
    edges = None if guide is None else _inputs.bytes_or_floats("guide", guide)
    if guide is not None and guide.shape[:2] != image.shape[:2]:
        raise ValueError(
            f"guide must have the image's height and width {image.shape[:2]}, not {guide.shape[:2]}"
        )
    smooth = ops.global_smooth(
        planes,
        edges,
        _checks.number("strength", strength, 0, 1e9),
        _checks.number("sigma_color", sigma_color, 1e-3, 1e5),
        thread_count(threads),
    )
    has_planes = smooth.ndim == 3 and smooth.dtype != np.uint8
    return np.ascontiguousarray(np.moveaxis(smooth, 0, 2)) if has_planes else smooth


def kuwahara(image: Bytes, radius: float = 6, *, threads: int | None = None) -> Bytes:
    """The anisotropic Kuwahara filter of a uint8 grey or RGB image, mirroring the border.

    Each pixel takes the means of the calmest of eight sectors of an ellipse that lies along the
    edges there. Where there are none, it is a disc of `radius`, from 1 to 32. The ellipses'
    shapes are rounded, to about 4° and an eighth of their anisotropy.
    """
    radius = _checks.number("radius", radius, 1, 32)
    painted = ops.kuwahara(_inputs.rgb_image("image", image), radius, thread_count(threads))
    return painted if image.ndim == 3 else np.ascontiguousarray(painted[..., 1])


def saliency(
    image: Bytes,
    *,
    dissimilarity: Literal["difference", "log"] = "difference",
    threads: int | None = None,
) -> Floats:
    """Where a uint8 grey or RGB image draws the eye: float32 from 0 to 1, or all 0 if flat."""
    rgb = _inputs.rgb_image("image", image)
    measure = _checks.choice("dissimilarity", dissimilarity, _gbvs.DISSIMILARITIES)
    count = thread_count(threads)
    coarse = _gbvs.coarse_saliency(
        rgb, measure, _gbvs.ACTIVATION_SIGMA, _gbvs.NORMALIZATION_SIGMA, _gbvs.BLUR, count
    )
    return _gbvs.to_unit_range(ops.resize(coarse, rgb.shape[:2], "linear", count))


def wavelet_edges(plane: Bytes, threshold: float = 1.5, *, threads: int | None = None) -> Mask:
    """Contours of a uint8 plane, opened to drop specks.

    A contour is where either of the first two à trous wavelet planes is more than `threshold`
    standard deviations below its mean.
    """
    plane = _inputs.bytes_image("plane", plane)
    count = thread_count(threads)
    limits = ops.wavelet_limits(plane, _checks.number("threshold", threshold, 0, 10), count)
    return ops.opening(ops.wavelet_contours(plane, *limits, count), count)


def canny(plane: Bytes, low: float = 55, high: float = 60, *, threads: int | None = None) -> Mask:
    """Canny's edges of a uint8 plane, with a 3×3 Sobel operator and the L1 magnitude."""
    plane = _inputs.bytes_image("plane", plane)
    low = _checks.number("low", low, 0, 2040)
    return ops.canny(plane, low, _checks.number("high", high, low, 2040), thread_count(threads))


def dog_lines(
    lightness: Array,
    sigma: float = 1.0,
    tau: float = 0.98,
    sharpness: float = 2.0,
    *,
    threads: int | None = None,
) -> Floats:
    """Difference-of-Gaussians lines, from 0 (ink) to 1 (paper).

    `lightness` is a float plane in 0..100, or a uint8 plane, which is scaled to that.
    """
    is_bytes = isinstance(lightness, np.ndarray) and lightness.dtype == np.uint8
    return ops.dog_lines(
        (_inputs.bytes_image if is_bytes else _inputs.float_planes)("lightness", lightness),
        _checks.number("sigma", sigma, 0.1, 16),
        _checks.number("tau", tau, 0, 2),
        _checks.number("sharpness", sharpness, 0, 100),
        thread_count(threads),
    )


def soft_quantize(
    lightness: Array,
    levels: int = 9,
    soft: float = 3.0,
    sharp: float = 14.0,
    *,
    threads: int | None = None,
) -> Floats:
    """Draw a float plane in 0..100 into `levels` bands.

    The steps' sharpness runs from `soft` to `sharp` as the gradient runs from 0 to 2.
    """
    return ops.soft_quantize(
        _inputs.float_planes("lightness", lightness),
        _checks.integer("levels", levels, 1, 255),
        _checks.number("soft", soft, 0, 100),
        _checks.number("sharp", sharp, 0, 100),
        2.0,
        thread_count(threads),
    )


def colorfulness(image: Bytes, *, threads: int | None = None) -> float:
    """Hasler and Süsstrunk's colourfulness of a uint8 image: 0 for grey, near 100 for vivid."""
    return ops.colorfulness(_inputs.rgb_image("image", image), thread_count(threads))
