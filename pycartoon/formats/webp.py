"""WebP, still and animated."""

import io
import struct
from collections.abc import Iterator
from typing import IO

from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat, with_delays
from pycartoon.formats.common.image_reader import PillowReader

_ANIMATED, _WITH_ALPHA, _WITH_PROFILE = 0x02, 0x10, 0x20
_NO_BLENDING = b"\x02"


class WebP(ImageFormat):
    name = "webp"
    suffixes = (".webp",)
    signature = rb"RIFF....WEBP"
    holds_motion = holds_alpha = holds_profile = True
    max_side = 16383
    default_quality = 90

    def open(self, conversion: Conversion) -> Reader:
        from PIL.WebPImagePlugin import WebPImageFile

        return PillowReader(self, conversion, WebPImageFile)

    def write_still(self, file: IO[bytes], frame: Frame, conversion: Conversion) -> None:
        frame = frame.in_color()
        options = self.lossy_options(frame, conversion)
        frame.to_image().save(file, "WEBP", lossless=options["quality"] == 100, **options)

    def write_animation(
        self, file: IO[bytes], frames: Iterator[Frame], plays: int, conversion: Conversion
    ) -> None:
        file.write(b"RIFF\0\0\0\0WEBP")
        for index, (frame, milliseconds) in enumerate(with_delays(frames, 1000)):
            last_pixel = frame.size[0] - 1, frame.size[1] - 1
            if index == 0:
                profile = frame.color.profile
                flags = _ANIMATED | _WITH_ALPHA * frame.has_alpha | _WITH_PROFILE * bool(profile)
                file.write(_chunk(b"VP8X", struct.pack("<I", flags) + _triples(*last_pixel)))
                file.write(_chunk(b"ICCP", profile) if profile else b"")
                file.write(_chunk(b"ANIM", struct.pack("<IH", 0, min(plays, 65535))))
            self.write_still(still := io.BytesIO(), frame, conversion)
            head = _triples(0, 0, *last_pixel, milliseconds) + _NO_BLENDING
            file.write(_chunk(b"ANMF", head + b"".join(_pixel_chunks(still.getvalue()))))
        size = file.tell() - 8
        file.seek(4)
        file.write(struct.pack("<I", size))


def _chunk(name: bytes, data: bytes) -> bytes:
    return name + struct.pack("<I", len(data)) + data + bytes(len(data) % 2)


def _triples(*values: int) -> bytes:
    return b"".join(min(value, 0xFFFFFF).to_bytes(3, "little") for value in values)


def _pixel_chunks(still: bytes) -> Iterator[bytes]:
    at = 12
    while at < len(still):
        name, length = struct.unpack_from("<4sI", still, at)
        if name in (b"ALPH", b"VP8 ", b"VP8L"):
            yield _chunk(name, still[at + 8 : at + 8 + length])
        at += 8 + length + length % 2
