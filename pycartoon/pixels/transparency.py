"""The colour of transparent pixels."""

import numpy as np

from pycartoon._arrays import Array, Bytes, Floats, Mask
from pycartoon.filters import _ops as ops
from pycartoon.pixels import depth


def unpremultiplied(colors: Array, alpha: Array) -> Array:
    """H×W×C colours that were stored multiplied by their alpha, as they are without it."""
    coverage = np.maximum(alpha[..., None] / np.float32(depth.white(alpha)), 1e-6)
    straight: Array = np.minimum(colors / coverage, depth.white(colors))
    return straight if colors.dtype.kind == "f" else np.rint(straight).astype(colors.dtype)


def fill_transparent(rgb: Bytes, visible: Mask, threads: int) -> None:
    """Continue the visible colours into the hidden pixels, in place, so that theirs cannot show."""
    if visible.all():
        return
    weighted = np.full((*visible.shape, 4), 255, np.uint8)
    weighted[..., :3] = rgb
    weighted.view(np.uint32)[..., 0] *= visible
    half = ops.resize(weighted, ops.scaled_shape(visible.shape, 0.5), "linear", threads)
    colors = _spread(np.divide(np.moveaxis(half, 2, 0), 255, dtype=np.float32, order="C"), threads)
    small = np.rint(np.moveaxis(colors, 0, 2).clip(0, 1) * 255).astype(np.uint8, order="C")
    np.copyto(rgb, ops.resize(small, visible.shape, "linear", threads), where=~visible[..., None])


def _spread(weighted: Floats, threads: int) -> Floats:
    """Planes of colour times coverage, and coverage, become planes of colour everywhere."""
    color, coverage = weighted[:3], weighted[3]
    if coverage.size == 1:
        return color / max(coverage.item(), 1e-30)
    coarser = ops.resize(weighted, ops.scaled_shape(coverage.shape, 0.5), "linear", threads)
    backdrop = ops.resize(_spread(coarser, threads), coverage.shape, "linear", threads)
    filled: Floats = color + backdrop * (1 - coverage)
    return filled
