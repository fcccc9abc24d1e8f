"""A sequence of frames in, a steady sequence out."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np
from PIL import Image

from pycartoon import _checks
from pycartoon._arrays import Bytes
from pycartoon.filters import _ops as ops
from pycartoon.pipeline.canvas import ChannelOrder, Picture, unpack
from pycartoon.pipeline.cuts import CutDetector
from pycartoon.pipeline.history import History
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
    return (draw() for draw in drawings(frames, chosen, channel_order, count))


def drawings(
    frames: Iterable[Picture], style: Style, channel_order: ChannelOrder, threads: int
) -> Iterator[Callable[[], Picture]]:
    """For each frame, a call that draws it. They must start in order, but may overlap."""
    cuts, history = CutDetector(), None
    for frame in frames:
        rgb, repack = unpack(frame, channel_order, threads)
        if cuts.is_cut(rgb):
            steady, fraction = rgb.copy(), np.zeros_like(rgb)  # the caller may reuse its buffer
            history = None
        else:
            steady = ops.steady(rgb, steady, fraction, threads)
        history = History(history)
        yield partial(_draw, style, steady, repack, history, threads)


def _draw(
    style: Style, rgb: Bytes, repack: Callable[[Bytes], Picture], history: History, threads: int
) -> Picture:
    with closing(history):
        return repack(style._render(rgb, Run(threads, history=history)))
