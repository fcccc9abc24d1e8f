"""Keeping hidden colour off the edge of a cut-out whose chroma is subsampled.

A chroma sample there is shared between visible pixels and clear ones, so a green screen that
alpha hides would still show as a fringe.
"""

import itertools

import numpy as np
from av import VideoFrame

from pycartoon._arrays import Array
from pycartoon.formats.video.planes import samples_of

_REACH = 2  # samples: the shared ones, and those that interpolation draws on
_ALPHA_NOISE = 8  # lossy coding leaves up to this much in a clear pixel beside an edge


def without_hidden_chroma(frame: VideoFrame) -> VideoFrame:
    if frame.format.name != "yuva420p":
        return frame
    luma, blue, red, alpha = (samples_of(plane) for plane in frame.planes)
    alpha = alpha * (alpha > _ALPHA_NOISE)
    clear = np.pad(alpha == 0, [(0, side % 2) for side in alpha.shape])
    is_own = ~(clear[::2, ::2] | clear[1::2, ::2] | clear[::2, 1::2] | clear[1::2, 1::2])
    if is_own.all():
        return frame
    chroma = np.stack([blue, red]).astype(np.uint16)
    for _ in range(_REACH):
        neighbours = _sums_around(is_own.astype(np.uint16))
        means = (_sums_around(chroma * is_own) + neighbours // 2) // np.maximum(neighbours, 1)
        np.copyto(chroma, means, where=~is_own & (neighbours > 0))
        is_own = neighbours > 0

    result = VideoFrame(frame.width, frame.height, frame.format.name)  # the decoder keeps its own
    result.colorspace, result.color_range = frame.colorspace, frame.color_range
    for plane, samples in zip(result.planes, (luma, *chroma, alpha), strict=True):
        samples_of(plane)[:] = samples
    return result


def _sums_around(planes: Array) -> Array:
    height, width = planes.shape[-2:]
    padded = np.pad(planes, [(0, 0)] * (planes.ndim - 2) + [(1, 1), (1, 1)])
    total = np.zeros_like(planes)
    for top, left in itertools.product(range(3), repeat=2):
        total += padded[..., top : top + height, left : left + width]
    return total
