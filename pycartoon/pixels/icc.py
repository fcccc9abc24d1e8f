"""ICC profiles, through Pillow's Little CMS."""

import io
import re
from contextlib import suppress

import numpy as np
from PIL import Image

from pycartoon._arrays import Array
from pycartoon.pixels import light
from pycartoon.pixels.code_points import CodePoints

_DATA_SPACE = slice(16, 20)  # of the header


def suits(profile: object, is_grey: bool) -> bool:
    """Viewers ignore a profile that is for other channels than the picture's."""
    return isinstance(profile, bytes) and profile[_DATA_SPACE] == (b"GRAY" if is_grey else b"RGB ")


def to_srgb(image: Image.Image, profile: bytes | None) -> Image.Image:
    """An image with no alpha as RGB, through its profile if that is usable."""
    if profile and image.mode != "LAB":
        from PIL import ImageCms

        with suppress(OSError, ImageCms.PyCMSError):  # viewers ignore a damaged profile too
            source, srgb = io.BytesIO(profile), ImageCms.createProfile("sRGB")
            if converted := ImageCms.profileToProfile(
                image, ImageCms.ImageCmsProfile(source), srgb, outputMode="RGB"
            ):
                return converted
    return image.convert("RGB")


def curve(profile: bytes) -> light.Curve:
    """Measured on a ramp of greys, so that it serves any depth: Pillow converts only 8 bits."""
    ramp = Image.frombytes("L", (256, 1), bytes(range(256)))
    shown = to_srgb(ramp if suits(profile, is_grey=True) else ramp.convert("RGB"), profile)
    levels = light.from_srgb(np.asarray(shown)[0, :, 1] / 255)
    return lambda signal: np.interp(signal, np.linspace(0, 1, 256), levels)


def matrix_to_srgb(profile: bytes) -> Array | None:
    """None for a profile of tables, or of grey."""
    from PIL import ImageCms

    with suppress(OSError, TypeError):  # TypeError: it lacks a primary
        pair = ImageCms.ImageCmsProfile(io.BytesIO(profile)).profile, ImageCms.createProfile("sRGB")
        source, srgb = (
            np.transpose([getattr(p, f"{name}_colorant")[0] for name in ("red", "green", "blue")])
            for p in pair
        )
        return np.linalg.solve(srgb, source)
    return None


def code_points(profile: bytes) -> CodePoints | None:
    """From the cicp tag, by which a profile says that it stands for HDR."""
    found = re.search(rb"cicp\0{4}(.)(.)", profile, re.DOTALL)
    return CodePoints(*map(ord, found.groups())) if found else None
