"""One picture in, one picture out."""

from typing import Any

from pycartoon import _checks
from pycartoon._arrays import Array
from pycartoon.pipeline.canvas import ChannelOrder, Picture, unpack
from pycartoon.pipeline.registry import DEFAULT_STYLE, resolve_style
from pycartoon.pipeline.run import Run
from pycartoon.pipeline.style import Style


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
    run = Run(_checks.thread_count(threads))
    rgb, repack = unpack(image, channel_order, run.threads)
    return repack(chosen._render(rgb, run))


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
    run = Run(_checks.thread_count(threads), stages=made)
    rgb, _ = unpack(image, channel_order, run.threads)
    made["result"] = chosen._render(rgb, run)
    if channel_order == "bgr":
        return {name: p[..., ::-1].copy() if p.ndim == 3 else p for name, p in made.items()}
    return made
