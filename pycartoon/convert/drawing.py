"""From an input's frames to the cartoon's, which are checked against what the output holds."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import partial

from pycartoon._arrays import Array
from pycartoon.convert import atomic
from pycartoon.convert.lanes import ahead, in_order
from pycartoon.draw import cartoonize, drawings
from pycartoon.formats import registry as formats
from pycartoon.formats.common.format import Conversion, Format, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.observer import Observer
from pycartoon.formats.settings import Settings
from pycartoon.pipeline.style import Style

_MOST_LANES = 8  # each holds a frame's working memory
_LARGE_PICTURE = 2_000_000  # pixels
SCALE_NOTICE = "on a picture over 2 megapixels, --scale auto gives a stronger effect"


@contextmanager
def cartoon_frames(
    kind: Format, conversion: Conversion
) -> Iterator[tuple[Iterator[Frame], Reader]]:
    """What the target's `write` takes, from an input of this `kind`."""
    target, settings = conversion.target, conversion.settings
    for name in "quality", "codec", "crf":
        if name not in target.encoder_settings and getattr(settings, name) is not None:
            conversion.observer.notice(f"--{name} has no effect on {target.name}")
    target.check(conversion)
    with ExitStack() as stack:
        reader = stack.enter_context(open_reader(kind, conversion))
        _check_fit(reader, conversion)
        frames: Iterator[Frame] = (_prepared(frame, conversion) for frame in reader.frames())
        if target.draws_itself:
            pass
        elif reader.is_moving:
            # A frame to each core: threads within a frame would spin while codecs need the cores.
            lanes = min(settings.cores, _MOST_LANES)
            calls = _drawings(frames, settings.style, settings.cores // lanes)
            decoded = stack.enter_context(closing(ahead(calls)))
            frames = stack.enter_context(closing(in_order(decoded, lanes)))
        else:
            frames = (_draw_still(frame, settings) for frame in frames)
        yield _counted(frames, reader, conversion) if reader.is_moving else frames, reader


def open_reader(kind: Format, conversion: Conversion) -> closing[Reader]:
    kind.require_extra(conversion.source)
    return closing(kind.open(conversion))


def suggest_scale(frame: Frame, settings: Settings, observer: Observer) -> None:
    if settings.suggests_scale and frame.size[0] * frame.size[1] > _LARGE_PICTURE:
        observer.notice(SCALE_NOTICE)


def _check_fit(reader: Reader, conversion: Conversion) -> None:
    if reader.is_moving:
        loss, able = "the frames", [kind for kind in formats.writable() if kind.holds_motion]
    elif reader.count != 1:
        loss = f"the {reader.count} pages"
        able = [kind for kind in formats.writable() if kind.holds_pages]
    else:
        loss, able = "the still picture", [kind for kind in formats.writable() if kind.holds_stills]
    if (target := conversion.target) not in able:
        scope = f" (it is for {target.scope})" if target.scope else ""
        raise ValueError(
            f"{conversion.destination}: {target.name} cannot hold {loss} of "
            f"{conversion.source}{scope}: save it as {formats.listed(able)}"
        )


def _prepared(frame: Frame, conversion: Conversion) -> Frame:
    destination, target = conversion.destination, conversion.target
    if max(frame.size) > target.max_side:
        raise ValueError(
            f"{destination}: {target.name} cannot hold a side of {max(frame.size):,} pixels: "
            f"use --max-size {target.max_side} or another format"
        )
    suggest_scale(frame, conversion.settings, conversion.observer)
    return frame.ready_for(conversion.settings.style)


def _draw_still(frame: Frame, settings: Settings) -> Frame:
    return replace(frame, pixels=cartoonize(frame.pixels, settings.style, threads=settings.threads))


def _drawings(frames: Iterator[Frame], style: Style, threads: int) -> Iterator[Callable[[], Frame]]:
    waiting: deque[Frame] = deque()  # itertools.tee would hold dozens

    def pixels() -> Iterator[Array]:
        for frame in frames:
            waiting.append(frame)
            yield frame.pixels

    def drawn(frame: Frame, draw: Callable[[], Array]) -> Frame:
        return replace(frame, pixels=draw())

    for draw in drawings(pixels(), style, "rgb", threads):
        yield partial(drawn, waiting.popleft(), draw)


def _counted(frames: Iterator[Frame], reader: Reader, conversion: Conversion) -> Iterator[Frame]:
    done = 0
    for done, frame in enumerate(frames, 1):
        atomic.stop_if_abandoned()
        conversion.observer.progress(done, reader.count)
        yield frame
    if not done:
        raise ValueError(f"{conversion.source}: no frame is in the span asked for: lower --start")
