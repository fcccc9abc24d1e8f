"""Pictures in memory in, cartoons out: one at a time, or as a steady sequence."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np
from PIL import Image

from pycartoon import _checks
from pycartoon._arrays import Array, Bytes
from pycartoon.pipeline.registry import DEFAULT_STYLE, resolve_style
from pycartoon.pipeline.style import Context, Style
from pycartoon.pixels.unpacking import ChannelOrder, Picture, alpha_of, is_grey, unpack
from pycartoon.temporal.cuts import CutDetector
from pycartoon.temporal.history import FrameHistory
from pycartoon.temporal.motion import MotionEstimator


def cartoonize(
    image: Picture,
    style: str | Style = DEFAULT_STYLE,
    *,
    channel_order: ChannelOrder = "rgb",
    threads: int | None = None,
    **options: Any,
) -> Picture:
    """Return a cartoon of `image`, of the same kind, size and dtype. The input is not changed.

    `image` is a NumPy array (grey, grey with alpha, RGB or RGBA; uint8, uint16, or floats in
    0..1) or a Pillow image. `style` is a name or an instance such as `Cel(detail=0.7)`, and
    `options` are that style's fields. `threads` defaults to every core the process may use,
    and has no effect on the result.
    """
    chosen = resolve_style(style, options)
    context = Context(_checks.thread_count(threads))
    rgb, repack = unpack(image, channel_order, context.threads)
    _warn_of_lost_colors(image, chosen, stacklevel=3)
    context.alpha = alpha_of(image)
    return repack(chosen._render(rgb, context))


def stages(
    image: Picture,
    style: str | Style = DEFAULT_STYLE,
    *,
    channel_order: ChannelOrder = "rgb",
    threads: int | None = None,
    **options: Any,
) -> dict[str, Array]:
    """Return a style's intermediate pictures by name, in the order made, ending with "result".

    The arguments are those of `cartoonize`. Each stage is an H×W or H×W×3 array; colour
    stages are 8-bit, without alpha, in `channel_order`.
    """
    chosen = resolve_style(style, options)
    made: dict[str, Array] = {}
    context = Context(_checks.thread_count(threads), stages=made)
    rgb, _ = unpack(image, channel_order, context.threads)
    context.alpha = alpha_of(image)
    made["result"] = chosen._render(rgb, context)
    if channel_order == "bgr":
        return {name: p[..., ::-1].copy() if p.ndim == 3 else p for name, p in made.items()}
    return made


def cartoonize_frames(
    frames: Iterable[Picture],
    style: str | Style = DEFAULT_STYLE,
    *,
    channel_order: ChannelOrder = "rgb",
    threads: int | None = None,
    **options: Any,
) -> Iterator[Picture]:
    """Yield a cartoon of each frame, one for one and with no look-ahead, free of flicker.

    Frames and arguments are as for `cartoonize`. The drawing travels with the scene, noise is
    averaged along the camera's motion, and small changes of the drawing and of whole-image
    statistics are spread over a few frames. A cut or a new size starts afresh.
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
    """For each frame, a call that draws it. They must start in order, but may overlap.

    A frame must stay as it is until its call has returned.
    """
    cuts, history = CutDetector(), None
    motion: MotionEstimator | None = None
    for frame in frames:
        rgb, repack = unpack(frame, channel_order, threads)
        _warn_of_lost_colors(frame, style, stacklevel=4)
        movement = motion.movement_to(rgb) if motion else (0.0, 0.0)
        # A pan may start as suddenly as a cut.
        if (cuts.is_cut(rgb) and not any(movement)) or motion is None:
            motion, history = MotionEstimator(rgb, threads), None
        history = FrameHistory(history, movement, motion.small)
        context = Context(threads, history=history, alpha=alpha_of(frame))
        yield partial(_draw, style, rgb, repack, history, context)


def _warn_of_lost_colors(image: Picture, style: Style, stacklevel: int) -> None:
    if style._adds_color and is_grey(image):
        warnings.warn(
            "a grey image comes back grey, so the palette's colours are lost: pass "
            "np.dstack([image] * 3), or image.convert('RGB') for a Pillow image",
            stacklevel=stacklevel,
        )


def _draw(
    style: Style,
    rgb: Bytes,
    repack: Callable[[Bytes], Picture],
    history: FrameHistory,
    context: Context,
) -> Picture:
    with closing(history):
        return repack(style._render(rgb, context))
