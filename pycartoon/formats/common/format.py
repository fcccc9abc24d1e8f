"""What the rest of the program may ask of a format."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING

from pycartoon._errors import import_extra
from pycartoon.formats.common.observer import Observer
from pycartoon.formats.common.source import Source

if TYPE_CHECKING:
    from pycartoon.formats.common.frame import Frame
    from pycartoon.formats.settings import Settings

FOREVER = 0  # as a count of plays


@dataclass(frozen=True)
class Conversion:
    """One input on its way to one output."""

    source: Source
    destination: Path  # for messages: a writer is handed an open file
    target: "Format"
    settings: "Settings"
    observer: Observer


class Reader(ABC):
    """An open input. Its pictures are pages, unless it `is_moving`."""

    count: int | None = 1  # of a video, an estimate
    is_moving = False
    plays = FOREVER

    @abstractmethod
    def frames(self) -> Iterator["Frame"]:
        """Upright, `in_drawable_color`, and within the settings' size and span.

        Moving frames are 8-bit RGB or RGBA, and all of one shape.
        """

    @abstractmethod
    def close(self) -> None: ...


class Format:
    """One with a `signature` defines `open`. One with no `written_as` defines `write`."""

    name: str
    suffixes: tuple[str, ...]  # the first is the one we choose
    signature: bytes | None = None  # a pattern for the start of the file
    written_as: str | None = None  # for one that is only read: the format its cartoon takes
    extra: str | None = None  # the optional dependency it needs
    is_found_in_folders = True
    is_known_by_suffix = True  # so that in a folder, a file with it is tried whatever it holds

    holds_stills = True
    holds_pages = False
    holds_motion = False
    holds_sound = False
    holds_alpha = False
    holds_profile = False
    holds_video_tags = False  # H.273's numbers for a colour space
    holds_deep_grey = False
    max_side = 2**31

    encoder_settings: tuple[str, ...] = ("quality",)
    # A vector format is handed the frames undrawn, and finds the style in the settings.
    draws_itself = False
    scope: str | None = None  # of one that only some styles can fill: what it is for, in words

    def recognizes(self, start: bytes, source: Source) -> bool:
        return bool(self.signature and re.match(self.signature, start, re.DOTALL))

    def probe(self, source: Source) -> bool | None:
        """A slower look, for a file that no format recognizes. None if it cannot tell."""
        return None

    def suffix_for(self, own: str) -> str:
        """The suffix for the cartoon of a file whose own suffix is `own`."""
        return own if own.lower() in self.suffixes else self.suffixes[0]

    def require_extra(self, source: Source) -> None:
        if self.extra:
            import_extra(self.extra, f"{source}: {self.name}")

    def open(self, conversion: Conversion) -> Reader:
        raise NotImplementedError

    def check(self, conversion: Conversion) -> None:
        """Refuses, before anything is read, what `write` could not do."""
        self.require_extra(conversion.source)

    def write(
        self, file: IO[bytes], frames: Iterator["Frame"], reader: Reader, conversion: Conversion
    ) -> None:
        """`file` is empty, and can be read and sought. `frames` came from `reader`."""
        raise NotImplementedError
