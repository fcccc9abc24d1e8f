import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal
from pictures import STYLE_NAMES, difference, layouts, noise, textured
from PIL import Image

from pycartoon import cartoonize, stages

RGB = textured(40, 56, 3)
ALPHA = np.where(np.arange(56) < 20, 0, noise(40, 56)).astype(np.uint8)
every_style = pytest.mark.parametrize("style", STYLE_NAMES)


@every_style
@pytest.mark.parametrize(
    "shape", [(1, 1), (1, 9), (9, 1), (30, 40), (3, 50_000), (50_000, 3)], ids=str
)
def test_flat_pictures_stay_flat_and_near_their_grey_or_blank(style, shape):
    for value in (0, 128, 255):
        cartoon = cartoonize(np.full((*shape, 3), value, np.uint8), style)
        assert cartoon.shape == (*shape, 3)
        assert np.ptp(cartoon) <= 1
        most = 24 if style == "cel" else 16  # it brightens the middle tones on purpose
        assert difference(cartoon[0, 0, 0], 255 if style == "ink" else value) <= most


@every_style
def test_grey_is_drawn_as_three_equal_channels(style):
    grey = RGB[..., 1]
    expected = cartoonize(np.dstack([grey] * 3), style)[..., 1]
    assert_array_equal(cartoonize(grey, style), expected)
    assert_array_equal(cartoonize(grey[..., None], style), expected[..., None])
    opaque = np.full_like(grey, 255)
    assert_array_equal(cartoonize(np.dstack([grey, opaque]), style), np.dstack([expected, opaque]))


@every_style
def test_alpha_is_kept_and_hidden_colour_has_no_effect(style):
    other = np.where(ALPHA[..., None] == 0, noise(40, 56, 3), RGB)
    first, second = (cartoonize(np.dstack([rgb, ALPHA]), style) for rgb in (RGB, other))
    assert_array_equal(first[..., 3], ALPHA)
    assert_array_equal(first, second)


@every_style
def test_bgr(style):
    assert_array_equal(
        cartoonize(RGB[..., ::-1], style, channel_order="bgr"), cartoonize(RGB, style)[..., ::-1]
    )
    result = stages(RGB[..., ::-1], style, channel_order="bgr")["result"]
    assert_array_equal(result, cartoonize(RGB, style)[..., ::-1])


@pytest.mark.parametrize(
    ("dtype", "white"), [("u2", 65535), (">u2", 65535), ("f2", 1), ("f4", 1), ("f8", 1)]
)
def test_deep_dtypes_come_back_as_they_came(dtype, white):
    deep = (np.dstack([RGB, ALPHA]) * (white / 255)).astype(dtype)
    cartoon = cartoonize(deep)
    assert cartoon.dtype == deep.dtype
    assert_array_equal(cartoon[..., 3], deep[..., 3])
    assert (
        difference(cartoon.astype(float) / white * 255, cartoonize(np.dstack([RGB, ALPHA]))).max()
        < 0.1
    )


@every_style
def test_any_layout_and_the_input_is_never_changed(style):
    for picture in (RGB, np.dstack([RGB, ALPHA])):
        expected = cartoonize(picture.copy(), style)
        for view in layouts(picture):
            cartoon = cartoonize(view, style)
            assert_array_equal(cartoon, expected)
            assert_array_equal(view, picture)
            assert cartoon.flags.writeable
            assert not np.shares_memory(cartoon, view)


@given(
    arrays(np.uint8, st.tuples(st.integers(1, 20), st.integers(1, 20), st.integers(1, 4))),
    st.sampled_from(STYLE_NAMES),
)
def test_any_small_picture_keeps_its_shape_and_alpha(picture, style):
    cartoon = cartoonize(picture, style)
    assert cartoon.shape == picture.shape
    if picture.shape[2] % 2 == 0:
        assert_array_equal(cartoon[..., -1], picture[..., -1])


@pytest.mark.parametrize(
    ("mode", "result"),
    [
        ("RGB", "RGB"),
        ("RGBA", "RGBA"),
        ("L", "L"),
        ("LA", "LA"),
        ("1", "L"),
        ("P", "RGB"),
        ("CMYK", "RGB"),
    ],
)
def test_pillow_in_pillow_out(mode, result):
    image = Image.fromarray(RGB).convert(mode)
    image.info["dpi"] = (300, 300)
    cartoon = cartoonize(image)
    assert (cartoon.mode, cartoon.info["dpi"]) == (result, (300, 300))
    assert_array_equal(cartoon, cartoonize(np.asarray(image.convert(result))))


@pytest.mark.parametrize(
    ("picture", "error", "remedy"),
    [
        (np.zeros((0, 5, 3), np.uint8), ValueError, "at least one pixel"),
        (np.full((4, 4), np.nan), ValueError, "nan_to_num"),
        (np.full((4, 4), 200.0), ValueError, "divide it by 255"),
        (np.zeros((3, 40, 50), np.uint8), ValueError, "moveaxis"),
        (np.zeros((2, 9, 9, 3), np.uint8), ValueError, "cartoonize_frames"),
        (np.zeros((9, 9), np.int64), TypeError, "astype"),
        ("photo.jpg", TypeError, "cartoonize_file"),
    ],
)
def test_bad_pictures_are_told_what_to_do(picture, error, remedy):
    with pytest.raises(error, match=remedy):
        cartoonize(picture)


@pytest.mark.parametrize("style", ["adaptive", "extremum", "toonify", "attention"])
def test_a_tall_sliver_is_drawn_as_the_wide_one(style):
    wide, mask = textured(5, 2500, 3), np.arange(30).reshape(1, 30) < 9
    options = ({"saliency": m} if style == "attention" else {} for m in (mask, mask.T))
    lying, standing = (stages(p, style, **next(options)) for p in (wide, wide.swapaxes(0, 1)))
    for name, stage in standing.items():
        assert_array_equal(stage, lying[name].swapaxes(0, 1))


def test_pillows_own_32_bit_grey_keeps_its_tones():
    grey = Image.fromarray(RGB).convert("L")
    assert_array_equal(cartoonize(grey.convert("I")), cartoonize(grey))
