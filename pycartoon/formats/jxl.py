"""JPEG XL stills, through pylibjxl."""

import io
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from pycartoon._errors import import_extra
from pycartoon.formats.common import boxes, jxl_header
from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat
from pycartoon.formats.common.image_reader import ImageReader, Stored
from pycartoon.formats.common.metadata import Metadata
from pycartoon.pixels import pillow
from pycartoon.pixels.color_tags import ColorTags
from pycartoon.pixels.transparency import unpremultiplied

_CODESTREAM = b"\xff\x0a"
_EXIF_PREFIX = b"Exif\0\0"


class JpegXl(ImageFormat):
    name = "jxl"
    suffixes = (".jxl",)
    signature = rb"\xff\x0a|\0\0\0\x0cJXL \r\n\x87\n"
    extra = "jxl"
    holds_alpha = holds_profile = True
    default_quality = 90

    def open(self, conversion: Conversion) -> Reader:
        return _JxlReader(self, conversion)

    def write_still(self, file: IO[bytes], frame: Frame, conversion: Conversion) -> None:
        frame = frame.in_color()
        options = self.lossy_options(frame, conversion)
        encoded = _library().encode(
            np.ascontiguousarray(frame.pixels),
            distance=_distance(options["quality"]),
            lossless=options["quality"] == 100 or frame.has_alpha,  # or alpha is not exact
            exif=options.get("exif", b"").removeprefix(_EXIF_PREFIX) or None,
            icc=frame.color.profile,
        )
        file.write(encoded)


class _JxlReader(ImageReader):
    def read_header(self) -> None:
        self._data = self.file.read()
        self._header = jxl_header.read(_codestream_start(self._data))

    def pictures(self) -> Iterator[Stored]:
        stated = _library().probe(self._data)
        self.check_size(stated["width"], stated["height"])
        pixels, more = _library().decode(self._data, metadata=True)
        if self._header.is_premultiplied:
            pixels[..., :-1] = unpremultiplied(pixels[..., :-1], pixels[..., -1])
        colors = self._header.colors or ColorTags(more.get("icc"))
        yield Stored(pixels, colors, Metadata.read(pillow.parse_exif(more.get("exif", b""))))


def _library() -> Any:
    return import_extra("jxl", "JPEG XL")


def _codestream_start(data: bytes) -> bytes:
    if data.startswith(_CODESTREAM):
        return data
    parts = (part[4:] for part in boxes.contents(io.BytesIO(data), b"jxlp"))  # after its number
    return boxes.first(data, b"jxlc") or b"".join(parts)


def _distance(quality: int) -> float:
    """libjxl's measure of loss, where 1 is hard to see. It is about that of JPEG at 90."""
    return 0.1 + (100 - quality) * 0.09
