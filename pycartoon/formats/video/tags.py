"""Carrying a video's title, credits and chapters into its cartoon."""

from fractions import Fraction
from typing import Any

from av.container import OutputContainer

from pycartoon.formats.common.observer import Observer
from pycartoon.formats.video.container import Container
from pycartoon.formats.video.reader import VideoReader

# A list of what is kept, so that no position slips through; with the names that each has.
_KEPT_TAGS = {
    "title": ("title", "com.apple.quicktime.title"),
    "artist": ("artist", "author", "com.apple.quicktime.artist", "com.apple.quicktime.author"),
    "copyright": ("copyright", "com.apple.quicktime.copyright"),
    "creation_time": ("creation_time",),
}
_CHAPTER_TICK = Fraction(1, 1000)


def copy_tags(reader: VideoReader, output: OutputContainer) -> None:
    stated = {key.lower(): value for key, value in reader.container.metadata.items()}
    if reader.kind.is_recording:  # Ogg has them on the stream
        stated = {key.lower(): value for key, value in reader.stream.metadata.items()} | stated
    for key, names in _KEPT_TAGS.items():
        if values := [stated[name] for name in names if stated.get(name)]:
            output.metadata[key] = values[0]


def copy_chapters(
    reader: VideoReader, output: OutputContainer, kind: Container, observer: Observer
) -> None:
    """Those in the span, cut to it."""
    chapters: list[Any] = []
    for chapter in reader.container.chapters():
        tick = chapter["time_base"] or _CHAPTER_TICK
        start, end = max(chapter["start"] * tick, reader.origin), chapter["end"] * tick
        end = end if reader.span.end is None else min(end, reader.span.end)
        if start < end or start == end == chapter["start"] * tick != reader.span.end:
            first, last = (round((time - reader.origin) / _CHAPTER_TICK) for time in (start, end))
            title = {k: text for k, text in chapter["metadata"].items() if k.lower() == "title"}
            place = {"id": len(chapters) + 1, "start": first, "end": last}
            chapters.append(place | {"time_base": _CHAPTER_TICK, "metadata": title})
    if chapters and kind.holds_chapters:
        output.set_chapters(chapters)
    elif chapters:
        observer.notice(f"{kind.name} has no chapters, so they are dropped")
