"""How far the camera has shifted the scene from one frame to the next.

Phase correlation of thumbnails proposes a shift. Patches of the whole frames then vote between it,
the last shift and none, so that a subject cannot take the background along. Lucas and Kanade's
method refines the winner to a small fraction of a pixel.
"""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pycartoon._arrays import Array, Bytes, Floats
from pycartoon.filters import _ops as ops

_SMALL_SIDE, _THUMBNAIL_SIDE = 480, 192
_PATCHES = 6, 8  # down and across
_PATCH_SIDE, _PATCH_MARGIN = 32, 5  # pixels; blurring and differencing spoil the margin
_PATCH_SIGMA = 1.2  # pixels
_LEAST_SIDE = 2 * _PATCH_SIDE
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


def _best_movement(before: Bytes, after: Bytes, guesses: list[Array]) -> Array:
    corners = _corners(*before.shape)
    old = _patches(before, corners)
    slopes = _slopes(old)
    is_textured = np.linalg.eigvalsh(_mean_products(slopes, slopes))[:, 0] > _LEAST_TEXTURE
    if is_textured.sum() < _LEAST_PATCHES:
        return np.zeros(2)
    corners, old = corners[is_textured], old[is_textured]

    wholes = np.array(list({(round(down), round(right)): None for down, right in guesses}))
    for _ in range(_ROUNDS):
        candidates = _patches(after, corners + wholes[:, None])
        errors = _contrast(candidates - old)
        best = np.bincount(errors.argmin(axis=0)).argmax()
        movement: Array = wholes[best] + _remainder(old, candidates[best])
        if np.abs(movement - wholes[best]).max() < _NEAREST:
            matches = np.count_nonzero(errors[best] < _MATCH * _contrast(old))
            return movement if matches > _LEAST_SHARE * len(old) else np.zeros(2)
        wholes = np.rint(movement).astype(int)[None]
    return np.zeros(2)


@lru_cache(maxsize=4)
def _corners(height: int, width: int) -> Array:
    spots = [
        (np.arange(count) + 0.5) / count * (side - _PATCH_SIDE)
        for count, side in zip(_PATCHES, (height, width), strict=True)
    ]
    return np.stack(np.meshgrid(*spots, indexing="ij"), -1).reshape(-1, 2).astype(int)


def _remainder(old: Floats, new: Floats) -> Array:
    """The small shift that most patches agree on."""
    slopes = _slopes((old + new) / 2)
    change = _inner(old - new)
    change -= change.mean(axis=(1, 2), keepdims=True)  # a fade is no motion
    matrices = _mean_products(slopes, slopes) + np.eye(2) * 1e-6
    vectors = _mean_products(slopes, change[:, None])
    shifts = np.linalg.solve(matrices, vectors)[..., 0]
    usual: Array = np.median(shifts, axis=0)
    agree = np.abs(shifts - usual).max(axis=1) < _AGREEMENT
    if agree.sum() < _LEAST_PATCHES:
        return usual
    return np.linalg.solve(matrices[agree].sum(axis=0), vectors[agree].sum(axis=0))[:, 0]


def _patches(grey: Bytes, corners: Array) -> Floats:
    windows = sliding_window_view(grey, (_PATCH_SIDE, _PATCH_SIDE))
    inside = np.clip(corners, 0, np.subtract(windows.shape[:2], 1))
    patches = np.ascontiguousarray(windows[inside[..., 0], inside[..., 1]])
    return ops.gaussian(patches.reshape(-1, _PATCH_SIDE), _PATCH_SIGMA, 1).reshape(patches.shape)


def _inner(patches: Floats, down: int = 0, right: int = 0) -> Floats:
    start, end = _PATCH_MARGIN, _PATCH_SIDE - _PATCH_MARGIN
    return patches[..., start + down : end + down, start + right : end + right]


def _contrast(patches: Floats) -> Array:
    spreads: Array = _inner(patches).std(axis=(-2, -1))
    return spreads


def _slopes(patches: Floats) -> Array:
    """Patch × axis × height × width, by differences of the fourth order."""

    def rise(down: int, right: int) -> Floats:
        return _inner(patches, down, right) - _inner(patches, -down, -right)

    return np.stack([8 * rise(1, 0) - rise(2, 0), 8 * rise(0, 1) - rise(0, 2)], axis=1) / 12


def _mean_products(a: Floats, b: Floats) -> Array:
    a, b = (stack.reshape(*stack.shape[:2], -1) for stack in (a, b))
    products: Array = np.einsum("pik,pjk->pij", a, b) / a.shape[2]
    return products
