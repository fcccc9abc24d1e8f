"""A decoded picture on its way from one file to another."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np
from PIL import Image

from pycartoon._arrays import Array
from pycartoon.formats.common.format import Format
from pycartoon.formats.common.observer import Observer
from pycartoon.pixels import pillow

_PROFILE_SPACE = slice(16, 20)  # of an ICC header


@dataclass(frozen=True)
class Frame:
    pixels: Array  # upright; grey or RGB, with or without alpha
    info: pillow.Info = field(default_factory=dict)
    time: Fraction = Fraction(0)  # seconds
    duration: Fraction = Fraction(0)

    @property
    def size(self) -> tuple[int, int]:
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
        if self.pixels.dtype == np.uint8:
            return self
        factor = 255 if self.pixels.dtype.kind == "f" else 1 / 257
        return replace(self, pixels=np.rint(self.pixels * np.float32(factor)).astype(np.uint8))

    def in_color(self) -> "Frame":
        """RGB or RGBA. A grey profile cannot describe those, so it is applied."""
        return self._converted() if self.is_grey else self

    def fit_for(self, target: Format, observer: Observer) -> "Frame":
        """With only what `target` can hold, and looking the same."""
        frame = self if target.holds_deep_grey else self.in_eight_bits()
        profile = frame.info.get("icc_profile")
        if profile and not (frame._profile_suits and target.holds_profile):
            frame = frame.in_srgb()
        if frame.has_alpha and not target.holds_alpha:
            if frame.pixels[..., -1].min() < 255:
                observer.notice(f"{target.name} has no transparency, so it is flattened onto white")
            frame = frame.flattened()
        return frame

    def in_srgb(self) -> "Frame":
        if self._profile_suits:
            return self._converted()
        return replace(self, info=self.info | {"icc_profile": None})  # viewers ignore it

    def flattened(self) -> "Frame":
        """Laid on white."""
        if not self.has_alpha:
            return self
        image = self.to_image()
        paper = Image.new(image.mode[:-1], image.size, "white")
        paper.paste(image, mask=image)
        return replace(self, pixels=np.asarray(paper))

    @property
    def _profile_suits(self) -> bool:
        profile = self.info.get("icc_profile") or b""
        return profile[_PROFILE_SPACE] == (b"GRAY" if self.is_grey else b"RGB ")

    def _converted(self) -> "Frame":
        image = self.in_eight_bits().to_image()
        opaque = image.convert(image.mode.removesuffix("A"))
        converted = pillow.to_srgb(opaque, self.info.get("icc_profile"))
        if self.has_alpha:
            converted.putalpha(image.getchannel("A"))
        return replace(self, pixels=np.asarray(converted), info=self.info | {"icc_profile": None})
