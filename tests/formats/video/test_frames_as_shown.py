"""Interlacing, changes of size, the clean aperture and transparency."""

import av
import clips
import numpy as np
import pytest
from clips import UNCHANGED
from pictures import difference, psnr
from PIL import Image
from stills import clap, spliced, write

from pycartoon import cartoonize_file

GREEN, RED = (0, 255, 0), (200, 40, 40)


def field(moment):
    return np.where(clips.disc(96, 192, 30 + 8 * moment)[..., None], RED, 230).astype(np.uint8)


@pytest.mark.parametrize("top_first", [True, False])
@pytest.mark.parametrize("name", ["a.mp4", "a.ts"])
def test_flagged_frames_are_deinterlaced(tmp_path, name, top_first):
    graph = av.filter.Graph()
    source = graph.add_buffer(width=192, height=96, format="yuv444p", time_base=1)
    order = graph.add("setfield", "tff" if top_first else "bff")
    graph.link_nodes(source, order, graph.add("buffersink")).configure()
    frames = []
    for index in range(5):
        woven, later = field(2 * index), slice(int(top_first), None, 2)
        woven[later] = field(2 * index + 1)[later]
        graph.push(av.VideoFrame.from_ndarray(woven).reformat(format="yuv444p"))
        frames.append(graph.pull())
    options = {"flags": "+ildct+ilme", "crf": "4"}
    path = clips.make(tmp_path / name, frames, options=options, pix_fmt="yuv444p")

    def wrong(picture, moment):
        return np.count_nonzero(difference(picture, field(moment)).max(axis=2) > 100)

    assert wrong(clips.read(path).pictures[2], 4) > 250
    with pytest.warns(UserWarning, match="deinterlaced"):
        result = clips.read(cartoonize_file(path, tmp_path / "b.mkv", codec="ffv1", **UNCHANGED))
    np.testing.assert_allclose(result.times, np.arange(5) / 30, atol=0.001)
    assert max(wrong(picture, 2 * index) for index, picture in enumerate(result.pictures)) < 40


@pytest.mark.parametrize(
    ("later", "diameter"), [((128, 72), 22.5), ((144, 256), 20), ((40, 256), 20)], ids=str
)
@pytest.mark.filterwarnings("ignore:.*change shape")
def test_a_change_of_size_is_fitted_not_stretched(tmp_path, later, diameter):
    parts = []
    for size in (72, 128), later:
        picture = np.dstack([clips.disc(*size) * np.uint8(255)] * 3)
        parts.append(clips.make(tmp_path / "part.h264", [picture] * 3).read_bytes())
    path = write(tmp_path / "a.h264", b"".join(parts))
    pictures = clips.read(cartoonize_file(path, **UNCHANGED)).pictures
    assert [picture.shape for picture in pictures] == [(72, 128, 3)] * 6
    rows, columns = np.nonzero(pictures[-1][..., 1] > 128)
    assert [np.ptp(rows) + 1, np.ptp(columns) + 1] == pytest.approx([diameter] * 2, abs=2.5)
    assert [rows.mean(), columns.mean()] == pytest.approx([36, 64], abs=1.5)


def test_a_movs_clean_aperture_is_applied(tmp_path):
    data = clips.make(tmp_path / "a.mov", clips.pan(2), rotation=(90,)).read_bytes()
    parents = b"avc1", b"stsd", b"stbl", b"minf", b"mdia", b"trak", b"moov"
    data = spliced(data, data.index(b"avcC") - 4, 0, clap(60, 40, 7, -5), *parents)
    path, shown = write(tmp_path / "a.mov", data), np.rot90(clips.pan(1)[0][7:47, 25:85])
    assert psnr(clips.read(cartoonize_file(path, **UNCHANGED)).pictures[0], shown) > 27
    with Image.open(cartoonize_file(path, format="png", max_size=30, **UNCHANGED)) as small:
        assert psnr(small, Image.fromarray(shown).resize((20, 30))) > 20


def cutout(path, codec="libvpx-vp9", layout="yuva420p"):
    inside = clips.disc(64, 96)
    rgba = np.where(inside[..., None], (*RED, 255), (*GREEN, 0)).astype(np.uint8)
    if layout == "yuva420p":  # as lossy coding leaves it
        rgba[clips.disc(64, 96, radius=23) & ~inside, 3] = 3
    frames = [av.VideoFrame.from_ndarray(rgba, "rgba") for _ in range(3)]
    options = {"lossless": "1", "auto-alt-ref": "0", "b": "2M"}
    return clips.make(path, frames, codec=codec, pix_fmt=layout, options=options), inside


def first_rgba(path):
    if path.suffix in (".png", ".webp", ".gif"):
        with Image.open(path) as image:
            return np.asarray(image.convert("RGBA"))
    with av.open(path) as clip:
        stream = clip.streams.video[0]
        is_marked = any(key.lower() == "alpha_mode" for key in stream.metadata)
        is_beside = is_marked and stream.name == "vp9"
        decoder = av.CodecContext.create("libvpx-vp9", "r") if is_beside else stream
        frames = [frame for packet in clip.demux(stream) for frame in decoder.decode(packet)]
        return frames[0].to_ndarray(format="rgba")


def assert_no_green(rgba):
    visible = rgba[rgba[..., 3] > 32].astype(int)
    assert (visible[:, 1] - visible[:, 0]).max() < 12


@pytest.mark.parametrize(
    ("name", "codec"),
    [("b.webm", None), ("b.mov", "prores"), ("b.mkv", "ffv1"), ("b.avi", "ffv1"), ("b.mkv", "vp9")]
    + [(f"b.{suffix}", None) for suffix in ("png", "webp", "gif")],
)
@pytest.mark.filterwarnings("ignore:.*partial transparency")
def test_alpha_is_kept_where_the_output_holds_it(tmp_path, name, codec):
    path, inside = cutout(tmp_path / "a.webm")
    rgba = first_rgba(cartoonize_file(path, tmp_path / name, codec=codec, **UNCHANGED))
    assert difference(rgba[..., 3], inside * 255).mean() < 1
    assert_no_green(rgba)


@pytest.mark.parametrize(
    ("name", "codec", "layout"),
    [
        ("a.webm", "libvpx-vp9", "yuva420p"),
        ("a.webm", "libvpx", "yuva420p"),
        ("a.mov", "prores_ks", "yuva444p10le"),
        ("a.mov", "qtrle", "argb"),
    ],
)
def test_elsewhere_it_is_flattened_onto_white(tmp_path, name, codec, layout):
    path, _ = cutout(tmp_path / name, codec, layout)
    with pytest.warns(UserWarning, match="mp4 has no transparency, so it is flattened onto white"):
        rgba = first_rgba(cartoonize_file(path, format="mp4", crf=4, **UNCHANGED))
    assert difference(rgba[[4, 32], [4, 48], :3], [(255, 255, 255), RED]).max() <= 5
    assert_no_green(rgba)


def test_an_animations_alpha_goes_into_webm(tmp_path):
    path, inside = cutout(tmp_path / "a.webm")
    animation = cartoonize_file(path, format="png", **UNCHANGED)
    rgba = first_rgba(cartoonize_file(animation, tmp_path / "b.webm", **UNCHANGED))
    assert difference(rgba[..., 3], inside * 255).mean() < 1
