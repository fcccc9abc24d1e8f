"""The list of formats, and finding one by name, suffix or content."""

from pathlib import Path

from pycartoon._errors import InputError
from pycartoon.formats import (
    avi,
    avif,
    bmp,
    gif,
    heic,
    jpeg,
    jxl,
    mkv,
    mov,
    mp4,
    other_video,
    png,
    ppm,
    raw,
    svg,
    tiff,
    webm,
    webp,
)
from pycartoon.formats.common.format import Format
from pycartoon.formats.common.source import Source

# In the order they are tried: the later ones of a family match anything in it.
FORMATS: list[Format] = [
    jpeg.Jpeg(),
    png.Png(),
    webp.WebP(),
    avif.Avif(),
    heic.Heic(),
    jxl.JpegXl(),
    raw.Raw(),
    tiff.Tiff(),
    bmp.Bmp(),
    ppm.Ppm(),
    gif.Gif(),
    svg.Svg(),
    mov.Mov(),
    mp4.Mp4(),
    webm.WebM(),
    mkv.Mkv(),
    avi.Avi(),
    other_video.OtherVideo(),
]
_SNIFFED_BYTES = 1024


def readable() -> list[Format]:
    return [kind for kind in FORMATS if kind.signature]


def writable() -> list[Format]:
    return [kind for kind in FORMATS if not kind.written_as]


def listed(kinds: list[Format]) -> str:
    return ", ".join(kind.name for kind in kinds)


def by_suffix(path: Path, kinds: list[Format]) -> Format | None:
    return next((kind for kind in kinds if path.suffix.lower() in kind.suffixes), None)


def by_name(name: object) -> Format:
    """The format to write, by any of its suffixes."""
    for kind in writable():
        if isinstance(name, str) and "." + name.lower().lstrip(".") in kind.suffixes:
            return kind
    error = ValueError if isinstance(name, str) else TypeError
    raise error(f"format must be one of {listed(writable())}, not {name!r}")


def by_content(source: Source, *, probes: bool = True) -> Format:
    """Without `probes` it is quick enough for every file of a folder, but misses rare kinds."""
    start = source.read(_SNIFFED_BYTES)
    if not start:
        raise InputError(f"{source}: the file is empty: copy or download it again")
    for kind in FORMATS:
        if kind.recognizes(start, source):
            return kind
    for kind in FORMATS:
        if probes and kind.probe(source):
            return kind
    known = listed([kind for kind in readable() if not kind.written_as])
    raise InputError(
        f"{source}: not an image or a video of a known format: convert it to one of {known}"
    )


def output_for(kind: Format) -> Format:
    """The format that the cartoon of an input takes by default."""
    return by_name(kind.written_as) if kind.written_as else kind
