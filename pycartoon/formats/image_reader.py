"""Reading stills, pages and animations with Pillow."""

import importlib
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from pathlib import Path
from typing import IO, Any

import numpy as np
from PIL import Image
from PIL.ExifTags import Base

from pycartoon._arrays import Array
from pycartoon._errors import import_extra, naming
from pycartoon.formats import metadata
from pycartoon.formats.picture import Frame
from pycartoon.formats.registry import Format
from pycartoon.formats.settings import Observer, Settings
from pycartoon.pixels import pillow

# Not Image.open: that guesses the format again, applies Pillow's own pixel limit, and takes the
# depth map or preview in a phone's JPEG for a second frame.
_PLUGINS = {
    "jpeg": "Jpeg", "png": "Png", "webp": "WebP", "avif": "Avif",
    "tiff": "Tiff", "bmp": "Bmp", "ppm": "Ppm", "gif": "Gif",
}  # fmt: skip
_pillow_limit_lock = threading.Lock()


class ImageReader:
    """`count` pictures, which are pages unless `is_moving`."""

    def __init__(self, path: Path, kind: Format, settings: Settings, observer: Observer) -> None:
        self.path, self._kind, self._settings = path, kind, settings
        plugin = _plugin(path, kind)
        with ExitStack() as cleanup, self._decoding():
            self._file = cleanup.enter_context(path.open("rb"))
            if kind.name == "gif":
                _check_gif_is_whole(self._file)
            self._image: Any = plugin(self._file)
            self._first = int(self._image.info.get("default_image", False))  # an APNG's poster
            self.count: int = getattr(self._image, "n_frames", 1) - self._first
            cleanup.pop_all()
        if kind.name == "heic" and self.count > 1:
            observer.notice(f"only the main picture of its {self.count} is kept")
            self.count = 1
        self.is_moving = self.count > 1 and kind.name != "tiff"
        self.loop: int | None = self._image.info.get("loop", None if kind.name == "gif" else 0)

    def close(self) -> None:
        self._file.close()

    def frames(self) -> Iterator[Frame]:
        """An animation's frames are all RGB, or all RGBA."""
        start = Fraction(str(float(self._settings.start))) if self.is_moving else 0
        wanted = self._settings.duration if self.is_moving else None
        time = Fraction(0)
        for index in range(self.count):
            self._load(index)
            duration = Fraction(self._image.info.get("duration") or 0).limit_denominator(999) / 1000
            if time >= start:
                yield self._frame(time - start, duration)
            time += duration
            if wanted is not None and float(time - start) >= wanted:
                return

    def _load(self, index: int) -> None:
        image = self._image
        self._settings.check_pixels(self.path, *image.size)
        if self.count > 1 or self._first:
            with self._decoding(index), _pillow_allowing(image.size):
                image.seek(index + self._first)
            self._settings.check_pixels(self.path, *image.size)
        self._full_size = image.size
        with self._decoding(index), _pillow_allowing(image.size):
            if self._settings.max_size:  # JPEG decodes faster at a fraction of its size
                image.draft(None, tuple(2 * side for side in self._settings.fitted(*image.size)))
            image.load()

    def _frame(self, time: Fraction, duration: Fraction) -> Frame:
        stored = self._image
        shown, info = metadata.upright(stored)
        turned = (shown.width > shown.height) != (self._full_size[0] > self._full_size[1])
        size = self._settings.fitted(*self._full_size)[:: -1 if turned else 1]
        try:
            pixels, color = pillow.to_array(shown)
        except ValueError as error:
            raise ValueError(f"{self.path}: {error}") from error
        if self._kind.name == "tiff" and pixels.dtype == np.uint16:
            pixels = _tiff_tones(pixels, stored.tag_v2)
        if self.count == 1:
            stored.close()  # frees the decoded copy while the style works
        info["icc_profile"] = color.get("icc_profile")
        frame = Frame(
            _reduced(pixels, size) if self._settings.max_size else pixels, info, time, duration
        )
        return frame.in_eight_bits().in_color() if self.is_moving else frame

    @contextmanager
    def _decoding(self, index: int = 0) -> Iterator[None]:
        try:
            yield
        except MemoryError:
            raise
        except Exception as error:  # Pillow's parsers raise a dozen kinds on bad bytes
            if isinstance(error, PermissionError | FileNotFoundError):
                with naming(self.path, "read"):
                    raise
            where = f" at frame {index + 1}" if index else ""
            cause = " ".join(str(error).split())
            raise ValueError(
                f"{self.path}: damaged or truncated {self._kind.name}{where} ({cause}): "
                "copy or export it again"
            ) from error


def _plugin(path: Path, kind: Format) -> Any:
    if kind.name == "heic":
        return import_extra("heif", f"{path}: HEIC").HeifImageFile
    name = _PLUGINS[kind.name]
    return getattr(importlib.import_module(f"PIL.{name}ImagePlugin"), f"{name}ImageFile")


@contextmanager
def _pillow_allowing(size: tuple[int, int]) -> Iterator[None]:
    """Pillow's limit is one for the whole process, so it is raised only while it is in the way."""
    pixels = size[0] * size[1]
    if _pillow_limit_lock.locked() or pixels > (Image.MAX_IMAGE_PIXELS or pixels):
        with _pillow_limit_lock:
            before = Image.MAX_IMAGE_PIXELS
            Image.MAX_IMAGE_PIXELS = before and max(before, pixels)
            try:
                yield
            finally:
                Image.MAX_IMAGE_PIXELS = before
    else:
        yield


def _check_gif_is_whole(file: IO[bytes]) -> None:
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


def _tiff_tones(grey: Array, tags: Any) -> Array:
    """Pillow hands over deep grey as it is stored: 12-bit, or with 0 for white."""
    if tags.get(Base.BitsPerSample) == (12,):
        grey = grey << 4 | grey >> 8
    return ~grey if tags.get(Base.PhotometricInterpretation) == 0 else grey


def _reduced(pixels: Array, size: tuple[int, ...]) -> Array:
    if pixels.shape[1::-1] == size:
        return pixels
    # Pillow weights colour by alpha here, so hidden colour stays hidden.
    small = pillow.from_array(pixels, {}).resize((size[0], size[1]), Image.Resampling.LANCZOS)
    return np.asarray(small).clip(0, 1) if small.mode == "F" else np.asarray(small)
