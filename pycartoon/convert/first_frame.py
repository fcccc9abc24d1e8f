"""One picture from a file of any kind."""

from dataclasses import replace
from pathlib import Path

from pycartoon.convert.drawing import open_reader
from pycartoon.formats import registry as formats
from pycartoon.formats.common.format import Conversion
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.observer import Observer
from pycartoon.formats.common.source import opened
from pycartoon.formats.png import Png
from pycartoon.formats.settings import Settings


def first_frame(source: Path, settings: Settings, observer: Observer) -> Frame:
    """In eight bits."""
    with opened(source) as held:
        quietly = Conversion(held, source, Png(), settings, Observer())
        with open_reader(formats.by_content(held), quietly) as reader:
            if reader.count != 1:
                observer.notice("only its first picture is used")
            for frame in reader.frames():
                return frame.in_eight_bits()
    raise ValueError(f"{source}: no frame is in the span asked for: lower --start")


def side_picture(path: Path, settings: Settings) -> Frame:
    """One that an option names. The span that the settings ask for is the input's, not its."""
    return first_frame(path, replace(settings, start=0, duration=None), Observer())
