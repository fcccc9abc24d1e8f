"""The colours in a picture of swatches."""

from pathlib import Path

import numpy as np

from pycartoon._arrays import Array, Bytes, Mask
from pycartoon._errors import InputError
from pycartoon.pipeline.poster import MOST_COLORS

_LEAST_FLAT_SHARE = 0.3  # of the picture; with less it is a photo, or has a pixel to a swatch
_LEAST_SWATCH_SHARE = 0.002  # of the flat pixels; less is lettering or a codec's ringing
_CODEC_NOISE = 6  # levels


def swatch_colors(pixels: Bytes, path: Path) -> list[str]:
    """As "#rrggbb", in reading order. Thin lines, soft borders and clear pixels are left out."""
    packed: Array = np.zeros(pixels.shape[:2], np.uint32)
    for channel in range(3):
        packed = packed << 8 | pixels[..., channel]
    is_solid = pixels[..., 3] >= 128 if pixels.shape[2] == 4 else np.ones(packed.shape, bool)
    every, flat = packed[is_solid], packed[is_solid & _is_flat(packed)]
    is_exact = len(np.unique(every)) <= MOST_COLORS
    is_mostly_flat = len(flat) >= _LEAST_FLAT_SHARE * len(every)
    if not (is_exact or is_mostly_flat):
        raise InputError(
            f"{path}: not a picture of at most {MOST_COLORS} flat swatches: "
            "give one, or let --colors choose from the photo"
        )
    colors, firsts, counts = np.unique(
        flat if is_mostly_flat else every, return_index=True, return_counts=True
    )
    kept = list(range(len(colors))) if is_exact else _distinct(colors, counts)
    return [f"#{colors[index]:06x}" for index in sorted(kept, key=lambda index: firsts[index])]


def _is_flat(packed: Array) -> Mask:
    """Pixels that equal their four neighbours."""
    around = np.pad(packed, 1, "edge")
    sides = around[:-2, 1:-1], around[2:, 1:-1], around[1:-1, :-2], around[1:-1, 2:]
    is_flat: Mask = np.logical_and.reduce([side == packed for side in sides])
    return is_flat


def _distinct(colors: Array, counts: Array) -> list[int]:
    """The indexes of the common colours, less those that are noise around a commoner one."""
    channels = np.stack([colors >> shift & 255 for shift in (16, 8, 0)], axis=1).astype(int)
    common = np.flatnonzero(counts >= _LEAST_SWATCH_SHARE * counts.sum())
    kept: list[int] = []
    for index in common[np.argsort(-counts[common], kind="stable")]:
        if all(np.abs(channels[index] - channels[other]).max() > _CODEC_NOISE for other in kept):
            kept.append(int(index))
    return kept
