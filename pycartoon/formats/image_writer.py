"""Writing stills and pages with Pillow."""

import struct
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

import numpy as np
from PIL import Image, PngImagePlugin, TiffImagePlugin

from pycartoon._arrays import Bytes
from pycartoon._errors import import_extra
from pycartoon.formats import metadata
from pycartoon.formats.picture import Frame
from pycartoon.formats.registry import Format
from pycartoon.formats.settings import Observer

GIF_TRANSPARENT = 255
_QUALITY = {"jpeg": 92, "webp": 90, "avif": 80, "heic": 80}
_FULL_CHROMA_QUALITY = 95


def write_pages(
    path: Path, pages: Iterable[Frame], kind: Format, quality: int | None, observer: Observer
) -> None:
    """Only TIFF takes more than one."""
    with path.open("w+b") as file:
        if kind.name != "tiff":
            (page,) = pages
            encode(file, page, kind, quality, observer)
            return
        with TiffImagePlugin.AppendingTiffWriter(file) as book:
            for page in pages:
                encode(book, page, kind, quality, observer)
                book.newFrame()


def encode(
    file: IO[bytes], frame: Frame, kind: Format, quality: int | None, observer: Observer
) -> None:
    if kind.name in ("webp", "avif", "heic"):
        frame = frame.in_color()
    elif kind.name == "png" and frame.pixels.dtype.kind == "f":
        frame = frame.in_eight_bits()
    if kind.name == "gif":
        image = to_palette(frame, observer)
        image.save(file, "GIF")
        return

    info = frame.info
    options: dict[str, Any] = {key: info.get(key) for key in ("dpi", "icc_profile", "exif")}
    if kind.name in _QUALITY:
        options["quality"] = quality = int(quality or _QUALITY[kind.name])
        options["exif"] = metadata.exif_with_dpi(info)
    match kind.name:
        case "jpeg" if options["quality"] >= _FULL_CHROMA_QUALITY:
            options["subsampling"] = "4:4:4"
        case "png":
            options["pnginfo"] = _png_color_chunks(frame)
        case "webp":
            options["lossless"] = quality == 100
        case "avif":
            options["advanced"] = {"alpha:lossless": "1"}
        case "heic" if frame.has_alpha:  # its alpha is exact only if everything is
            options["quality"] = -1
        case "tiff":
            options |= {"compression": "tiff_adobe_deflate", "exif": None}
    options = {key: value for key, value in options.items() if value is not None}
    if kind.name == "heic":
        heif = import_extra("heif", "HEIC")
        image = frame.to_image()
        image.info.update(options)
        heif.from_pillow(image).save(file, quality=options["quality"])
    elif kind.name == "jpeg" and not frame.is_grey:
        _padded(frame.pixels).save(file, kind.name, **options)
    else:
        frame.to_image().save(file, kind.name, **options)


def _padded(rgb: Bytes) -> Image.Image:
    """With Pillow's own four bytes a pixel, so that it needs no slow copy of its own."""
    flat = np.ascontiguousarray(rgb).reshape(-1)
    words = np.empty(flat.size // 3, np.uint32)
    words[:-1] = np.ndarray(words.size - 1, np.uint32, flat, strides=(3,))
    words[-1:].view(np.uint8)[:3] = flat[-3:]
    return Image.frombuffer("RGBX", (rgb.shape[1], rgb.shape[0]), words, "raw", "RGBX", 0, 1)


def to_palette(frame: Frame, observer: Observer) -> Image.Image:
    """Undithered, since flat colour needs none and dither would crawl in an animation."""
    pixels = frame.in_color().pixels
    hidden = pixels[..., 3] < 128 if frame.has_alpha else None
    colors = Image.fromarray(pixels[..., :3]).quantize(256 if hidden is None else GIF_TRANSPARENT)
    if hidden is not None:
        if not np.isin(pixels[..., 3], (0, 255)).all():
            observer.notice("gif has no partial transparency, so each pixel is clear or solid")
        palette = colors.getpalette() or []
        colors.putpalette(palette + [255] * (768 - len(palette)))
        colors.paste(GIF_TRANSPARENT, mask=Image.fromarray(hidden))
        colors.info["transparency"] = GIF_TRANSPARENT
    return colors


def _png_color_chunks(frame: Frame) -> PngImagePlugin.PngInfo:
    chunks = PngImagePlugin.PngInfo()
    gamma, chromaticity, intent = map(frame.info.get, ("gamma", "chromaticity", "srgb"))
    for name, values in ((b"gAMA", gamma and [gamma]), (b"cHRM", chromaticity)):
        if values:
            chunks.add(name, b"".join(struct.pack(">I", round(v * 100_000)) for v in values))
    if intent is not None:
        chunks.add(b"sRGB", bytes([intent]))
    return chunks
