"""Orientation, size and colour."""

from fractions import Fraction

import av
import clips
import numpy as np
import pytest
from clips import PATCHES, UNCHANGED
from pictures import difference, psnr
from PIL import Image

from pycartoon import cartoonize_file

BT709, UNTAGGED, BT601, BT2020 = 1, 2, 6, 9
RED_AND_BLUE = {BT709: (0.2126, 0.0722), BT601: (0.299, 0.114), BT2020: (0.2627, 0.0593)}
LIMITED, FULL = 1, 2
pytestmark = pytest.mark.filterwarnings("ignore:.*square pixels")


def to_yuv(rgb, matrix, span, bits=8):
    """From 0..1, by the standard's own formulas."""
    red, blue = RED_AND_BLUE[matrix]
    y = rgb @ [red, 1 - red - blue, blue]
    u, v = (rgb[..., 2] - y) / (2 - 2 * blue), (rgb[..., 0] - y) / (2 - 2 * red)
    unit, top = 2 ** (bits - 8), 2**bits - 1
    floor, luma, chroma = (0, top, top) if span == FULL else (16 * unit, 219 * unit, 224 * unit)
    return np.rint([floor + luma * y, 128 * unit + chroma * u, 128 * unit + chroma * v])


def tagged_clip(path, rgb, matrix, span, bits=8, **tags):
    planes = to_yuv(rgb, matrix, span, bits).astype(np.uint8 if bits == 8 else np.uint16)
    name = "yuv444p" if bits == 8 else "yuv444p10le"
    frame = av.VideoFrame(rgb.shape[1], rgb.shape[0], name)
    for plane, values in zip(frame.planes, planes, strict=True):
        rows = np.frombuffer(plane, planes.dtype).reshape(len(values), -1)
        rows[:, : values.shape[1]] = values
    tags = {"colorspace": matrix, "color_range": span} | tags
    return clips.make(path, [frame], pix_fmt=name, options={"qp": "0"}, **tags)


def assert_colours(frame, expected, tolerance):
    """Going by the frame's own tags."""
    planes = frame.reformat(format="yuv444p", src_color_range=frame.color_range).to_ndarray()
    wanted = to_yuv(expected / 255, frame.colorspace, frame.color_range).T
    assert difference(clips.patches_of(np.dstack(planes)), wanted).max() <= tolerance


@pytest.mark.parametrize("size", [(64, 96), (720, 1284)])
@pytest.mark.parametrize("bits", [8, 10])
@pytest.mark.parametrize("span", [LIMITED, FULL])
@pytest.mark.parametrize("matrix", [BT601, BT709])
def test_colours_are_kept_and_tagged(tmp_path, matrix, span, bits, size):
    path = tagged_clip(tmp_path / "in.mp4", clips.chart(*size) / 255, matrix, span, bits)
    (frame,) = clips.read(cartoonize_file(path, crf=1, **UNCHANGED)).frames
    assert (frame.color_primaries, frame.color_trc, frame.color_range) == (BT709, BT709, LIMITED)
    assert_colours(frame, PATCHES, 2)


@pytest.mark.parametrize(("size", "matrix"), [((64, 96), BT601), ((720, 1284), BT709)])
def test_untagged_video_is_read_as_players_read_it(tmp_path, size, matrix):
    rgb = clips.chart(*size) / 255
    path = tagged_clip(tmp_path / "in.mp4", rgb, matrix, LIMITED, colorspace=UNTAGGED)
    assert_colours(clips.read(cartoonize_file(path, crf=1, **UNCHANGED)).frames[0], PATCHES, 2)


@pytest.mark.parametrize(("name", "transfer", "curve"), clips.HDR_CURVES)
def test_hdr_is_tone_mapped(tmp_path, name, transfer, curve):
    widen = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.088, 0.8956]])
    signal = curve((clips.chart() * 0.8 / 255) ** 2.4 @ widen.T)
    tags = {"color_trc": transfer, "color_primaries": BT2020}
    path = tagged_clip(tmp_path / "in.mp4", signal, BT2020, LIMITED, 10, **tags)
    with pytest.warns(UserWarning, match=rf"HDR \({name}\) is tone-mapped"):
        (frame,) = clips.read(cartoonize_file(path, crf=1, **UNCHANGED)).frames
    assert (frame.color_primaries, frame.color_trc) == (BT709, BT709)
    assert_colours(frame, PATCHES * 0.8, 7)


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("turns", range(4))
def test_a_rotated_clip_comes_out_upright(tmp_path, turns, mirrored):
    path = clips.make(tmp_path / "in.mp4", clips.pan(1), rotation=(90 * turns, mirrored))
    result = clips.read(cartoonize_file(path, **UNCHANGED))
    upright = np.rot90(clips.pan(1)[0], turns)
    assert psnr(result.pictures[0], upright[:, ::-1] if mirrored else upright) > 28
    assert result.frames[0].rotation == 0


@pytest.mark.parametrize("size", [(1, 1), (33, 47), (64, 95)])
def test_odd_sizes(tmp_path, size):
    frames = clips.pan(3, *size)
    path = clips.make(tmp_path / "in.mkv", frames, codec="ffv1", pix_fmt="bgr0")
    with pytest.warns(UserWarning, match="is padded with"):
        padded = clips.read(cartoonize_file(path, tmp_path / "out.mp4", **UNCHANGED)).pictures[0]
    assert padded.shape[:2] == tuple(side + side % 2 for side in size)
    assert psnr(padded[: size[0], : size[1]], frames[0]) > 26
    exact = clips.read(cartoonize_file(path, tmp_path / "out.webm", **UNCHANGED)).pictures[0]
    assert psnr(exact, frames[0]) > 26


@pytest.mark.parametrize("target", ["mp4", "mov", "mkv", "webm", "avi"])
@pytest.mark.parametrize("turns", [0, 1])
def test_pixel_aspect_is_kept(tmp_path, target, turns):
    aspect = Fraction(4, 3)
    path = clips.make(tmp_path / "in.mp4", sample_aspect_ratio=aspect, rotation=(90 * turns,))
    result = clips.read(cartoonize_file(path, tmp_path / f"out.{target}", duration=0.1))
    height, width = result.pictures[0].shape[:2]
    shown = width * (result.aspect or 1) / height
    assert shown == pytest.approx(1 / 2 if turns else 2, rel=0.01)


def test_an_image_gets_square_pixels_and_max_size_applies(tmp_path):
    path = clips.make(tmp_path / "in.mp4", clips.pan(2), sample_aspect_ratio=Fraction(4, 3))
    with Image.open(cartoonize_file(path, tmp_path / "out.webp")) as image:
        assert image.size == (128, 64)
    assert clips.read(cartoonize_file(path, max_size=48)).pictures[0].shape == (32, 48, 3)
