"""SVG: curves, for the styles that have only a few flat colours."""

import html
from collections.abc import Iterator
from dataclasses import replace
from typing import IO

import numpy as np
from PIL.ExifTags import Base

from pycartoon import _checks
from pycartoon._arrays import Array, Bytes, Mask
from pycartoon.formats.common.format import Conversion, Format, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.common.metadata import Metadata
from pycartoon.formats.vector import opacity
from pycartoon.formats.vector.layers import layers_of
from pycartoon.pipeline.drawn import Plates, TraceableStyle
from pycartoon.pipeline.registry import STYLES, style_name
from pycartoon.pipeline.style import Context
from pycartoon.pixels.unpacking import alpha_of, unpack

_UNITS = 4  # to a pixel of the plates, so that every coordinate is a short integer
_TRACEABLE = [name for name, style in STYLES.items() if issubclass(style, TraceableStyle)]
_CREDITS = {Base.Artist: "creator", Base.Copyright: "rights"}


class Svg(Format):
    name = "svg"
    suffixes = (".svg",)
    holds_alpha = True
    encoder_settings = ()
    draws_itself = True
    scope = f"still pictures in the styles {' and '.join(_TRACEABLE)}"

    def check(self, conversion: Conversion) -> None:
        self._style(conversion)

    def write(
        self, file: IO[bytes], frames: Iterator[Frame], reader: Reader, conversion: Conversion
    ) -> None:
        (frame,) = frames
        threads = _checks.thread_count(conversion.settings.threads)
        rgb, _ = unpack(frame.pixels, "rgb", threads)
        context = Context(threads, alpha=alpha_of(frame.pixels))
        labels, colors = self._style(conversion)._plates(rgb, context)
        lines = _document(frame, Plates(labels, _in_srgb(colors, frame)), threads)
        file.writelines(f"{line}\n".encode() for line in lines)

    def _style(self, conversion: Conversion) -> TraceableStyle:
        if not isinstance(style := conversion.settings.style, TraceableStyle):
            raise ValueError(
                f"{conversion.destination}: svg is for {self.scope}, not {style_name(style)}: "
                "choose one of them, or another format"
            )
        return style


def _in_srgb(colors: Bytes, frame: Frame) -> Bytes:
    """They were chosen in the photo's own space, as those of any other format are."""
    row = np.ascontiguousarray(colors[None, :, 1] if frame.is_grey else colors[None])
    converted: Bytes = replace(frame, pixels=row).in_color().in_srgb().pixels[0]
    return converted


def _document(frame: Frame, plates: Plates, threads: int) -> Iterator[str]:
    shape, (width, height) = plates.labels.shape, frame.size
    area = f'width="{width}" height="{height}"'
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield f'<svg xmlns="http://www.w3.org/2000/svg" {area} viewBox="0 0 {width} {height}">'
    yield from _credits(frame.metadata)
    pixel = (max(frame.size) / max(shape),) * 2  # square, though the plates' sides are rounded
    alpha = alpha_of(frame.pixels)
    if alpha is None or opacity.is_cut_out(alpha, threads):
        # Cut from the shapes themselves, since cutting machines follow no masks.
        visible = None if alpha is None else opacity.silhouette(alpha, shape, threads)
        yield from _groups(_paths(plates, visible, pixel, threads))
    else:
        steps = opacity.opacity_plates(alpha, shape, threads)
        yield f'<mask id="opacity" maskUnits="userSpaceOnUse" x="0" y="0" {area}>'
        rows, columns = steps.labels.shape
        yield from _paths(steps, None, (width / columns, height / rows), threads).values()
        yield '</mask>\n<g mask="url(#opacity)">'
        yield from _groups(_paths(plates, None, pixel, threads))
        yield "</g>"
    yield "</svg>"


def _groups(paths: dict[str, str]) -> Iterator[str]:
    return (f'<g id="color-{color[1:]}">{path}</g>' for color, path in paths.items())


def _paths(
    plates: Plates, visible: Mask | None, pixel: tuple[float, ...], threads: int
) -> dict[str, str]:
    """An element for each colour, from the lowest layer up. `pixel` is the size of the plates'."""
    scale = f"scale({pixel[0] / _UNITS:.8g} {pixel[1] / _UNITS:.8g})"
    return {
        color: f'<path fill="{color}" transform="{scale}" d="{_path_data(loops)}"/>'
        for color, loops in layers_of(plates, visible, threads)
    }


def _path_data(loops: list[Array]) -> str:
    parts = []
    for curves in loops:
        rounded = np.rint(curves * _UNITS)  # before the differences, so that errors cannot add up
        moves = (rounded[:, 1:] - rounded[:, :1]).view(float).astype(int)
        start, numbers = rounded[0, 0], " ".join(map(str, moves.ravel().tolist()))
        parts.append(f"M{int(start.real)} {int(start.imag)}c{numbers}z")
    return "".join(parts).replace(" -", "-")


def _credits(metadata: Metadata) -> Iterator[str]:
    kept = {name: metadata.texts[tag] for tag, name in _CREDITS.items() if tag in metadata.texts}
    if kept:
        yield '<metadata xmlns:dc="http://purl.org/dc/elements/1.1/">'
        yield from (f"<dc:{name}>{_as_text(text)}</dc:{name}>" for name, text in kept.items())
        yield "</metadata>"


def _as_text(stored: bytes) -> str:
    """EXIF does not say how its text is encoded, and XML allows no control characters."""
    try:
        text = stored.decode()
    except UnicodeDecodeError:
        text = stored.decode("cp1252", "replace")
    return html.escape("".join(c if c.isprintable() else " " for c in text).strip())
