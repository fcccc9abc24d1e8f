"""GIF, still and animated."""

import struct
from collections.abc import Iterator
from typing import IO

import numpy as np
from PIL import GifImagePlugin, Image

from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat, with_delays
from pycartoon.formats.common.image_reader import PillowReader
from pycartoon.formats.common.observer import Observer

_CLEAR_INDEX = 255
_LEAST_DELAY = 2  # hundredths of a second; browsers play shorter frames slowly


class Gif(ImageFormat):
    name = "gif"
    suffixes = (".gif",)
    signature = rb"GIF8[79]a"
    holds_motion = holds_alpha = True
    max_side = 65535

    def open(self, conversion: Conversion) -> Reader:
        reader = PillowReader(self, conversion, _open_whole)
        if "loop" not in reader.image.info:
            reader.plays = 1
        return reader

    def write_still(self, file: IO[bytes], frame: Frame, conversion: Conversion) -> None:
        _to_palette(frame, conversion.observer).save(file, "GIF")

    def write_animation(
        self, file: IO[bytes], frames: Iterator[Frame], plays: int, conversion: Conversion
    ) -> None:
        observer = conversion.observer
        for index, (frame, delay) in enumerate(with_delays(frames, 100)):
            if index == 0:
                file.write(b"GIF89a" + struct.pack("<HHBBB", *frame.size, 0x70, 0, 0))
                if plays != 1:
                    repeats = min(plays, 65535)
                    file.write(b"!\xff\x0bNETSCAPE2.0" + struct.pack("<BBHB", 3, 1, repeats, 0))
            if delay < _LEAST_DELAY and frame.duration * 100 != delay:
                observer.notice("browsers slow down a gif of over 50 frames a second: try webp")
            image = _to_palette(frame, observer)
            parts = GifImagePlugin.getdata(
                image,
                include_color_table=True,
                duration=min(delay, 65535) * 10,
                disposal=2 if frame.has_alpha else 1,
                transparency=image.info.get("transparency"),
            )
            file.writelines(parts)
        file.write(b";")


def _open_whole(file: IO[bytes]) -> Image.Image:
    """Pillow takes a GIF that stops between two frames for a shorter one."""

    def take(count: int) -> bytes:
        if len(data := file.read(count)) < count:
            raise EOFError("it ends before its last frame does")
        return data

    def skip_palette(flags: int) -> None:
        take(6 << (flags & 7) if flags & 0x80 else 0)

    skip_palette(take(13)[10])
    while (block := take(1)) != b";":
        if block == b",":
            skip_palette(take(9)[8])
        if block in b",!":
            take(1)
            while length := take(1)[0]:
                take(length)
    file.seek(0)
    return GifImagePlugin.GifImageFile(file)


def _to_palette(frame: Frame, observer: Observer) -> Image.Image:
    """Undithered, since flat colour needs none and dither would crawl in an animation."""
    pixels = frame.in_color().pixels
    hidden = pixels[..., 3] < 128 if frame.has_alpha else None
    colors = Image.fromarray(pixels[..., :3]).quantize(256 if hidden is None else _CLEAR_INDEX)
    if hidden is not None:
        if not np.isin(pixels[..., 3], (0, 255)).all():
            observer.notice("gif has no partial transparency, so each pixel is clear or solid")
        palette = colors.getpalette() or []
        colors.putpalette(palette + [255] * (768 - len(palette)))
        colors.paste(_CLEAR_INDEX, mask=Image.fromarray(hidden))
        colors.info["transparency"] = _CLEAR_INDEX
    return colors
