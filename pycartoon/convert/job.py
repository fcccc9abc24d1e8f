"""One file in, its cartoon out."""

from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from pycartoon.convert import atomic, names
from pycartoon.convert.drawing import cartoon_frames
from pycartoon.formats import registry as formats
from pycartoon.formats.common.format import Conversion
from pycartoon.formats.common.observer import Observer
from pycartoon.formats.common.source import opened
from pycartoon.formats.settings import MAX_PIXELS, Settings
from pycartoon.pipeline.registry import DEFAULT_STYLE, resolve_style
from pycartoon.pipeline.style import Style

PathName: TypeAlias = str | PathLike[str]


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
        target /= names.default_name(path, names.default_format(path, format))
    observer = Observer()
    convert(path, target, settings, observer)
    observer.warn(path)
    return target


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | PathLike):
        raise TypeError(f"{name} must be a path, not {type(value).__name__}")
    return Path(value)


def convert(source: Path, destination: Path, settings: Settings, observer: Observer) -> None:
    with opened(source) as held:
        kind = formats.by_content(held)
        target = names.output_format(destination, settings.format)
        atomic.check_destination(destination, source, settings.overwrite)
        conversion = Conversion(held, destination, target, settings, observer)
        with (
            cartoon_frames(kind, conversion) as (frames, reader),
            atomic.writing(destination, settings.overwrite) as file,
        ):
            target.write(file, frames, reader, conversion)
            held.check_reads()  # before the output takes its name
