"""Reading stills, pages and animations with Pillow."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from typing import IO, Any

import numpy as np
from PIL import Image

from pycartoon._arrays import Array
from pycartoon.formats.common import metadata
from pycartoon.formats.common.format import FOREVER, Conversion, Format, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.pixels import pillow

_pillow_limit_lock = threading.Lock()


class PillowReader(Reader):
    """Not by Image.open: that guesses the format again, applies Pillow's own pixel limit, and
    takes the depth map or preview in a phone's JPEG for a second frame."""

    count: int

    def __init__(
        self, kind: Format, conversion: Conversion, plugin: Callable[[IO[bytes]], Image.Image]
    ) -> None:
        self._source, self._kind, self._settings = conversion.source, kind, conversion.settings
        with ExitStack() as cleanup:
            self._file = cleanup.enter_context(conversion.source.open())
            with self._decoding():
                self.image: Any = plugin(self._file)
                self._first = int(self.image.info.get("default_image", False))  # a poster
                self.count = getattr(self.image, "n_frames", 1) - self._first
            cleanup.pop_all()
        self.is_moving = self.count > 1 and not kind.holds_pages
        self.plays = self.image.info.get("loop", FOREVER)

    def corrected(self, pixels: Array) -> Array:
        return pixels

    def close(self) -> None:
        self._file.close()

    def frames(self) -> Iterator[Frame]:
        """An animation's frames are all RGB, or all RGBA."""
        start = Fraction(str(float(self._settings.start))) if self.is_moving else 0
        wanted = self._settings.duration if self.is_moving else None
        time = Fraction(0)
        for index in range(self.count):
            self._load(index)
            duration = Fraction(self.image.info.get("duration") or 0).limit_denominator(999) / 1000
            if time >= start:
                yield self._frame(time - start, duration)
            time += duration
            if wanted is not None and float(time - start) >= wanted:
                return

    def _load(self, index: int) -> None:
        image = self.image
        self._settings.check_pixels(self._source, *image.size)
        if self.count > 1 or self._first:
            with self._decoding(index), _pillow_allowing(image.size):
                image.seek(index + self._first)
            self._settings.check_pixels(self._source, *image.size)
        self._full_size = image.size
        with self._decoding(index), _pillow_allowing(image.size):
            if self._settings.max_size:  # JPEG decodes faster at a fraction of its size
                image.draft(None, tuple(2 * side for side in self._settings.fitted(*image.size)))
            image.load()

    def _frame(self, time: Fraction, duration: Fraction) -> Frame:
        stored = self.image
        shown, info = metadata.upright(stored)
        turned = (shown.width > shown.height) != (self._full_size[0] > self._full_size[1])
        size = self._settings.fitted(*self._full_size)[:: -1 if turned else 1]
        try:
            pixels, color = pillow.to_array(shown)
        except ValueError as error:
            raise ValueError(f"{self._source}: {error}") from error
        pixels = self.corrected(pixels)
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
            where = f" at frame {index + 1}" if index else ""
            cause = " ".join(str(error).split())
            raise ValueError(
                f"{self._source}: damaged or truncated {self._kind.name}{where} ({cause}): "
                "copy or export it again"
            ) from error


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


def _reduced(pixels: Array, size: tuple[int, ...]) -> Array:
    if pixels.shape[1::-1] == size:
        return pixels
    # Pillow weights colour by alpha here, so hidden colour stays hidden.
    small = pillow.from_array(pixels, {}).resize((size[0], size[1]), Image.Resampling.LANCZOS)
    return np.asarray(small).clip(0, 1) if small.mode == "F" else np.asarray(small)
