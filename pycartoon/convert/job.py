"""One file in, its cartoon out."""

import warnings
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from pycartoon._arrays import Array
from pycartoon._errors import import_extra
from pycartoon.convert import atomic, names
from pycartoon.convert.lanes import ahead, in_order
from pycartoon.draw import cartoonize, drawings
from pycartoon.formats import registry as formats
from pycartoon.formats.animation_writer import write_animation
from pycartoon.formats.image_reader import ImageReader
from pycartoon.formats.image_writer import write_pages
from pycartoon.formats.picture import Frame
from pycartoon.formats.registry import Format
from pycartoon.formats.settings import MAX_PIXELS, Observer, Settings
from pycartoon.pipeline.registry import DEFAULT_STYLE, resolve_style
from pycartoon.pipeline.style import Style

if TYPE_CHECKING:
    from pycartoon.formats.video.reader import VideoReader

PathName: TypeAlias = str | PathLike[str]
Reader: TypeAlias = "ImageReader | VideoReader"
_MOST_LANES = 8  # each holds a frame's working memory


def cartoonize_file(
    source: PathName,
    destination: PathName | None = None,
    style: str | Style = DEFAULT_STYLE,
    *,
    overwrite: bool = False,
    format: str | None = None,
    quality: int | None = None,
    max_size: int | None = None,
    max_pixels: int = MAX_PIXELS,
    codec: str | None = None,
    crf: int | None = None,
    start: float = 0.0,
    duration: float | None = None,
    threads: int | None = None,
    **options: Any,
) -> Path:
    """Write the cartoon of an image, animation or video, and return its path.

    `destination` is a file, whose suffix chooses the format, or a folder. By default photo.jpg
    gives photo.cartoon.jpg beside it. The write is atomic, and replaces a file only with
    `overwrite`. `quality` (1..100) is for lossy images; `max_size` limits the longer side;
    inputs over `max_pixels` are refused. `codec` and `crf` are for video; `start` and
    `duration`, in seconds, choose a part. What the output cannot keep is told as a UserWarning.
    """
    settings = Settings(
        style=resolve_style(style, options), overwrite=overwrite, format=format, quality=quality,
        max_size=max_size, max_pixels=max_pixels, codec=codec, crf=crf, start=start,
        duration=duration, threads=threads,
    )  # fmt: skip
    path = as_path("source", source)
    target = path.parent if destination is None else as_path("destination", destination)
    if destination is None or names.is_folder(destination):
        kind = formats.by_content(path) if format is None else formats.by_name(format)
        target /= names.default_name(path, kind)
    observer = Observer()
    convert(path, target, settings, observer)
    for notice in observer.notices:
        warnings.warn(f"{path}: {notice}", stacklevel=2)
    return target


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | PathLike):
        raise TypeError(f"{name} must be a path, not {type(value).__name__}")
    return Path(value)


def convert(source: Path, destination: Path, settings: Settings, observer: Observer) -> None:
    kind = formats.by_content(source)
    target = names.output_format(destination, settings.format)
    atomic.check_destination(destination, source, settings.overwrite)
    for name in ["quality"] if target.is_video else ["codec", "crf"]:
        if getattr(settings, name) is not None:
            observer.notice(f"--{name} has no effect on {target.name}")
    if target.is_video:
        import_extra("video", f"{source}: video")
    elif target.name == "heic":
        import_extra("heif", f"{source}: HEIC")

    with ExitStack() as stack:
        reader = open_reader(source, kind, settings, observer, target)
        stack.callback(reader.close)
        _check_fit(reader, destination, target)
        write = _writer(reader, destination, target, settings, observer)
        frames = (_checked(frame, destination, target) for frame in reader.frames())
        if reader.is_moving:
            # A frame to each core: threads within a frame would spin while codecs need the cores.
            lanes = min(settings.cores, _MOST_LANES)
            calls = _drawings(frames, settings.style, settings.cores // lanes)
            decoded = stack.enter_context(closing(ahead(calls)))
            drawn = stack.enter_context(closing(in_order(decoded, lanes)))
            frames_out = _counted(drawn, reader, observer)
        else:
            frames_out = (_draw_still(frame, settings) for frame in frames)
        with atomic.writing(destination, settings.overwrite) as unfinished:
            write(unfinished, frames_out)


def open_reader(
    source: Path, kind: Format, settings: Settings, observer: Observer, target: Format
) -> Reader:
    if not kind.is_video:
        return ImageReader(source, kind, settings, observer)
    import_extra("video", f"{source}: video")
    from pycartoon.formats.video.reader import VideoReader

    return VideoReader(source, kind, settings, observer, target)


def _check_fit(reader: Reader, destination: Path, target: Format) -> None:
    if reader.is_moving and not target.animates:
        loss, remedy = "the frames", "mp4, webm, gif, webp or png"
    elif not reader.is_moving and reader.count != 1 and target.name != "tiff":
        loss, remedy = f"the {reader.count} pages", "tiff"
    elif not reader.is_moving and target.is_video:
        loss, remedy = "the still picture", "an image"
    else:
        return
    raise ValueError(
        f"{destination}: {target.name} cannot hold {loss} of {reader.path}: save it as {remedy}"
    )


def _checked(frame: Frame, destination: Path, target: Format) -> Frame:
    if max(frame.size) > target.max_side:
        raise ValueError(
            f"{destination}: {target.name} cannot hold a side of {max(frame.size):,} pixels: "
            f"use --max-size {target.max_side} or another format"
        )
    return frame


def _writer(
    reader: Reader, destination: Path, target: Format, settings: Settings, observer: Observer
) -> Callable[[Path, Iterator[Frame]], None]:
    if target.is_video:
        from pycartoon.formats.video.writer import VideoWriter

        video = None if isinstance(reader, ImageReader) else reader
        return VideoWriter(destination, target, video, settings, observer).write

    def write(path: Path, frames: Iterator[Frame]) -> None:
        fitted = (frame.fit_for(target, observer) for frame in frames)
        if reader.is_moving:
            write_animation(path, fitted, target, reader.loop, settings.quality, observer)
        else:
            write_pages(path, fitted, target, settings.quality, observer)

    return write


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


def _counted(frames: Iterator[Frame], reader: Reader, observer: Observer) -> Iterator[Frame]:
    done = 0
    for done, frame in enumerate(frames, 1):
        observer.progress(done, reader.count)
        yield frame
    if not done:
        raise ValueError(f"{reader.path}: no frame is in the span asked for: lower --start")
