"""The options whose flags take a file, or a list of colours, where Python takes the thing."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from pycartoon._errors import InputError
from pycartoon.cli.parser import UsageError, flag_for
from pycartoon.convert import palettes
from pycartoon.convert.first_frame import side_picture
from pycartoon.formats.settings import Settings
from pycartoon.pipeline.style import Option

KINDS = ("map", "palette")


def load_option(name: str, option: Option, text: str, settings: Settings) -> object:
    if option.kind == "map":
        return np.asarray(side_picture(Path(text), settings).to_image().convert("L"))
    limits = f"{option.low:g} to {option.high:g} different colours"
    if palettes.is_list(text):
        try:
            colors = palettes.parse_list(text)
        except ValueError as error:
            raise UsageError(f"{flag_for(name)} takes colours or a file: {error}") from None
        if not option.low <= len(colors) <= option.high:
            raise UsageError(f"{flag_for(name)} takes {limits}, not {len(colors)}")
        return colors
    # Reducing swatches would blend them.
    colors = palettes.read_palette(Path(text), replace(settings, max_size=None))
    if not option.low <= len(colors) <= option.high:
        raise InputError(f"{text}: a palette needs {limits}, but this has {len(colors)}")
    return colors
