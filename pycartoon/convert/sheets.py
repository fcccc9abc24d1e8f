"""Pictures for looking into the styles: all of them side by side, and one's stages."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from pycartoon._arrays import Array, Bytes
from pycartoon.convert import atomic, names
from pycartoon.convert.drawing import open_reader
from pycartoon.draw import cartoonize, stages
from pycartoon.formats import registry as formats
from pycartoon.formats.common.format import Conversion
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.image_format import ImageFormat
from pycartoon.formats.common.observer import Observer
from pycartoon.formats.common.source import Source
from pycartoon.formats.png import Png
from pycartoon.formats.settings import Settings
from pycartoon.pipeline.registry import STYLES, style_name

_PANEL_SIDE = 800
_LEAST_PANEL_WIDTH = 120  # for its label
_MARGIN, _LABEL = 8, 30
_LIGHTNESS_STAGES = ("lightness", "quantized")


def labelled_sheet(panels: dict[str, Bytes], columns: int) -> Bytes:
    width = max(_LEAST_PANEL_WIDTH, *(p.shape[1] for p in panels.values())) + _MARGIN
    height = max(len(p) for p in panels.values()) + _LABEL
    size = columns * width + _MARGIN, math.ceil(len(panels) / columns) * height + _MARGIN
    sheet = Image.new("RGB", size, "white")
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(18)
    for index, (label, pixels) in enumerate(panels.items()):
        left, top = index % columns * width + _MARGIN, index // columns * height
        draw.text((left, top + 6), label, "black", font)
        sheet.paste(Image.fromarray(pixels), (left, top + _LABEL))
    return np.asarray(sheet)


def write_comparison(
    source: Path, destination: Path, settings: Settings, observer: Observer
) -> None:
    """The chosen style keeps its options; the others have their defaults."""
    kind = names.output_format(destination, settings.format)
    if not isinstance(kind, ImageFormat):
        raise ValueError(f"{destination}: a comparison is a still: save it as an image")
    atomic.check_destination(destination, source, settings.overwrite)
    settings = replace(settings, max_size=settings.max_size or _PANEL_SIDE)
    frame = _first_frame(source, settings, observer).in_eight_bits().in_color()
    styles = {name: style() for name, style in STYLES.items()}
    styles[style_name(settings.style)] = settings.style
    panels = {"original": frame.pixels}
    panels |= {n: cartoonize(frame.pixels, s, threads=settings.threads) for n, s in styles.items()}
    panels = {
        name: replace(frame, pixels=pixels).in_srgb().flattened("", Observer()).pixels
        for name, pixels in panels.items()
    }
    conversion = Conversion(Source(source), destination, kind, settings, observer)
    _write(labelled_sheet(panels, 3), kind, conversion)


def write_stages(source: Path, folder: Path, settings: Settings, observer: Observer) -> list[Path]:
    kind = formats.by_name(settings.format or Png.name)
    if not isinstance(kind, ImageFormat):
        raise ValueError(f"{folder}: stages are stills: choose an image --format")
    frame = _first_frame(source, settings, observer).in_eight_bits().in_srgb()
    made = stages(frame.pixels, settings.style, threads=settings.threads)
    paths = [folder / (name + kind.suffixes[0]) for name in made]
    for path in paths:
        atomic.check_destination(path, source, settings.overwrite)
    for path, (name, picture) in zip(paths, made.items(), strict=True):
        conversion = Conversion(Source(source), path, kind, settings, observer)
        _write(_visible(name, picture), kind, conversion)
    return paths


def read_map(path: Path, settings: Settings) -> Bytes:
    """An image file as the grey map that an option takes."""
    frame = _first_frame(path, replace(settings, start=0, duration=None), Observer())
    return np.asarray(frame.in_eight_bits().to_image().convert("L"))


def _first_frame(source: Path, settings: Settings, observer: Observer) -> Frame:
    quietly = Conversion(Source(source), source, Png(), settings, Observer())
    with open_reader(formats.by_content(quietly.source), quietly) as reader:
        if reader.count != 1:
            observer.notice("only its first picture is used")
        for frame in reader.frames():
            return frame
    raise ValueError(f"{source}: no frame is in the span asked for: lower --start")


def _visible(name: str, stage: Array) -> Bytes:
    if stage.dtype == np.uint8 and name != "radius":
        return stage
    white = 100 if name in _LIGHTNESS_STAGES else max(stage.max(), 1)
    scaled: Bytes = np.rint(np.clip(stage / white, 0, 1) * 255).astype(np.uint8)
    return scaled


def _write(pixels: Bytes, kind: ImageFormat, conversion: Conversion) -> None:
    kind.check(conversion)
    with atomic.writing(conversion.destination, conversion.settings.overwrite) as file:
        kind.write_pages(file, iter([Frame(pixels)]), conversion)
