"""The one place that turns what people bring into contiguous 8-bit RGB, and back."""

from collections.abc import Callable
from typing import Literal, TypeVar

import numpy as np
from PIL import Image

from pycartoon import _checks
from pycartoon._arrays import Array, Bytes
from pycartoon.pixels import color_tags, depth, pillow
from pycartoon.pixels.transparency import fill_transparent

Picture = TypeVar("Picture", Array, Image.Image)
ChannelOrder = Literal["rgb", "bgr"]

_FLOAT_SLACK = 1e-3  # arithmetic leaves floats a hair outside 0..1


def unpack(
    image: Picture, channel_order: ChannelOrder, threads: int
) -> tuple[Bytes, Callable[[Bytes], Picture]]:
    """The pixels for a style, and a function that gives its result the form of `image`."""
    _checks.choice("channel_order", channel_order, ("rgb", "bgr"))
    if not isinstance(image, Image.Image):
        return _unpack_array(_checked(image), channel_order == "bgr", threads)
    if channel_order == "bgr":
        raise ValueError("channel_order='bgr' is for arrays: leave it out for a Pillow image")
    _checks.picture_size("image", (image.height, image.width))
    pixels, info = _checked(pillow.to_array(image)), pillow.kept_info(image)
    space = color_tags.color_space_of(pixels, color_tags.of_image(image))
    if not (space.is_srgb or (space.profile and space.is_near_srgb)):
        pixels = space.to_srgb(pixels)
        info.pop("icc_profile", None)
    rgb, repack = _unpack_array(pixels, False, threads)
    return rgb, lambda cartoon: pillow.from_array(repack(cartoon), info)


def alpha_of(image: Picture) -> Bytes | None:
    """Of one that `unpack` has taken."""
    if isinstance(image, Image.Image) and not image.has_transparency_data:
        return None
    pixels = pillow.to_array(image) if isinstance(image, Image.Image) else np.asarray(image)
    if pixels.ndim == 2 or pixels.shape[2] % 2:
        return None
    return np.ascontiguousarray(depth.to_bytes(pixels[..., -1]))


def is_grey(image: Picture) -> bool:
    """Whether one that `unpack` has taken comes back with no channels for colour."""
    pixels = pillow.to_array(image) if isinstance(image, Image.Image) else image
    return pixels.ndim == 2 or pixels.shape[2] < 3


def _checked(image: object) -> Array:
    if not isinstance(image, np.ndarray):
        raise TypeError(
            f"image must be a NumPy array or a Pillow image, not {type(image).__name__}: "
            "for a file, use cartoonize_file"
        )
    shape = image.shape
    if image.ndim == 3 and shape[2] > 4 and shape[0] <= 4:
        raise ValueError(
            f"image has shape {shape}, with its channels first: pass np.moveaxis(image, 0, -1)"
        )
    if image.ndim not in (2, 3) or (image.ndim == 3 and shape[2] > 4):
        raise ValueError(
            f"image must have shape H×W, or H×W×C with 1 to 4 channels, not {shape}: "
            "for a stack of frames, use cartoonize_frames"
        )
    _checks.picture_size("image", shape)
    if image.dtype.kind == "f":
        _check_unit_range(image)
    elif image.dtype.kind != "u" or image.itemsize > 2:
        raise TypeError(
            f"image must have dtype uint8, uint16 or float, not {image.dtype}: "
            "scale it to 0..255 and use image.astype(np.uint8)"
        )
    return np.asarray(image)


def _check_unit_range(image: Array) -> None:
    low, high = float(image.min()), float(image.max())
    if not np.isfinite([low, high]).all():
        raise ValueError("image has NaN or infinite values: replace them, as np.nan_to_num does")
    if low < -_FLOAT_SLACK or high > 1 + _FLOAT_SLACK:
        remedy = "divide it by 255" if low >= 0 and 2 < high <= 255 else "rescale or clip it"
        raise ValueError(f"a float image must be in 0..1, not {low:g}..{high:g}: {remedy}")


def _unpack_array(image: Array, bgr: bool, threads: int) -> tuple[Bytes, Callable[[Bytes], Array]]:
    layers = image[..., None] if image.ndim == 2 else image
    colors = 1 if layers.shape[2] < 3 else 3
    alpha = layers[..., -1] if layers.shape[2] > colors else None
    order = [0, 0, 0] if colors == 1 else [2, 1, 0] if bgr else [0, 1, 2]
    is_plain = image.dtype == np.uint8 and layers.shape[2] == 3 and not bgr

    if is_plain:
        rgb = np.ascontiguousarray(image)
    else:
        rgb = np.empty((*image.shape[:2], 3), np.uint8)
        for channel, source in enumerate(order):
            rgb[..., channel] = depth.to_bytes(layers[..., source])
    if alpha is not None:
        fill_transparent(rgb, alpha > 0, threads)

    def repack(cartoon: Bytes) -> Array:
        if is_plain:
            return cartoon
        result = np.empty(layers.shape, image.dtype)
        for channel in [1] if colors == 1 else range(3):
            result[..., order[channel]] = depth.from_bytes(cartoon[..., channel], image.dtype)
        if alpha is not None:
            result[..., -1] = alpha
        return result.reshape(image.shape)

    return rgb, repack
