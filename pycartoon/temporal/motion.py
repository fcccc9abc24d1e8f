"""How far the camera has shifted the scene from one frame to the next.

Phase correlation of thumbnails proposes a shift. Patches of the whole frames then vote between it,
the last shift and none, so that a subject cannot take the background along. Lucas and Kanade's
method refines the winner to a small fraction of a pixel.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pycartoon._arrays import Array, Bytes, Floats
from pycartoon._native import PATCH_SIDE
from pycartoon.filters import _ops as ops

_SMALL_SIDE, _THUMBNAIL_SIDE = 480, 192
_PATCHES = 6, 8  # down and across
_PATCH_SIGMA = 1.2  # pixels
_LEAST_SIDE = 2 * PATCH_SIDE
_LEAST_TEXTURE = 0.15  # (levels per pixel)², each way; noise of σ = 2 gives a tenth of that
_LEAST_PATCHES = 3
_AGREEMENT = 0.25  # pixels
_ROUNDS = 3
_NEAREST = 0.6  # pixels from the whole shift, beyond which another round starts nearer
_MATCH, _LEAST_SHARE = 0.6, 0.3  # of its contrast that a patch may differ by; of the patches
_STILL = 0.04  # pixels; less is noise


class MotionEstimator:
    """`small` is the last frame in grey and reduced, for following its parts."""

    def __init__(self, first: Bytes, threads: int) -> None:
        self._threads = threads
        self._movement = np.zeros(2)  # down and right, as NumPy's axes run
        self._grey = ops.luminance(first, "luma601", threads)
        self.small = self._reduced(self._grey)
        factor = min(_THUMBNAIL_SIDE / max(self._grey.shape), 1)
        self._thumbnail_shape = ops.scaled_shape(self._grey.shape, factor)
        height, width = self._thumbnail_shape
        self._window = np.outer(np.hanning(height), np.hanning(width)).astype(np.float32)
        self._spectrum = self._spectrum_of(self.small)

    def movement_to(self, rgb: Bytes) -> tuple[float, float]:
        """Right and down since the frame before, in pixels; none where it cannot be trusted."""
        grey = ops.luminance(rgb, "luma601", self._threads)
        self.small = self._reduced(grey)
        if min(grey.shape) < _LEAST_SIDE or grey.shape != self._grey.shape:
            return 0.0, 0.0
        spectrum = self._spectrum_of(self.small)
        guesses = [np.zeros(2), self._movement, self._correlation_peak(spectrum)]
        movement = _best_movement(self._grey, grey, guesses)
        self._movement = movement if np.hypot(*movement) > _STILL else np.zeros(2)
        self._grey, self._spectrum = grey, spectrum
        return float(self._movement[1]), float(self._movement[0])

    def _reduced(self, grey: Bytes) -> Bytes:
        shape = ops.scaled_shape(grey.shape, min(_SMALL_SIDE / max(grey.shape), 1))
        return ops.resize(grey, shape, "linear", self._threads)

    def _spectrum_of(self, grey: Bytes) -> Array:
        small = ops.resize(grey, self._thumbnail_shape, "linear", self._threads).astype(np.float32)
        return np.fft.rfft2((small - small.mean()) * self._window)

    def _correlation_peak(self, spectrum: Array) -> Array:
        product = spectrum * self._spectrum.conj()
        shape = np.array(self._thumbnail_shape)
        surface = np.fft.irfft2(product / np.sqrt(np.abs(product) + 1e-6), self._thumbnail_shape)
        y, x = np.unravel_index(surface.argmax(), surface.shape)
        steps = np.arange(-1, 2)
        lines = surface[(y + steps) % shape[0], x], surface[y, (x + steps) % shape[1]]
        tops = [(a - c) / min(2 * (a + c - 2 * b), -1e-9) for a, b, c in lines]
        peak: Array = (np.array([y, x]) + shape // 2) % shape - shape // 2 + tops
        peak *= np.divide(self._grey.shape, shape)
        return peak


class _Comparison(NamedTuple):
    """Of each patch with what lies at some whole shift from it."""

    matrices: Array  # these two are the sides of Lucas and Kanade's equations
    vectors: Array
    error: Array
    contrast: Array

    @staticmethod
    def of(figures: Floats) -> "_Comparison":
        wide = figures.astype(np.float64)
        return _Comparison(wide[:, :4].reshape(-1, 2, 2), wide[:, 4:6], wide[:, 6], wide[:, 7])


def _best_movement(before: Bytes, after: Bytes, guesses: list[Array]) -> Array:
    corners = _corners(*before.shape)
    old = _patches(before, corners)
    textures = _Comparison.of(ops.compare_patches(old, old, 1)).matrices
    is_textured = np.linalg.eigvalsh(textures)[:, 0] > _LEAST_TEXTURE
    if is_textured.sum() < _LEAST_PATCHES:
        return np.zeros(2)

    wholes = np.array(list({(round(down), round(right)): None for down, right in guesses}))
    for _ in range(_ROUNDS):
        figures = ops.compare_patches(old, _patches(after, corners + wholes[:, None]), 1)
        tried = [_Comparison.of(part[is_textured]) for part in np.split(figures, len(wholes))]
        winner = np.bincount(np.argmin([each.error for each in tried], axis=0)).argmax()
        whole, best = wholes[winner], tried[winner]
        movement: Array = whole + _remainder(best)
        if np.abs(movement - whole).max() < _NEAREST:
            is_match = np.mean(best.error < _MATCH * best.contrast) > _LEAST_SHARE
            return movement if is_match else np.zeros(2)
        wholes = np.rint(movement).astype(int)[None]
    return np.zeros(2)


@lru_cache(maxsize=4)
def _corners(height: int, width: int) -> Array:
    spots = [
        (np.arange(count) + 0.5) / count * (side - PATCH_SIDE)
        for count, side in zip(_PATCHES, (height, width), strict=True)
    ]
    return np.stack(np.meshgrid(*spots, indexing="ij"), -1).reshape(-1, 2).astype(int)


def _remainder(comparison: _Comparison) -> Array:
    """The small shift that most patches agree on."""
    matrices, vectors = comparison.matrices + np.eye(2) * 1e-6, comparison.vectors[..., None]
    shifts = np.linalg.solve(matrices, vectors)[..., 0]
    usual: Array = np.median(shifts, axis=0)
    agree = np.abs(shifts - usual).max(axis=1) < _AGREEMENT
    if agree.sum() < _LEAST_PATCHES:
        return usual
    return np.linalg.solve(matrices[agree].sum(axis=0), vectors[agree].sum(axis=0))[:, 0]


def _patches(grey: Bytes, corners: Array) -> Floats:
    """Blurred, and one under another."""
    windows = sliding_window_view(grey, (PATCH_SIDE, PATCH_SIDE))
    rows, columns = np.clip(corners, 0, np.subtract(windows.shape[:2], 1)).reshape(-1, 2).T
    stacked = np.ascontiguousarray(windows[rows, columns]).reshape(-1, PATCH_SIDE)
    return ops.gaussian(stacked, _PATCH_SIGMA, 1)
