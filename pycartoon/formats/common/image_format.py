"""The base of the formats that hold pixels as stills, pages or animations."""

from collections.abc import Iterator
from fractions import Fraction
from typing import IO, Any

from pycartoon.formats.common.format import Conversion, Format, Reader
from pycartoon.formats.common.frame import Frame


class ImageFormat(Format):
    """Its `write_` methods get frames with only what the format says it holds."""

    default_quality = 0  # of a lossy one

    def write(
        self, file: IO[bytes], frames: Iterator[Frame], reader: Reader, conversion: Conversion
    ) -> None:
        fitted = (self._fitted(frame, conversion) for frame in frames)
        if reader.is_moving:
            self.write_animation(file, fitted, reader.plays, conversion)
        else:
            self.write_pages(file, fitted, conversion)

    def write_still(self, file: IO[bytes], frame: Frame, conversion: Conversion) -> None:
        raise NotImplementedError

    def write_pages(self, file: IO[bytes], pages: Iterator[Frame], conversion: Conversion) -> None:
        (page,) = pages
        self.write_still(file, page, conversion)

    def write_animation(
        self, file: IO[bytes], frames: Iterator[Frame], plays: int, conversion: Conversion
    ) -> None:
        """Not through Pillow's writers: they hold every frame, and merge those that are alike."""
        raise NotImplementedError

    def lossy_options(self, frame: Frame, conversion: Conversion) -> dict[str, Any]:
        """For Pillow's `save`."""
        quality = int(conversion.settings.quality or self.default_quality)
        return save_options(frame, quality=quality, exif=frame.metadata.to_exif(with_dpi=True))

    def _fitted(self, frame: Frame, conversion: Conversion) -> Frame:
        frame = frame if self.holds_profile else frame.in_srgb()
        frame = frame if self.holds_deep_grey else frame.in_eight_bits()
        return frame if self.holds_alpha else frame.flattened(self.name, conversion.observer)


def save_options(frame: Frame, **more: Any) -> dict[str, Any]:
    """For Pillow's `save`."""
    exif = frame.metadata.to_exif(with_dpi=False)
    options = {"dpi": frame.metadata.dpi, "icc_profile": frame.color.profile, "exif": exif} | more
    return {key: value for key, value in options.items() if value is not None}


def with_delays(frames: Iterator[Frame], ticks_a_second: int) -> Iterator[tuple[Frame, int]]:
    """Each frame lasts until the next. Rounding the times, not the durations, avoids drift."""

    def ticks(start: Fraction, end: Fraction) -> int:
        return max(round(end * ticks_a_second) - round(start * ticks_a_second), 0)

    held = None
    for frame in frames:
        if held is not None:
            yield held, ticks(held.time, frame.time)
        held = frame
    if held is not None:
        yield held, ticks(held.time, held.time + held.duration)
