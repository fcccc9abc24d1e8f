"""Our medians against OpenCV's at every size, on one thread at 1080p."""

from collections.abc import Iterator
from functools import partial

import cv2
import numpy as np
from common import SIZES, at_least, at_most, photo, race, table

from pycartoon import filters

LARGEST_SIZE = 101
SQUARE_TARGETS = {5: 1.2}  # and 1 for every other size
RADII = (1, 2, 3, 4, 6, 8, 10, 12, 16, 24, 32, 48, 64, 100)
DISC_TARGETS = {24: 1.5, 48: 2.5, 100: 6}


def _against_square(ours: partial, image: np.ndarray, size: int) -> tuple[str, float]:
    """Both times, and ours over OpenCV's."""
    mine, theirs = race(partial(ours, threads=1), partial(cv2.medianBlur, image, size), rounds=3)
    return f"{mine * 1e3:.1f} / {theirs * 1e3:.1f}", mine / theirs


def _squares(rgb: np.ndarray, grey: np.ndarray) -> Iterator[list[str]]:
    for size in range(3, LARGEST_SIZE + 1, 2):
        target = SQUARE_TARGETS.get(size, 1)
        row = [f"{size}×{size}", f"{target}×"]
        for image in rgb, grey:
            times, share = _against_square(partial(filters.median, image, size), image, size)
            row += [times, at_least(1 / share, target)]
        yield row


def _discs(grey: np.ndarray) -> Iterator[list[object]]:
    for radius in RADII:
        ours = partial(filters.circular_median, grey, radius)
        times, share = _against_square(ours, grey, 2 * radius + 1)
        target = DISC_TARGETS.get(radius)
        yield [radius, f"{target}×" if target else "none", times, at_most(share, target or np.inf)]


def main() -> None:
    cv2.setNumThreads(1)
    rgb = photo(*SIZES["1080p"])
    grey = cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY)
    head = ["size", "target", "RGB, ms", "ratio", "grey, ms", "ratio"]
    table("`median` against `cv2.medianBlur`", head, _squares(rgb, grey))
    head = ["radius", "at most", "ms", "our time over its"]
    table("`circular_median` against `cv2.medianBlur` on the enclosing square", head, _discs(grey))


if __name__ == "__main__":
    main()
