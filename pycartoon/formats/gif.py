"""GIF, still and animated."""

import io
import struct
from collections.abc import Iterator
from fractions import Fraction
from typing import IO

import numpy as np
from PIL import GifImagePlugin, Image

from pycartoon.formats.common.format import FOREVER, Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat, with_delays
from pycartoon.formats.common.image_reader import Stored
from pycartoon.formats.common.layers import Disposal, Layer, LayerReader
from pycartoon.formats.common.observer import Observer
from pycartoon.formats.common.pillow_limit import pillow_allowing
from pycartoon.formats.common.source import take

_CLEAR_INDEX = 255
# In hundredths of a second. Browsers give a frame with a shorter delay the usual one.
_LEAST_DELAY, _USUAL_DELAY = 2, 10
_DISPOSALS: dict[int, Disposal] = {2: "clear", 3: "restore"}
_CONTROL, _APPLICATION = 0xF9, 0xFF  # kinds of extension
_LOOP_EXTENSIONS = (b"\x0bNETSCAPE2.0\x03\x01", b"\x0bANIMEXTS1.0\x03\x01")


class Gif(ImageFormat):
    name = "gif"
    suffixes = (".gif",)
    signature = rb"GIF8[79]a"
    holds_motion = holds_alpha = True
    max_side = 65535

    def open(self, conversion: Conversion) -> Reader:
        return _GifReader(self, conversion)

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
                    repeats = 0 if plays == FOREVER else min(plays - 1, 65535)
                    file.write(b"!\xff\x0bNETSCAPE2.0" + struct.pack("<BBHB", 3, 1, repeats, 0))
            if delay < _LEAST_DELAY and frame.duration:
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


class _GifReader(LayerReader):
    def read_header(self) -> None:
        # The whole file is walked: Pillow takes one that stops between frames for a shorter one.
        self.plays, self.template = 1, Stored(np.empty(0))
        self.count = sum(1 for _ in self._stills())
        self.is_moving = self.count > 1
        if not self.count:
            raise EOFError("it has no frames")
        self.file.seek(0)
        screen = struct.unpack("<HH", take(self.file, 10)[6:])
        (left, top, width, height), _, _ = next(self._stills())
        self.size = max(screen[0], left + width), max(screen[1], top + height)
        self.check_size(*self.size)

    def pictures(self) -> Iterator[Stored]:
        if self.is_moving:
            yield from super().pictures()
        else:
            self.file.seek(0)
            with pillow_allowing(self.size):
                image = GifImagePlugin.GifImageFile(self.file)
            yield Stored(self.load(image))

    def layers(self) -> Iterator[Layer]:
        for (left, top, *_), control, still in self._stills():
            flags, delay = struct.unpack_from("<BH", control)
            duration = Fraction(delay if delay >= _LEAST_DELAY else _USUAL_DELAY, 100)
            disposal = _DISPOSALS.get(flags >> 2 & 7, "keep")
            image = GifImagePlugin.GifImageFile(io.BytesIO(still))
            yield Layer(image, left, top, duration, disposal, blends=True)

    def _stills(self) -> Iterator[tuple[tuple[int, ...], bytes, bytes]]:
        """Each frame's place and control block, and the frame as a GIF of its own."""
        file, control = self.file, bytes(4)
        file.seek(0)
        screen = take(file, 13)
        palette = _take_palette(file, screen[10])
        while (introducer := take(file, 1)) != b";":
            if introducer == b"!":
                kind, data = take(file, 1)[0], _take_blocks(file)
                if kind == _CONTROL:
                    control = data[1:5].ljust(4, b"\0")
                elif kind == _APPLICATION and data.startswith(_LOOP_EXTENSIONS):
                    repeats = int.from_bytes(data[14:16], "little")  # after the first play
                    self.plays = repeats + 1 if repeats else FOREVER
            elif introducer == b",":
                place = take(file, 9)
                pixels = _take_palette(file, place[8]) + take(file, 1) + _take_blocks(file)
                head = b"GIF89a" + place[4:8] + screen[10:] + palette
                clear = b"!\xf9\x04" + bytes([control[0] & 1, 0, 0, control[3], 0])
                still = head + clear + b"," + bytes(4) + place[4:] + pixels + b";"
                yield struct.unpack_from("<4H", place), control, still
                control = bytes(4)


def _take_palette(file: IO[bytes], flags: int) -> bytes:
    return take(file, 6 << (flags & 7) if flags & 0x80 else 0)


def _take_blocks(file: IO[bytes]) -> bytes:
    """A run of blocks as it is stored, each after its length, to the empty one."""
    parts = []
    while (length := take(file, 1)) != b"\0":
        parts += [length, take(file, length[0])]
    return b"".join(parts) + length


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
