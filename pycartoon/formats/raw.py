"""The raw files of cameras, which are developed by rawpy. Their previews are never used."""

import itertools
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import IO, Any

from PIL.ExifTags import Base

from pycartoon._errors import import_extra
from pycartoon.formats.common import tiff_directories
from pycartoon.formats.common.format import Conversion, Format, Reader
from pycartoon.formats.common.image_reader import ImageReader, Stored
from pycartoon.formats.common.metadata import Metadata
from pycartoon.formats.common.source import Source
from pycartoon.pixels.pillow import EXIF_ERRORS

_SENSOR_DATA = (32803, 34892)  # as photometric interpretations: a mosaic, and linear raw
_DIRECTORIES_SEARCHED = 4
_SRGB_CURVE = (2.4, 12.92)


class Raw(Format):
    name = "camera raw"
    suffixes = (
        ".dng", ".3fr", ".arw", ".cr2", ".cr3", ".crw", ".dcr", ".erf", ".fff", ".iiq", ".kdc",
        ".mef", ".mos", ".mrw", ".nef", ".nrw", ".orf", ".pef", ".raf", ".rw2", ".rwl", ".sr2",
        ".srf", ".srw", ".x3f",
    )  # fmt: skip
    # Those that differ from a TIFF at once.
    signature = (
        rb"II\*\0(\x10\0\0\0CR\x02\0|....IIII.waR)|....ftypcrx |II\x1a\0\0\0HEAPCCDR"
        rb"|IIR[OS]\x08\0|MMOR\0|IIU\0|FUJIFILMCCD-RAW|\0MRM|FOVb"
    )
    written_as = "jpeg"
    extra = "raw"
    is_found_in_folders = False  # most lie beside the camera's own JPEG

    def recognizes(self, start: bytes, source: Source) -> bool:
        if super().recognizes(start, source):
            return True
        if not re.match(tiff_directories.SIGNATURE, start):
            return False
        with source.open() as file:
            return source.path.suffix.lower() in self.suffixes or _has_sensor_data(file)

    def open(self, conversion: Conversion) -> Reader:
        return _RawReader(self, conversion)


class _RawReader(ImageReader):
    def read_header(self) -> None:
        self._metadata = Metadata()
        with suppress(*EXIF_ERRORS):  # not every kind is built like a TIFF
            exif = tiff_directories.exif(self.file, next(tiff_directories.chain(self.file)))
            self._metadata = replace(Metadata.read(exif), dpi=None)  # that is the preview's

    def pictures(self) -> Iterator[Stored]:
        rawpy = import_extra("raw", self.kind.name)
        self.file.seek(0)
        try:
            with rawpy.RawPy() as raw:
                raw.open_buffer(self.file)
                developed = self._developed(raw)
        except rawpy.LibRawFileUnsupportedError as error:
            raise NotImplementedError("LibRaw does not know its camera or layout") from error
        yield developed

    def _developed(self, raw: Any) -> Stored:
        self.check_size(raw.sizes.width, raw.sizes.height)
        pixels = raw.postprocess(use_camera_wb=True, gamma=_SRGB_CURVE)
        return Stored(pixels[..., 0] if pixels.shape[2] == 1 else pixels, metadata=self._metadata)


def _has_sensor_data(file: IO[bytes]) -> bool:
    with suppress(*EXIF_ERRORS):  # the TIFF reader will say what is wrong
        for top in itertools.islice(tiff_directories.chain(file), _DIRECTORIES_SEARCHED):
            family = itertools.chain([top], tiff_directories.below(file, top))
            if Base.DNGVersion in top or any(
                directory.get(Base.PhotometricInterpretation) in _SENSOR_DATA
                for directory in itertools.islice(family, _DIRECTORIES_SEARCHED)
            ):
                return True
    return False
