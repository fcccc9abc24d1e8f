"""However its colours are declared, a picture looks like its sRGB twin.

Little CMS, through imagecodecs, makes each twin.
"""

import struct
import zlib

import av
import clips
import imagecodecs
import numpy as np
import pillow_heif
import pytest
import tifffile
from clips import UNCHANGED
from pictures import difference, psnr
from PIL import Image
from PIL.ExifTags import IFD, Base
from stills import SMALL, SRGB, SWAPPED, as_read, png_bytes, save, through, write

from pycartoon import cartoonize, cartoonize_file

D65 = (0.3127, 0.329)
BT709 = (*D65, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06)
P3 = (*D65, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06)
ADOBE = (*D65, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06)
BT2020 = (*D65, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046)
PROPHOTO = (0.3457, 0.3585, 0.7347, 0.2653, 0.1596, 0.8404, 0.0366, 0.0001)
SRGB_CURVE = None
HEIGHT, WIDTH = SMALL.shape[:2]


def profile(space, gamma):
    white, *primaries = ([*xy, 1] for xy in np.reshape(space, (4, 2)).tolist())
    ramp = np.linspace(0, 1, 1024)
    table = np.where(ramp < 0.04045, ramp / 12.92, ((ramp + 0.055) / 1.055) ** 2.4)
    curve = {"gamma": gamma} if gamma else {"transferfunction": table.astype("f4")}
    return imagecodecs.cms_profile("rgb", whitepoint=white, primaries=sum(primaries, []), **curve)  # noqa: RUF017


def twin(space, gamma, dtype="u1", pixels=SMALL):
    deep = pixels * np.uint16(257)
    return imagecodecs.cms_transform(
        deep, SRGB, profile(space, gamma), colorspace="rgb", outcolorspace="rgb", outdtype=dtype
    )


def png(folder, pixels, *chunks):
    rows = pixels.astype(pixels.dtype.newbyteorder(">"))
    kind = 2 if pixels.ndim == 3 else 0
    return write(folder / "a.png", png_bytes(WIDTH, HEIGHT, 8 * rows.itemsize, kind, rows, *chunks))


def numbers(name, *values):
    return name + b"".join(struct.pack(">I", round(value * 1e5)) for value in values)


def avif(folder, pixels, primaries, transfer):
    data = imagecodecs.avif_encode(
        pixels, 100, speed=10, bitspersample=8 if pixels.itemsize == 1 else 10,
        pixelformat="yuv444", primaries=primaries, transfer=transfer,
    )  # fmt: skip
    return write(folder / "a.avif", data)


def heic(folder, pixels, primaries, transfer):
    mode = "RGB" if pixels.itemsize == 1 else "RGB;16"
    pillow_heif.from_bytes(mode, (WIDTH, HEIGHT), pixels.tobytes()).save(
        folder / "a.heic", quality=-1, chroma=444, color_primaries=primaries,
        transfer_characteristics=transfer, matrix_coefficients=1, full_range_flag=1,
    )  # fmt: skip
    return folder / "a.heic"


def adobe_by_exif(folder):
    exif = Image.Exif()
    exif[IFD.Exif] = {Base.ColorSpace: 0xFFFF, IFD.Interop: {1: "R03"}}
    return save(folder / "a.jpg", twin(ADOBE, 2.2), exif=exif, quality=100, subsampling=0)


def tiff(folder, pixels, icc):
    tifffile.imwrite(folder / "a.tif", pixels, photometric="rgb", iccprofile=icc)
    return folder / "a.tif"


DECLARED = {
    "cICP": lambda f: png(f, twin(P3, SRGB_CURVE), b"cICP\x0c\x0d\0\x01"),
    "cICP over iCCP": lambda f: png(
        f, twin(P3, SRGB_CURVE), b"iCCPx\0\0" + zlib.compress(SWAPPED), b"cICP\x0c\x0d\0\x01"
    ),
    "cICP, narrow": lambda f: png(f, np.uint8(SMALL * (219 / 255) + 16.5), b"cICP\x01\x0d\0\0"),
    "gAMA": lambda f: png(f, twin(BT709, 1, "u2"), numbers(b"gAMA", 1)),
    "gAMA and cHRM": lambda f: png(
        f, twin(PROPHOTO, 1.8, "u2"), numbers(b"gAMA", 1 / 1.8), numbers(b"cHRM", *PROPHOTO)
    ),
    "sRGB over gAMA": lambda f: png(f, SMALL, b"sRGB\0", numbers(b"gAMA", 1)),
    "nonsense": lambda f: png(f, SMALL, numbers(b"gAMA", 0), numbers(b"cHRM", *[0] * 8)),
    "ICC": lambda f: save(f / "a.png", twin(P3, 2.2), icc_profile=profile(P3, 2.2)),
    "EXIF": adobe_by_exif,
    "nclx in AVIF": lambda f: avif(f, twin(P3, SRGB_CURVE), 12, 13),
    "nclx in HEIC": lambda f: heic(f, twin(BT2020, SRGB_CURVE), 9, 13),
}


@pytest.mark.parametrize("declared", DECLARED)
def test_every_way_to_declare_a_colour_space(tmp_path, declared):
    source = DECLARED[declared](tmp_path)
    for suffix in ".png", ".bmp", ".webp":
        assert difference(as_read(source, suffix, quality=100), SMALL).mean() < 0.9


def test_the_twins_differ_enough_for_that_test_to_fail():
    for space, gamma in (P3, SRGB_CURVE), (ADOBE, 2.2):
        assert difference(twin(space, gamma), SMALL).mean() > 2


def test_the_gamma_that_many_programs_write_for_srgb_changes_nothing(tmp_path):
    source = png(tmp_path, SMALL, numbers(b"gAMA", 0.45455), numbers(b"cHRM", *BT709))
    assert (as_read(source) == SMALL).all()


@pytest.mark.parametrize(
    ("space", "gamma", "dtype"), [(BT709, 1, "u2"), (BT709, 1, "f4"), (PROPHOTO, 1.8, "u2")]
)
def test_linear_and_very_wide_profiles_are_drawn_like_their_twins(tmp_path, space, gamma, dtype):
    source = tiff(tmp_path, twin(space, gamma, dtype), profile(space, gamma))
    assert difference(as_read(source), SMALL).max() <= 2
    cartoon = through(source, overwrite=True)
    assert "icc_profile" not in cartoon.info
    assert psnr(cartoon, cartoonize(SMALL)) > 28  # those two levels move the borders of flat tones


def test_linear_grey_stays_grey_and_deep(tmp_path):
    grey = np.dstack([SMALL[..., 1]] * 3)
    source = png(tmp_path, twin(BT709, 1, "u2", grey)[..., 1], numbers(b"gAMA", 1))
    assert difference(as_read(source) / 257, SMALL[..., 1]).max() <= 1


def test_a_pillow_image_is_judged_the_same_way(tmp_path):
    source = save(tmp_path / "a.png", twin(PROPHOTO, 1.8), icc_profile=profile(PROPHOTO, 1.8))
    for path in source, adobe_by_exif(tmp_path):
        with Image.open(path) as image:
            result = cartoonize(image, **UNCHANGED)
        assert difference(result, SMALL).mean() < 1
        assert "icc_profile" not in result.info


@pytest.mark.parametrize("kind", ["png", "avif", "heic"])
@pytest.mark.parametrize(("name", "transfer", "curve"), clips.HDR_CURVES)
def test_an_hdr_still_is_tone_mapped(tmp_path, kind, name, transfer, curve):
    dim = np.uint8(SMALL * 0.75 + 8)  # below the knee, where nothing is compressed
    deep = np.rint(curve(twin(BT2020, 1, "f4", dim).astype(float)) * 65535).astype(np.uint16)
    source = {
        "png": lambda: png(tmp_path, deep, b"cICP" + bytes([9, transfer, 0, 1])),
        "avif": lambda: avif(tmp_path, deep >> 6, 9, transfer),
        "heic": lambda: heic(tmp_path, deep, 9, transfer),
    }[kind]()
    with pytest.warns(UserWarning, match=rf"HDR \({name}\) is tone-mapped"):
        assert difference(as_read(source), dim).mean() < (0.3 if kind == "png" else 2)


def test_an_avif_in_ictcp_is_refused_by_name(tmp_path):
    source = avif(tmp_path, SMALL, 9, 16)
    write(source, source.read_bytes().replace(b"nclx\0\x09\0\x10\0\0", b"nclx\0\x09\0\x10\0\x0e"))
    with pytest.raises(ValueError, match=r"this kind of avif cannot be read \(.* ICtCp"):
        cartoonize_file(source)


@pytest.mark.parametrize(
    ("space", "gamma", "primaries", "transfer", "tags_out"),
    [
        (P3, SRGB_CURVE, 12, 13, (12, 13)),
        (BT2020, SRGB_CURVE, 9, 1, (1, 1)),
        (BT709, 1, 1, 8, (1, 1)),
    ],
)
def test_a_videos_tags(tmp_path, space, gamma, primaries, transfer, tags_out):
    chart = clips.chart()
    frame = av.VideoFrame.from_ndarray(twin(space, gamma, "u2", chart), "rgb48le")
    tags = {"color_primaries": primaries, "color_trc": transfer}
    source = clips.make(tmp_path / "in.mkv", [frame] * 2, codec="ffv1", pix_fmt="gbrp16le", **tags)
    assert difference(as_read(source), chart).max() <= 4

    result = clips.read(cartoonize_file(source, codec="ffv1", **UNCHANGED))
    assert (result.frames[0].color_primaries, result.frames[0].color_trc) == tags_out
    stored = chart if tags_out == (1, 1) else twin(space, gamma, "u1", chart)
    assert difference(result.pictures[0], stored).max() <= 5


@pytest.mark.parametrize(
    ("matrix", "name"), [(8, "YCgCo"), (10, "BT.2020 constant-luminance"), (14, "ICtCp")]
)
def test_video_that_is_not_plain_ycbcr_is_refused_by_name(tmp_path, matrix, name):
    frame = av.VideoFrame.from_ndarray(np.zeros((96, 64), np.uint8), "yuv420p")
    source = clips.make(tmp_path / "in.mp4", [frame], colorspace=matrix)
    with pytest.raises(ValueError, match=f"in.mp4: {name} colour cannot be read"):
        cartoonize_file(source)


def test_a_palette_and_an_svg_are_in_srgb_whatever_the_photo_is_in(tmp_path):
    source = save(tmp_path / "a.png", SMALL, icc_profile=profile(P3, SRGB_CURVE))
    palette = [(0, 60, 0), (200, 40, 40)]
    image = through(source, style="poster", palette=palette)
    assert "icc_profile" not in image.info
    assert set(palette) <= {color for _, color in image.getcolors(4096)}

    flat = np.full_like(SMALL, (190, 70, 60))
    source = save(tmp_path / "b.png", flat, icc_profile=profile(P3, SRGB_CURVE))
    shown = np.asarray(through(source, ".bmp", style="poster"))[20, 20]
    assert f'fill="#{shown.tobytes().hex()}"' in cartoonize_file(
        source, tmp_path / "b.svg", "poster"
    ).read_text("utf-8")
