"""JPEG."""

import io
import random
from collections.abc import Iterator
from dataclasses import replace
from typing import IO

from PIL import Image
from PIL.JpegImagePlugin import JpegImageFile

from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat
from pycartoon.formats.common.image_reader import ImageReader, Stored
from pycartoon.formats.common.jpeg_markers import structure_of
from pycartoon.pixels import padded

_FULL_CHROMA_QUALITY = 95
_END_MARKER = b"\xff\xd9"
_LOOK_AHEAD = b"\xff\0" * 8  # as far as libjpeg reads past the last bit it needs
_NOISE = random.Random(0).randbytes(256).replace(b"\xff", b"\0")
_ADOBE_YCBCR = 1


class Jpeg(ImageFormat):
    name = "jpeg"
    suffixes = (".jpg", ".jpeg", ".jpe", ".jfif", ".mpo")
    signature = rb"\xff\xd8\xff"
    holds_profile = True
    max_side = 65500
    default_quality = 92

    def suffix_for(self, own: str) -> str:
        """An .mpo promises several pictures, and the cartoon is one."""
        return super().suffix_for("" if own.lower() == ".mpo" else own)

    def open(self, conversion: Conversion) -> Reader:
        return _JpegReader(self, conversion)

    def write_still(self, file: IO[bytes], frame: Frame, conversion: Conversion) -> None:
        options = self.lossy_options(frame, conversion)
        if options["quality"] >= _FULL_CHROMA_QUALITY:
            options["subsampling"] = "4:4:4"
        if frame.is_grey:
            image = frame.to_image()
        else:
            image = padded.as_image(padded.from_rgb(frame.pixels, conversion.settings.cores))
        image.save(file, "JPEG", **options)


class _InPlaceJpeg(padded.DecodedInPlace, JpegImageFile):
    pass


class _JpegReader(ImageReader):
    """At an end marker libjpeg fills whatever is missing with grey, and Pillow does not tell."""

    def read_header(self) -> None:
        data = self.file.read()
        self._structure = structure = structure_of(data)
        self._data = data[: structure.end]
        if not structure.scans or not (structure.is_complete or structure.has_end_marker):
            raise EOFError("it ends early")
        if not structure.is_complete and not structure.is_progressive:
            raise EOFError("some of its channels are missing")
        if not structure.is_complete:
            self.conversion.observer.notice("it lacks its last scans, so it may be damaged")

    def pictures(self) -> Iterator[Stored]:
        structure = self._structure
        if structure.is_arithmetic:  # its coder may leave bytes out at the end
            if not structure.has_end_marker:
                self.conversion.observer.notice("it has no end marker, so it may be cut short")
            yield self._decoded(_END_MARKER)
        elif structure.scans == 1 and not (structure.is_progressive or structure.is_lossless):
            yield self._decoded(_LOOK_AHEAD)  # with no end marker, it asks for what is missing
        else:  # these are shown only at an end marker, but noise before it shows if it is read
            stored, noisy = self._decoded(_END_MARKER), self._decoded(_NOISE + _END_MARKER)
            if stored.pixels != noisy.pixels:
                raise EOFError("part of its pixels is missing")
            del noisy
            yield stored

    def _decoded(self, ending: bytes) -> Stored:
        plugin = JpegImageFile if self._structure.is_lossless else _InPlaceJpeg
        image = plugin(io.BytesIO(self._data + ending))
        if self._structure.is_arithmetic:  # its decoder cannot wait for more
            image.decodermaxblock = len(self._data + ending)
        if not self._structure.is_lossless:
            return self.load_reduced(image)
        if not _is_ycbcr(image):
            return Stored.of_image(self.load(image))
        # libjpeg converts no colours in this mode, so they are taken as they are stored.
        image.tile = [image.tile[0]._replace(args=("RGB", "RGB"))]
        stored, channels = Stored.of_image(self.load(image)), image.split()
        if image.info.get("comment", b"").startswith(b"CS=ITU601"):  # FFmpeg's limited range
            luma = channels[0].point(lambda v: round((v - 16) * 255 / 219))
            chroma = (c.point(lambda v: round((v - 128) * 255 / 224) + 128) for c in channels[1:])
            channels = (luma, *chroma)
        return replace(stored, pixels=Image.merge("YCbCr", channels).convert("RGB"))


def _is_ycbcr(image: JpegImageFile) -> bool:
    """Of a lossless JPEG, which is RGB unless something shows that it is not."""
    is_sampled = any(across * down > 1 for _, across, down, _ in image.layer)
    is_marked = "jfif" in image.info or image.info.get("adobe_transform") == _ADOBE_YCBCR
    return image.mode == "RGB" and (is_marked or is_sampled)
