"""Pictures for looking into the styles: all of them side by side, and one's stages."""

import math
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from pycartoon._arrays import Array, Bytes
from pycartoon.convert import atomic, names
from pycartoon.convert.job import open_reader
from pycartoon.draw import cartoonize, stages
from pycartoon.formats import registry as formats
from pycartoon.formats.image_writer import write_pages
from pycartoon.formats.picture import Frame
from pycartoon.formats.registry import FORMATS, Format
from pycartoon.formats.settings import Observer, Settings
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
    if kind.is_video:
        raise ValueError(f"{destination}: a comparison is a still: save it as an image")
    atomic.check_destination(destination, source, settings.overwrite)
    settings = replace(settings, max_size=settings.max_size or _PANEL_SIDE)
    frame = _first_frame(source, settings, observer).in_eight_bits().in_color()
    styles = {name: style() for name, style in STYLES.items()}
    styles[style_name(settings.style)] = settings.style
    panels = {"original": frame.pixels}
    panels |= {n: cartoonize(frame.pixels, s, threads=settings.threads) for n, s in styles.items()}
    panels = {
        name: replace(frame, pixels=pixels).fit_for(FORMATS["bmp"], Observer()).pixels
        for name, pixels in panels.items()
    }
    _write(destination, Frame(labelled_sheet(panels, 3)), kind, settings, observer)


def write_stages(source: Path, folder: Path, settings: Settings, observer: Observer) -> list[Path]:
    kind = formats.by_name(settings.format or "png")
    if kind.is_video:
        raise ValueError(f"{folder}: stages are stills: choose an image --format")
    frame = _first_frame(source, settings, observer).fit_for(FORMATS["gif"], observer)
    made = stages(frame.pixels, settings.style, threads=settings.threads)
    paths = [folder / (name + kind.suffixes[0]) for name in made]
    for path in paths:
        atomic.check_destination(path, source, settings.overwrite)
    for path, (name, picture) in zip(paths, made.items(), strict=True):
        _write(path, Frame(_visible(name, picture)), kind, settings, observer)
    return paths


def read_map(path: Path, settings: Settings) -> Bytes:
    """An image file as the grey map that an option takes."""
    frame = _first_frame(path, replace(settings, start=0, duration=None), Observer())
    return np.asarray(frame.in_eight_bits().to_image().convert("L"))


def _first_frame(source: Path, settings: Settings, observer: Observer) -> Frame:
    kind = formats.by_content(source)
    with closing(open_reader(source, kind, settings, Observer(), FORMATS["png"])) as reader:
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


def _write(path: Path, frame: Frame, kind: Format, settings: Settings, observer: Observer) -> None:
    with atomic.writing(path, settings.overwrite) as partial:
        write_pages(partial, [frame], kind, settings.quality, observer)
