"""PNG, still and animated."""

import io
import itertools
import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import IO

import numpy as np
from PIL import Image
from PIL.PngImagePlugin import PngImageFile

from pycartoon._arrays import Array
from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat, save_options, with_delays
from pycartoon.formats.common.image_reader import Stored
from pycartoon.formats.common.layers import Disposal, Layer, LayerReader
from pycartoon.formats.common.source import take
from pycartoon.pixels import color_tags
from pycartoon.pixels.code_points import CodePoints

_MAGIC = b"\x89PNG\r\n\x1a\n"
_DISPOSALS: tuple[Disposal, ...] = ("keep", "clear", "restore")
_MOST_TICKS = 65535
_GREY_TYPES = (0, 4)
# Pillow keeps the high byte of each 16-bit sample. Told the other order, it keeps the low one.
_LOW_BYTES = {"RGB;16B": "RGB;16L", "RGBA;16B": "RGBA;16L"}


class Png(ImageFormat):
    name = "png"
    suffixes = (".png", ".apng")
    signature = rb"\x89PNG"
    holds_motion = holds_alpha = holds_profile = holds_deep_grey = True

    def open(self, conversion: Conversion) -> Reader:
        return _PngReader(self, conversion)

    def write_still(self, file: IO[bytes], frame: Frame, conversion: Conversion) -> None:
        if frame.pixels.dtype.kind == "f":
            frame = frame.in_eight_bits()
        frame.to_image().save(file, "PNG", **save_options(frame))

    def write_animation(
        self, file: IO[bytes], frames: Iterator[Frame], plays: int, conversion: Conversion
    ) -> None:
        sequence = count = count_at = 0
        for frame, milliseconds in with_delays(frames, 1000):
            self.write_still(still := io.BytesIO(), frame, conversion)
            chunks = list(_chunks(still))
            if count == 0:
                file.write(_MAGIC)
                file.writelines(_chunk(*c) for c in chunks if c[0] != b"IDAT")
                count_at = file.tell()
                file.write(_chunk(b"acTL", bytes(8)))
            seconds = min(milliseconds // 1000, _MOST_TICKS)
            delay = (milliseconds, 1000) if milliseconds <= _MOST_TICKS else (seconds, 1)
            control = struct.pack(">5I2H2B", sequence, *frame.size, 0, 0, *delay, 0, 0)
            file.write(_chunk(b"fcTL", control))
            pixels = b"".join(data for name, data in chunks if name == b"IDAT")
            if count == 0:
                file.write(_chunk(b"IDAT", pixels))
            else:
                sequence += 1
                file.write(_chunk(b"fdAT", struct.pack(">I", sequence) + pixels))
            sequence, count = sequence + 1, count + 1
        file.write(_chunk(b"IEND", b""))
        file.seek(count_at)
        file.write(_chunk(b"acTL", struct.pack(">II", count, plays)))


class _PngReader(LayerReader):
    def read_header(self) -> None:
        self._image = PngImageFile(self.file)
        self.size = self._image.size
        self.check_size(*self.size)
        self._head = dict(_chunks(self.file, until=b"IDAT"))
        self.is_grey = self._head[b"IHDR"][9] in _GREY_TYPES
        self._is_layered = getattr(self._image, "n_frames", 1) > 1
        if self._is_layered:
            self.count, self.plays = struct.unpack_from(">II", self._head[b"acTL"])
            self.is_moving = self.count > 1
            self.template = self._with_tags(self._image)

    def pictures(self) -> Iterator[Stored]:
        if self._is_layered:
            yield from super().pictures()
            return
        raw_mode = self._image.tile[0].args
        stored = self._with_tags(self._image)
        if raw_mode in _LOW_BYTES:
            high = np.asarray(self._image)
            if not color_tags.color_space_of(high, stored.colors).is_near_srgb:
                stored = replace(stored, pixels=self._deep(high, _LOW_BYTES[raw_mode]))
        yield stored

    def layers(self) -> Iterator[Layer]:
        control = b""
        parts: list[bytes] = []
        for name, data in _chunks(self.file):
            if name == b"fcTL":
                if control:
                    yield self._layer(control, parts)
                control, parts = data, []
            elif name in (b"IDAT", b"fdAT"):  # before any fcTL, it is a poster and no frame
                parts.append(data if name == b"IDAT" else data[4:])
        yield self._layer(control, parts)

    def _layer(self, control: bytes, parts: list[bytes]) -> Layer:
        left, top, ticks, ticks_a_second, disposal, blend = struct.unpack(">2I2H2B", control[12:])
        chunks = [(b"IHDR", control[4:12] + self._head[b"IHDR"][8:])]
        chunks += [(name, self._head[name]) for name in (b"PLTE", b"tRNS") if name in self._head]
        chunks += [(b"IDAT", b"".join(parts)), (b"IEND", b"")]
        still = io.BytesIO(_MAGIC + b"".join(itertools.starmap(_chunk, chunks)))
        duration = Fraction(ticks, ticks_a_second or 100)
        return Layer(PngImageFile(still), left, top, duration, _DISPOSALS[disposal], bool(blend))

    def _with_tags(self, image: Image.Image) -> Stored:
        stored = Stored.of_image(self.load(image))
        if len(cicp := self._head.get(b"cICP", b"")) != 4:
            return stored
        # This chunk overrules all others.
        colors = color_tags.ColorTags(None, CodePoints(*cicp[:2]), is_narrow_range=not cicp[3])
        return replace(stored, colors=colors)

    def _deep(self, high: Array, raw_mode: str) -> Array:
        """Linear light and HDR need all 16 bits, or their shadows fall into steps."""
        self.file.seek(0)
        low = PngImageFile(self.file)
        low.tile = [low.tile[0]._replace(args=raw_mode)]
        deep: Array = high.astype(np.uint16) << 8 | np.asarray(self.load(low))
        return deep


def _chunk(name: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


def _chunks(file: IO[bytes], until: bytes = b"IEND") -> Iterator[tuple[bytes, bytes]]:
    """Those before `until`, or before the end of the file."""
    file.seek(len(_MAGIC))
    while len(head := file.read(8)) == 8 and (name := head[4:]) != until:
        yield name, take(file, int.from_bytes(head[:4]))
        file.read(4)  # the checksum
