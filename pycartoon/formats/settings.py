"""What to do to a file."""

from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any, ClassVar

from pycartoon import _checks, _native
from pycartoon._errors import InputError
from pycartoon._native import MAX_SIDE
from pycartoon.formats import registry as formats
from pycartoon.formats.common.source import Source
from pycartoon.pipeline.registry import resolve_style
from pycartoon.pipeline.style import Style

MAX_PIXELS = 300_000_000
_MOST_SECONDS = 1e6


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The arguments of `cartoonize_file`, checked once however many files they serve."""

    style: Style
    overwrite: bool = False
    format: str | None = None
    quality: int | None = None
    max_size: int | None = None
    max_pixels: int = MAX_PIXELS
    codec: str | None = None
    crf: int | None = None
    start: float = 0.0
    duration: float | None = None
    threads: int | None = None
    suggests_scale: ClassVar[bool] = False

    @classmethod
    def from_keywords(cls, style: str | Style, keywords: dict[str, Any]) -> "Settings":
        """Those that are not its own are the style's options."""
        own = {f.name: keywords[f.name] for f in fields(cls) if f.name in keywords}
        options = {name: value for name, value in keywords.items() if name not in own}
        return cls(style=resolve_style(style, options), **own)

    def __post_init__(self) -> None:
        _checks.flag("overwrite", self.overwrite)
        _checks.integer("max_pixels", self.max_pixels, 1, MAX_SIDE**2)
        _checks.number("start", self.start, 0, _MOST_SECONDS)
        _checks.thread_count(self.threads)
        if self.format is not None:
            formats.by_name(self.format)
        if self.quality is not None:
            _checks.integer("quality", self.quality, 1, 100)
        if self.max_size is not None:
            _checks.integer("max_size", self.max_size, 1, MAX_SIDE)
        if self.crf is not None:
            _checks.integer("crf", self.crf, 0, 63)
        if self.duration is not None:
            _checks.number("duration", self.duration, 0.001, _MOST_SECONDS)
        if not isinstance(self.codec, str | None):
            raise TypeError(f"codec must be a name such as 'h264', not {self.codec!r}")

    @property
    def cores(self) -> int:
        return self.threads or _native.default_threads()

    @property
    def exact_start(self) -> Fraction:
        return _as_written(self.start)

    @property
    def exact_duration(self) -> Fraction | None:
        return None if self.duration is None else _as_written(self.duration)

    def check_pixels(self, source: Source, width: int, height: int) -> None:
        if width * height > self.max_pixels:
            raise InputError(
                f"{source}: {width}×{height} is over the limit of {self.max_pixels:,} pixels: "
                "raise it with --max-pixels (max_pixels=)"
            )
        if max(width, height) > MAX_SIDE:
            raise InputError(f"{source}: {width}×{height} has a side over {MAX_SIDE:,}: crop it")

    def fitted(self, width: int, height: int) -> tuple[int, int]:
        """The size once `max_size` is applied. Nothing is enlarged."""
        if self.max_size is None or max(width, height) <= self.max_size:
            return width, height
        factor = self.max_size / max(width, height)
        return max(1, round(width * factor)), max(1, round(height * factor))


class UnscaledSettings(Settings):
    """The command's, for a style whose --scale was left out. The library gives no such advice."""

    suggests_scale = True


def _as_written(seconds: float) -> Fraction:
    """The float nearest to 0.92 is a little more, and would miss a frame at 0.92."""
    return Fraction(str(float(seconds)))
