"""A decoded picture on its way from one file to another."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np
from PIL import Image

from pycartoon._arrays import Array
from pycartoon.formats.common.format import Conversion
from pycartoon.formats.common.metadata import Metadata
from pycartoon.formats.common.observer import Observer
from pycartoon.pipeline.style import Style, options_of
from pycartoon.pixels import depth, pillow
from pycartoon.pixels.color_space import SRGB, ColorSpace


@dataclass(frozen=True)
class Frame:
    pixels: Array  # upright; grey or RGB, with or without alpha
    color: ColorSpace = SRGB
    metadata: Metadata = field(default_factory=Metadata)
    time: Fraction = Fraction(0)  # seconds
    duration: Fraction = Fraction(0)

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height, as files and Pillow order them."""
        return self.pixels.shape[1], self.pixels.shape[0]

    @property
    def has_alpha(self) -> bool:
        return self.pixels.ndim == 3 and self.pixels.shape[2] in (2, 4)

    @property
    def is_grey(self) -> bool:
        return self.pixels.ndim == 2 or self.pixels.shape[2] == 2

    def to_image(self) -> Image.Image:
        return pillow.from_array(self.pixels, {})

    def in_eight_bits(self) -> "Frame":
        return replace(self, pixels=depth.to_bytes(self.pixels))

    def in_srgb(self) -> "Frame":
        return replace(self, pixels=self.color.to_srgb(self.pixels), color=SRGB)

    def in_color(self) -> "Frame":
        """RGB or RGBA. A grey profile cannot describe those, so it is applied."""
        if not self.is_grey:
            return self
        grey = self.in_srgb().in_eight_bits()
        layers = np.atleast_3d(grey.pixels)
        return replace(grey, pixels=layers.take([0, 0, 0, 1][: 3 + self.has_alpha], axis=2))

    def ready_for(self, style: Style) -> "Frame":
        """A palette is in sRGB, and has to come out as it is, from a grey or wide photo too."""
        options = options_of(style).items()
        if not any(rules.kind == "palette" and getattr(style, name) for name, rules in options):
            return self
        return (self.in_srgb() if self.color.profile else self).in_color()

    def resized(self, size: tuple[int, int]) -> "Frame":
        if self.size == size:
            return self
        # Pillow weights colour by alpha here, so hidden colour stays hidden.
        image = self.to_image().resize(size, Image.Resampling.LANCZOS)
        pixels = np.asarray(image)
        return replace(self, pixels=pixels.clip(0, 1) if image.mode == "F" else pixels)

    def in_drawable_color(self, conversion: Conversion) -> "Frame":
        """In its own space if that is near sRGB and can be declared again, and else in sRGB."""
        color, target = self.color, conversion.target
        if color.hdr:
            conversion.observer.notice(f"its HDR ({color.hdr}) is tone-mapped to SDR")
        is_declarable = color.profile or (color.video_tags and target.holds_video_tags)
        return self if is_declarable and color.is_near_srgb else self.in_srgb()

    def flattened(self, holder: str, observer: Observer) -> "Frame":
        """Laid on white, for a `holder` that has no transparency."""
        if not self.has_alpha:
            return self
        image = self.to_image()
        if image.getchannel("A").getextrema()[0] != 255:
            observer.notice(f"{holder} has no transparency, so it is flattened onto white")
        paper = Image.new(image.mode[:-1], image.size, "white")
        paper.paste(image, mask=image)
        return replace(self, pixels=np.asarray(paper))
