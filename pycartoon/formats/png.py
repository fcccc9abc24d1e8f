"""PNG, still and animated."""

import io
import struct
import zlib
from collections.abc import Iterator
from typing import IO

from PIL.PngImagePlugin import PngImageFile, PngInfo

from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat, save_options, with_delays
from pycartoon.formats.common.image_reader import PillowReader

_MAGIC = b"\x89PNG\r\n\x1a\n"


class Png(ImageFormat):
    name = "png"
    suffixes = (".png", ".apng")
    signature = rb"\x89PNG"
    holds_motion = holds_alpha = holds_profile = holds_deep_grey = True

    def open(self, conversion: Conversion) -> Reader:
        return PillowReader(self, conversion, PngImageFile)

    def write_still(self, file: IO[bytes], frame: Frame, conversion: Conversion) -> None:
        if frame.pixels.dtype.kind == "f":
            frame = frame.in_eight_bits()
        frame.to_image().save(file, "PNG", **save_options(frame, pnginfo=_color_chunks(frame)))

    def write_animation(
        self, file: IO[bytes], frames: Iterator[Frame], plays: int, conversion: Conversion
    ) -> None:
        sequence = count = count_at = 0
        for frame, milliseconds in with_delays(frames, 1000):
            self.write_still(still := io.BytesIO(), frame, conversion)
            chunks = list(_chunks(still.getvalue()))
            if count == 0:
                file.write(_MAGIC)
                file.writelines(_chunk(*c) for c in chunks if c[0] not in (b"IDAT", b"IEND"))
                count_at = file.tell()
                file.write(_chunk(b"acTL", bytes(8)))
            delay = (milliseconds, 1000) if milliseconds < 65536 else (milliseconds // 1000, 1)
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


def _chunk(name: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


def _chunks(png: bytes) -> Iterator[tuple[bytes, bytes]]:
    at = len(_MAGIC)
    while at < len(png):
        length, name = struct.unpack_from(">I4s", png, at)
        yield name, png[at + 8 : at + 8 + length]
        at += length + 12


def _color_chunks(frame: Frame) -> PngInfo:
    chunks = PngInfo()
    gamma, chromaticity, intent = map(frame.info.get, ("gamma", "chromaticity", "srgb"))
    for name, values in ((b"gAMA", gamma and [gamma]), (b"cHRM", chromaticity)):
        if values:
            chunks.add(name, b"".join(struct.pack(">I", round(v * 100_000)) for v in values))
    if intent is not None:
        chunks.add(b"sRGB", bytes([intent]))
    return chunks
