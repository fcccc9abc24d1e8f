"""Our kernels and styles against their peers, on one thread each."""

from collections.abc import Callable, Iterator
from functools import partial

import cv2
import numpy as np
import oracles
from common import SIZES, at_least, photo, race, table
from scipy import ndimage
from skimage.filters import rank

from pycartoon import cartoonize, filters

Call = Callable[..., object]


def matches(rgb: np.ndarray) -> Iterator[tuple[str, Call, str, Call, float]]:
    grey = cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY)
    edges = filters.wavelet_edges(grey)
    background = (~edges).astype(np.uint8)
    preserving = "cv2.edgePreservingFilter", partial(cv2.edgePreservingFilter, rgb)
    stylization = "cv2.stylization", partial(cv2.stylization, rgb)
    for style, peer, target in [
        ("cel", stylization, 5 if len(rgb) == 512 else 20),
        ("adaptive", preserving, 8),
        ("extremum", preserving, 8),
        ("toonify", ("its steps from OpenCV", partial(oracles.toonify, rgb)), 2.5),
        ("attention", stylization, 4),
    ]:
        yield f"`{style}`", partial(cartoonize, rgb, style), *peer, target
    for radius, target in (3, 20), (12, 4):
        ours = partial(filters.circular_median, grey, radius)
        peer = "skimage rank.median", partial(rank.median, grey, oracles.disc(radius))
        yield f"circular median, radius {radius}", ours, *peer, target
    yield (
        "distance transform",
        partial(filters.distance_transform, edges),
        "cv2.distanceTransform",
        partial(cv2.distanceTransform, background, cv2.DIST_L2, cv2.DIST_MASK_PRECISE),
        2,
    )
    yield (
        "extremum filter 5×5",
        partial(filters.extremum, grey),
        "two scipy rank_filter",
        lambda: [ndimage.rank_filter(grey, k, 5, mode="nearest") for k in (4, -5)],
        100,
    )
    peer = "cv2.medianBlur", partial(cv2.medianBlur, rgb, 7)
    yield "median 7×7, RGB", partial(filters.median, rgb, 7), *peer, 4
    peer = "cv2.bilateralFilter", partial(cv2.bilateralFilter, rgb, 9, 20, 5)
    yield "bilateral 9, RGB", partial(filters.bilateral, rgb, 9, 20, 5), *peer, 2


def main() -> None:
    cv2.setNumThreads(1)

    def rows() -> Iterator[list[str]]:
        for sizes in zip(*(matches(photo(*size)) for size in SIZES.values()), strict=True):
            row = [sizes[0][0], sizes[0][2], " / ".join(dict.fromkeys(f"{m[4]}×" for m in sizes))]
            for _, ours, _, peer, target in sizes:
                mine, theirs = race(partial(ours, threads=1), peer, rounds=4)
                row += [f"{mine * 1e3:.1f} / {theirs * 1e3:.1f}", at_least(theirs / mine, target)]
            yield row

    head = ["ours", "peer", "target", "512×512, ms", "ratio", "1080p, ms", "ratio"]
    table("Against peers, one thread each", head, rows())
