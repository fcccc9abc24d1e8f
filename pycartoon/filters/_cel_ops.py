"""The cel style's own kernels, in the manner of `_ops`."""

import numpy as np

from pycartoon._arrays import Bytes, Floats, Mask
from pycartoon.filters._ops import call


def residual(rgb: Bytes, median: Bytes, exposure: float, threads: int) -> Bytes:
    return call("cel_residual", rgb.shape[:2], np.uint8, rgb, median, exposure, threads)


def simplify(
    rgb: Bytes, median: Bytes, local: Floats, regional: Floats, threads: int
) -> tuple[Floats, Floats]:
    """L*a*b*, and the share of detail kept."""
    out = call("cel_simplify", (4, *local.shape), np.float32, rgb, median, local, regional, threads)
    return out[:3], out[3]


def creases(
    lightness: Floats,
    chroma_slope: Floats,
    flow: Floats,
    regional: Floats,
    exposure: float,
    threads: int,
) -> Floats:
    arguments = (lightness, chroma_slope, flow, regional, exposure, threads)
    return call("cel_creases", flow.shape, np.float32, *arguments)


def strokes(
    creases: Floats, energy: Floats, regional: Floats, threshold: float, threads: int
) -> Bytes:
    return call(
        "cel_strokes", energy.shape, np.uint8, creases, energy, regional, threshold, threads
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
    arguments = (creases, energy, regional, threshold, kept, nearby, lightness, exposure, threads)
    return call("cel_ink", (2, *kept.shape), np.float32, *arguments)


def flatten(
    lab: Floats, broad: Floats, detail: Floats, regional: Floats, exposure: float, threads: int
) -> Floats:
    arguments = (lab, broad, detail, regional, exposure, threads)
    return call("cel_flatten", lab.shape, np.float32, *arguments)


def palette(
    lab: Floats,
    lightness: Floats,
    slope: Floats,
    exposure: float,
    levels: int,
    saturation: float,
    threads: int,
) -> Floats:
    arguments = (lab, lightness, slope, exposure, levels, saturation, threads)
    return call("cel_palette", (5, *slope.shape), np.float32, *arguments)


def paint(
    palette: Floats | None,
    ink: Floats,
    opacity: Floats,
    strength: float,
    size: tuple[int, ...],
    threads: int,
) -> Bytes:
    return call("cel_paint", (*size, 3), np.uint8, palette, ink, opacity, strength, threads)
