"""The photos that the page works on: read once, and only the latest few kept."""

import io
from collections import OrderedDict
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from PIL import Image

from pycartoon._arrays import Bytes
from pycartoon._errors import InputError
from pycartoon.convert.drawing import open_reader
from pycartoon.formats import registry as formats
from pycartoon.formats.common.format import Conversion
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.observer import Observer
from pycartoon.formats.common.source import Source, opened
from pycartoon.formats.png import Png
from pycartoon.formats.settings import Settings
from pycartoon.pipeline.style import Style
from pycartoon.pixels.unpacking import unpack

DEMO_PHOTO = Path(__file__).parent.parent / "data" / "demo.jpg"
MOST_KEPT_UPLOADS = 3


@dataclass(frozen=True, eq=False)
class Photo:
    source: Source  # a still, in memory
    frame: Frame
    rgb: Bytes  # as a style is handed it
    is_excerpt: bool  # the first picture of a file that has more
    notices: tuple[str, ...]
    _converted: list["Photo"] = field(default_factory=list, init=False)

    @cached_property
    def alpha(self) -> Image.Image | None:
        return Image.fromarray(self.frame.pixels[..., -1]) if self.frame.has_alpha else None

    def ready_for(self, style: Style, threads: int) -> "Photo":
        """As `Frame.ready_for`, but converted only once. One pixel tells whether it has to be."""
        pixel = replace(self.frame, pixels=self.frame.pixels[:1, :1])
        if pixel.ready_for(style) is pixel:
            return self
        if not self._converted:
            frame = self.frame.ready_for(style)
            rgb, _ = unpack(frame.pixels, "rgb", threads)
            self._converted.append(replace(self, frame=frame, rgb=rgb))
        return self._converted[0]

    def as_map(self) -> Bytes:
        return np.asarray(self.frame.to_image().convert("L"))


def load_photo(path: Path, settings: Settings) -> Photo:
    with opened(path) as source:
        return read_photo(source, settings)


def read_photo(source: Source, settings: Settings) -> Photo:
    png, observer = Png(), Observer()
    conversion = Conversion(source, source.path, png, settings, observer)
    with open_reader(formats.by_content(source), conversion) as reader:
        is_excerpt = reader.is_moving or reader.count != 1
        frame = next(reader.frames(), None)
    if frame is None:
        raise InputError(f"{source}: no frame is in the span asked for: lower --start")
    if is_excerpt:
        observer.notice("only its first picture is shown and downloaded; the command draws all")
        png.write_still(still := io.BytesIO(), frame, conversion)
    data = still.getvalue() if is_excerpt else source.read()
    frame = frame.in_eight_bits()
    rgb, _ = unpack(frame.pixels, "rgb", settings.cores)
    return Photo(Source(source.path, data), frame, rgb, is_excerpt, tuple(observer.notices))


class ForgottenError(Exception):
    """The page answers this by sending the file again."""

    def __init__(self, key: str) -> None:
        super().__init__("the server no longer holds this picture: open it again")
        self.key = key


class Shelf:
    """Photos by key. Those of the command line stay; uploads make room for newer ones."""

    def __init__(self, permanent: dict[str, Photo]) -> None:
        self._permanent = permanent
        self._uploads: OrderedDict[str, Photo] = OrderedDict()

    def add(self, key: str, photo: Photo) -> None:
        self._uploads[key] = photo
        while len(self._uploads) > MOST_KEPT_UPLOADS:
            self._uploads.popitem(last=False)

    def __getitem__(self, key: object) -> Photo:
        if not isinstance(key, str):
            raise TypeError(f"a picture is named by the key of its upload, not by {key!r}")
        if key in self._permanent:
            return self._permanent[key]
        if key not in self._uploads:
            raise ForgottenError(key)
        self._uploads.move_to_end(key)
        return self._uploads[key]
