"""pycartoon's own style: flat colour under ink strokes, the same at any resolution.

Everything is worked out at one working size, as smooth fields. Only the last step runs at full
size, and it cuts bands and strokes after enlarging, so they are sharp however large the photo.
Sizes below are in working pixels.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pycartoon._arrays import Bytes, Floats
from pycartoon._native import MAX_SIDE
from pycartoon.filters import _cel_ops as cel
from pycartoon.filters import _ops as ops
from pycartoon.pipeline.style import Context, Style, option

WORKING_PIXELS = 360_000
MOST_ENLARGEMENT = 4  # beyond this a thumbnail's strokes would be too thin to see
LEAST_EXPOSURE = 0.3  # a darker photo is not stretched further: the rest is noise
STROKE_CLAIM = 550  # what a stroke's pixels must add up to
HALF_STROKE = 1.1


class _Scene(NamedTuple):
    lab: Floats  # without texture
    median: Bytes
    detail: Floats  # 1 where a detail stood out from the texture and was kept
    texture: Floats  # how rough the region is
    exposure: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Cel(Style):
    """Flat colour and ink strokes, as if drawn by hand."""

    detail: float = option("number", 0.5, "from bold and simple to fine and busy")
    line_width: float = option("number", 1.0, "thickness of the strokes", 0.25, 3)
    line_strength: float = option("number", 1.0, "darkness of the strokes; 0 is none", 0, 2)
    levels: int = option("integer", 8, "bands of shading; fewer is flatter", 2, 32)
    saturation: float = option("number", 1.2, "0 is grey, 1 the photo's own", 0, 3)

    def _draw(self, rgb: Bytes, context: Context) -> Bytes:
        threads, shape = context.threads, rgb.shape[:2]
        small = ops.resize(rgb, self._working_shape(shape), "cubic", threads)
        scene = _without_texture(
            small, context.history.settle("exposure", _exposure(small)), threads
        )

        soft = ops.gaussian(scene.lab, 1.0, threads)
        tensor = ops.structure_tensor(soft, threads)
        flow = ops.gaussian(tensor[:2], 2.4, threads)
        ink, opacity = self._ink(scene, soft[0], tensor[2], flow, threads)
        del soft, tensor
        palette = self._palette(scene, flow, threads)
        del scene, flow

        if context.stages is not None:
            context.keep(
                lines=_paint(None, ink, opacity, self.line_strength, shape, threads)[..., 0],
                color=_paint(palette, ink, opacity, 0, shape, threads),
            )
        return _paint(palette, ink, opacity, self.line_strength, shape, threads)

    def _working_shape(self, shape: tuple[int, ...]) -> tuple[int, int]:
        factor = (WORKING_PIXELS * 6 ** (self.detail - 0.5) / (shape[0] * shape[1])) ** 0.5
        return ops.scaled_shape(shape, min(factor, MOST_ENLARGEMENT, MAX_SIDE / max(shape)))

    def _ink(
        self, scene: _Scene, lightness: Floats, chroma_slope: Floats, flow: Floats, threads: int
    ) -> tuple[Floats, Floats]:
        creases, squares = cel.creases(
            lightness, chroma_slope, flow, scene.texture, scene.exposure, threads
        )
        candidates = (
            ops.smooth_along(creases, flow, 12, threads),
            ops.gaussian(squares, 5.0, threads),
            scene.texture,
            0.26 * 4 ** (0.5 - self.detail),
        )
        kept = ops.keep_components(cel.strokes(*candidates, threads), STROKE_CLAIM, threads)
        growth = HALF_STROKE * (self.line_width - 1)
        nearby = ops.dilate(kept, 5 + 2 * math.ceil(max(growth, 0)), threads)
        ink, opacity = cel.ink(*candidates, kept, nearby, lightness, scene.exposure, threads)
        return ops.grow(ops.gaussian(ink, 0.5, threads), growth, threads), opacity

    def _palette(self, scene: _Scene, flow: Floats, threads: int) -> Floats:
        shape, exposure = scene.texture.shape, scene.exposure
        half = ops.resize(scene.median, ops.scaled_shape(shape, 0.5), "linear", threads)
        broad = ops.rgb_to_lab(ops.median(half, 7, threads), threads)
        slope = _regional(ops.slope(broad[0], 200 / exposure, threads), shape, threads)

        broad = ops.resize(broad, shape, "cubic", threads)
        lab = cel.flatten(scene.lab, broad, scene.detail, scene.texture, exposure, threads)
        lab = ops.separable_bilateral(lab, 6 * exposure, 3.0, None, 0, threads, spare=broad)
        lightness = ops.smooth_along(lab[0], flow, 6, threads)
        return cel.palette(lab, lightness, slope, exposure, self.levels, self.saturation, threads)


def _exposure(small: Bytes) -> float:
    """The level of the highlights, by which contrasts are judged."""
    lightness = ops.rgb_to_lab(np.ascontiguousarray(small[::12, ::12]), 1)[0].ravel()
    rank = lightness.size * 98 // 100
    return min(max((float(np.partition(lightness, rank)[rank]) + 10) / 102, LEAST_EXPOSURE), 1.0)


def _without_texture(small: Bytes, exposure: float, threads: int) -> _Scene:
    median = ops.median(small, 7, threads)
    residual = cel.residual(small, median, exposure, threads)
    texture = _regional(residual, residual.shape, threads)
    lab, detail = cel.simplify(
        small, median, ops.gaussian(residual, 1.6, threads), texture, threads
    )
    lab = ops.separable_bilateral(lab, 4 * exposure, 2.0, None, 0, threads)
    return _Scene(lab, median, detail, texture, exposure)


def _regional(measure: Bytes, shape: tuple[int, ...], threads: int) -> Floats:
    """What is usual within some 30 pixels. A median, so that an edge or an eye does not count."""
    coarse = ops.resize(measure, ops.scaled_shape(shape, 0.25), "linear", threads)
    usual = ops.gaussian(ops.circular_median(coarse, 7, threads), 1.2, threads)
    return ops.resize(usual, shape, "linear", threads)


def _paint(
    palette: Floats | None,
    ink: Floats,
    opacity: Floats,
    strength: float,
    shape: tuple[int, ...],
    threads: int,
) -> Bytes:
    if shape[0] >= ink.shape[0] and shape[1] >= ink.shape[1]:
        return cel.paint(palette, ink, opacity, strength, shape, threads)
    # Reducing the fields instead would average thin strokes away.
    large = cel.paint(palette, ink, opacity, strength, ink.shape, threads)
    return ops.resize(large, shape, "cubic", threads)
