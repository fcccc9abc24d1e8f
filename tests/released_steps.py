"""The released pycartoon_cel_* kernels, in the manner of `_ops`. Only C calls them."""

import numpy as np

from pycartoon import _native
from pycartoon._arrays import Bytes, Floats, Mask
from pycartoon.filters._ops import call


def residual(rgb: Bytes, median: Bytes, exposure: float, threads: int) -> Bytes:
    return call(
        _native.cel_residual, rgb.shape[:2], np.uint8, rgb, median, exposure, threads=threads
    )


def simplify(
    rgb: Bytes, median: Bytes, local: Floats, regional: Floats, threads: int
) -> tuple[Floats, Floats]:
    """L*a*b*, and the share of detail kept."""
    out = call(
        _native.cel_simplify,
        (4, *local.shape),
        np.float32,
        rgb,
        median,
        local,
        regional,
        threads=threads,
    )
    return out[:3], out[3]


def creases(
    lightness: Floats,
    chroma_slope: Floats,
    flow: Floats,
    regional: Floats,
    exposure: float,
    threads: int,
) -> Floats:
    arguments = (lightness, chroma_slope, flow, regional, exposure)
    return call(_native.cel_creases, flow.shape, np.float32, *arguments, threads=threads)


def strokes(
    creases: Floats, energy: Floats, regional: Floats, threshold: float, threads: int
) -> Bytes:
    return call(
        _native.cel_strokes,
        energy.shape,
        np.uint8,
        creases,
        energy,
        regional,
        threshold,
        threads=threads,
    )


def ink(
    creases: Floats,
    energy: Floats,
    regional: Floats,
    threshold: float,
    kept: Mask,
    nearby: Mask,
    lightness: Floats,
    exposure: float,
    threads: int,
) -> Floats:
    arguments = (creases, energy, regional, threshold, kept, nearby, lightness, exposure)
    return call(_native.cel_ink, (2, *kept.shape), np.float32, *arguments, threads=threads)


def flatten(
    lab: Floats, broad: Floats, detail: Floats, regional: Floats, exposure: float, threads: int
) -> Floats:
    arguments = (lab, broad, detail, regional, exposure)
    return call(_native.cel_flatten, lab.shape, np.float32, *arguments, threads=threads)


def palette(
    lab: Floats,
    lightness: Floats,
    slope: Floats,
    exposure: float,
    levels: int,
    saturation: float,
    threads: int,
) -> Floats:
    arguments = (lab, lightness, slope, exposure, levels, saturation)
    return call(_native.cel_palette, (5, *slope.shape), np.float32, *arguments, threads=threads)


def paint(
    palette: Floats | None,
    ink: Floats,
    opacity: Floats,
    strength: float,
    shape: tuple[int, ...],
    threads: int,
) -> Bytes:
    return call(
        _native.cel_paint, (*shape, 3), np.uint8, palette, ink, opacity, strength, threads=threads
    )
