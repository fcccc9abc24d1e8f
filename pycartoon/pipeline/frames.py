"""A sequence of frames in, a steady sequence out."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from PIL import Image

from pycartoon import _checks
from pycartoon._arrays import Bytes
from pycartoon.filters import _ops as ops
from pycartoon.pipeline.canvas import ChannelOrder, Picture, unpack
from pycartoon.pipeline.cuts import CutDetector
from pycartoon.pipeline.registry import DEFAULT_STYLE, resolve_style
from pycartoon.pipeline.run import Run
from pycartoon.pipeline.style import Style


def cartoonize_frames(
    frames: Iterable[Picture],
    style: str | Style = DEFAULT_STYLE,
    *,
    channel_order: ChannelOrder = "rgb",
    threads: int | None = None,
    **options: Any,
) -> Iterator[Picture]:
    """Yield a cartoon of each frame, one for one and with no look-ahead, free of flicker.

    Frames and arguments are as for `cartoonize`. Noise is averaged over time where the scene is
    still, and whole-image statistics change smoothly. A cut or a new size starts afresh.
    """
    chosen = resolve_style(style, options)
    count = _checks.thread_count(threads)
    _checks.choice("channel_order", channel_order, ("rgb", "bgr"))
    is_one_array = isinstance(frames, np.ndarray) and (
        frames.ndim < 3 or (frames.ndim == 3 and frames.shape[2] <= 4)
    )
    if is_one_array or isinstance(frames, str | Image.Image) or not isinstance(frames, Iterable):
        raise TypeError(
            f"frames must be an iterable of images, not one {type(frames).__name__}: "
            "use cartoonize for a picture and cartoonize_file for a file"
        )
    return _draw_frames(frames, chosen, channel_order, count)


class _Shot:
    """What is carried from frame to frame between two cuts."""

    def __init__(self, first: Bytes, threads: int) -> None:
        self.run = Run(threads, history={})
        self.steady = first.copy()  # the caller may reuse its buffer
        self._fraction = np.zeros_like(first)

    def add(self, rgb: Bytes) -> None:
        self.steady = ops.steady(rgb, self.steady, self._fraction, self.run.threads)


def _draw_frames(
    frames: Iterable[Picture], style: Style, channel_order: ChannelOrder, threads: int
) -> Iterator[Picture]:
    cuts = CutDetector()
    shot = None
    for frame in frames:
        rgb, repack = unpack(frame, channel_order, threads)
        if cuts.is_cut(rgb) or shot is None:
            shot = _Shot(rgb, threads)
        else:
            shot.add(rgb)
        yield repack(style._draw(shot.steady, shot.run))
