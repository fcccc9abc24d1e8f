"""Pictures for the screen: the whole of one reduced, or a part of it pixel for pixel."""

import io
from typing import NamedTuple

from PIL import Image

from pycartoon._arrays import Bytes
from pycartoon.filters import _ops as ops
from pycartoon.pipeline.drawn import DrawnStyle
from pycartoon.pipeline.style import Context
from pycartoon.pipeline.subject import Subject
from pycartoon.pixels.unpacking import alpha_of
from pycartoon.preview.looks import Look
from pycartoon.preview.photos import Photo

_JPEG_QUALITY = 95


class Encoded(NamedTuple):
    data: bytes
    media_type: str


class Region(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int


class Easel:
    """Keeps its last full-size cartoon, so that panning and resizing draw nothing again."""

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._kept: tuple[Photo, Look, Bytes] | None = None
        self._placed: tuple[Photo, float, Subject] | None = None

    def whole(self, photo: Photo, look: Look | None, longer_side: int) -> Encoded:
        factor = min(longer_side / max(photo.frame.size), 1)
        height, width = shape = ops.scaled_shape(photo.rgb.shape, factor)
        photo, rgb = self._drawn(photo, look, shape)
        if rgb.shape[:2] != shape:
            rgb = ops.resize(rgb, shape, "cubic", self._threads)
        alpha = photo.alpha and photo.alpha.resize((width, height), reducing_gap=2)
        return _in_form_of(photo, rgb, alpha, is_exact=factor == 1)

    def part(self, photo: Photo, look: Look | None, region: Region) -> Encoded:
        photo, rgb = self._drawn(photo, look, None)
        rgb = rgb[region.top : region.bottom, region.left : region.right]
        return _in_form_of(photo, rgb, photo.alpha and photo.alpha.crop(region), is_exact=True)

    def _drawn(
        self, photo: Photo, look: Look | None, shown_at: tuple[int, int] | None
    ) -> tuple[Photo, Bytes]:
        """The photo in the colours that the style takes it in, and its cartoon.

        That is at `shown_at` if the style can make the same drawing there, and else at full size.
        """
        if look is None:
            return photo, photo.rgb
        style = look.style()
        photo = photo.ready_for(style, self._threads)
        if (kept := self._kept) and kept[:2] == (photo, look):
            return photo, kept[2]
        self._kept = kept = None  # before the next is drawn
        if isinstance(style, DrawnStyle) and shown_at and shown_at != photo.rgb.shape[:2]:
            return photo, self._drawn_small(photo, style, shown_at)
        cartoon = style._render(photo.rgb, self._context(photo, None))
        self._kept = photo, look, cartoon
        return photo, cartoon

    def _context(self, photo: Photo, shown_at: tuple[int, int] | None) -> Context:
        return Context(self._threads, shown_at=shown_at, alpha=alpha_of(photo.frame.pixels))

    def _drawn_small(self, photo: Photo, style: DrawnStyle, shape: tuple[int, int]) -> Bytes:
        """The photo is measured and put on the style's grid, which only `detail` changes, once."""
        context = self._context(photo, shape)
        if not (placed := self._placed) or placed[:2] != (photo, style.detail):
            subject = style._subject(photo.rgb, context)
            on_grid = subject.on_grid(style.detail, self._threads)
            self._placed = placed = photo, style.detail, subject._replace(placed=on_grid)
        return style._draw(placed[2], (*shape, 3), None, context)


def as_jpeg(image: Image.Image, profile: bytes | None = None) -> Encoded:
    file = io.BytesIO()
    image.save(file, "JPEG", quality=_JPEG_QUALITY, subsampling="4:4:4", icc_profile=profile)
    return Encoded(file.getvalue(), "image/jpeg")


def _in_form_of(photo: Photo, rgb: Bytes, alpha: Image.Image | None, is_exact: bool) -> Encoded:
    image = Image.fromarray(rgb[..., 1] if photo.frame.is_grey else rgb)
    profile = photo.frame.color.profile
    if alpha is not None:
        image.putalpha(alpha)
    elif not is_exact:
        return as_jpeg(image, profile)
    image.save(file := io.BytesIO(), "PNG", compress_level=0, icc_profile=profile)
    return Encoded(file.getvalue(), "image/png")
