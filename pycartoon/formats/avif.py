"""AVIF. Its animations are read, but not written."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import IO, Any

from pycartoon.formats.common import boxes
from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat
from pycartoon.formats.common.image_reader import PillowReader, Stored
from pycartoon.formats.common.metadata import Metadata
from pycartoon.pixels import pillow
from pycartoon.pixels.code_points import UNUSUAL_MATRICES, CodePoints

_MATRICES_OF_LIBAVIF = (8, 12, 16, 17)


class Avif(ImageFormat):
    name = "avif"
    suffixes = (".avif",)
    signature = rb"....ftyp(....){0,8}avi[fs]"
    holds_alpha = holds_profile = True
    max_side = 32768
    default_quality = 80

    def open(self, conversion: Conversion) -> Reader:
        from PIL.AvifImagePlugin import AvifImageFile

        return _AvifReader(self, conversion, AvifImageFile)

    def write_still(self, file: IO[bytes], frame: Frame, conversion: Conversion) -> None:
        frame = frame.in_color()
        options = self.lossy_options(frame, conversion)
        frame.to_image().save(file, "AVIF", advanced={"alpha:lossless": "1"}, **options)


class _AvifReader(PillowReader):
    """Pillow passes on neither the nclx colours nor the clean aperture."""

    def read_header(self) -> None:
        super().read_header()
        properties = _main_properties(self.file)
        self._clap = dict(properties).get(b"clap", b"")
        self._code_points, self._metadata = None, _stored_metadata(self.image)
        for name, data in properties:
            if name == b"colr" and data.startswith(b"nclx"):
                primaries, transfer, matrix = struct.unpack_from(">3H", data, 4)
                self._code_points = CodePoints(primaries, transfer)
                if matrix in UNUSUAL_MATRICES and matrix not in _MATRICES_OF_LIBAVIF:
                    raise NotImplementedError(f"its colours are {UNUSUAL_MATRICES[matrix]}")

    def pictures(self) -> Iterator[Stored]:
        for stored in super().pictures():
            stored = replace(stored, colors=replace(stored.colors, code_points=self._code_points))
            stored = replace(stored, metadata=self._metadata or stored.metadata)
            if self._clap:
                crop = boxes.clean_aperture(self._clap, *self.image.size)
                stored = replace(stored, pixels=crop.of(pillow.to_array(self.image)))
            yield stored


def _stored_metadata(image: Any) -> Metadata | None:
    """To add a turn, Pillow writes the EXIF anew, with question marks for all that is not ASCII."""
    with suppress(AttributeError, IndexError):  # this is no public part of it
        if isinstance(exif := image._decoder.get_info()[4], bytes):
            return Metadata.read(pillow.parse_exif(exif))
    return None


def _main_properties(file: IO[bytes]) -> list[tuple[bytes, bytes]]:
    """Those of the primary item, or else of the sequence."""
    meta = boxes.first(file, b"meta")[4:]
    primary = int.from_bytes(boxes.first(meta, b"pitm")[4:])
    listed = boxes.children(boxes.first(meta, b"iprp", b"ipco"))
    for table in boxes.contents(meta, b"iprp", b"ipma"):
        item_size, index_size, at = 4 if table[0] else 2, 1 + table[3] % 2, 8
        while at < len(table):
            item, count = int.from_bytes(table[at : at + item_size]), table[at + item_size]
            start, at = at + item_size + 1, at + item_size + 1 + count * index_size
            if item == primary:
                entries = (table[i : i + index_size] for i in range(start, at, index_size))
                # The top bit says whether a property is essential, and 0 stands for none.
                indices = (int.from_bytes(entry) % 2 ** (8 * index_size - 1) for entry in entries)
                return [listed[index - 1] for index in indices if index]
    return boxes.picture_properties(boxes.first(file, b"moov", b"trak"))
