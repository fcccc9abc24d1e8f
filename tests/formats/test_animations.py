import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import photo, psnr
from PIL import Image, ImageSequence

from pycartoon import cartoonize_file, cartoonize_frames

SUFFIXES = [".gif", ".png", ".webp"]
DURATIONS = [40, 100, 250, 70]


def animation(path, transparent=False, **options):
    frames = []
    for index in range(4):
        pixels = photo()[60:124, 160 + 3 * index :][:, :80]
        if transparent:
            alpha = np.zeros((64, 80), np.uint8)
            alpha[10:50, 12 * index :][:, :30] = 255
            pixels = np.dstack([pixels, alpha])
        frames.append(Image.fromarray(pixels))
    if transparent and path.suffix == ".gif":
        options["disposal"] = 2
    frames[0].save(path, save_all=True, append_images=frames[1:], duration=DURATIONS, **options)
    return path


def read(path):
    with Image.open(path) as image:
        loop = image.info.get("loop")
        shown = [
            (np.array(f.convert("RGBA")), f.info["duration"]) for f in ImageSequence.Iterator(image)
        ]
    return np.array([pixels for pixels, _ in shown]), [duration for _, duration in shown], loop


@pytest.mark.parametrize("source", SUFFIXES)
@pytest.mark.parametrize("target", SUFFIXES)
@pytest.mark.parametrize("transparent", [False, True])
def test_frames_durations_loop_and_transparency_are_kept(tmp_path, source, target, transparent):
    path = animation(tmp_path / f"a{source}", transparent, loop=3)
    before = read(path)[0]
    after, durations, loop = read(cartoonize_file(path, tmp_path / f"b{target}"))
    assert (durations, loop) == (DURATIONS, 3)
    assert_array_equal(after[..., 3], before[..., 3])
    visible = before[..., 3] > 0
    assert psnr(after[visible], np.array(list(cartoonize_frames(before)))[visible]) > 32


def test_a_gif_that_plays_once_still_does(tmp_path):
    source = animation(tmp_path / "a.gif")
    assert read(cartoonize_file(source))[2] is None
    assert read(cartoonize_file(source, format="webp"))[2] == 1


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_frames_that_come_out_alike_are_not_merged(tmp_path, suffix):
    frames = [Image.new("RGB", (20, 20), "white") for _ in range(4)]
    for index, frame in enumerate(frames):
        frame.putpixel((5 + index, 9), (250, 250, 250))
    frames[0].save(tmp_path / "a.png", save_all=True, append_images=frames[1:], duration=DURATIONS)
    assert (
        read(cartoonize_file(tmp_path / "a.png", tmp_path / f"b{suffix}", "toonify"))[1]
        == DURATIONS
    )


def test_an_apngs_poster_is_not_a_frame(tmp_path):
    poster, *frames = (Image.new("RGB", (9, 9), color) for color in ("red", "blue", "green"))
    poster.save(tmp_path / "a.png", append_images=frames, default_image=True, duration=50)
    after, durations, _ = read(cartoonize_file(tmp_path / "a.png"))
    assert (durations, after[:, 0, 0, :3].argmax(axis=1).tolist()) == ([50, 50], [2, 1])


def test_a_part(tmp_path):
    written = cartoonize_file(animation(tmp_path / "a.gif"), start=0.04, duration=0.3)
    assert read(written)[1] == [100, 250]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_truncation_anywhere_is_an_error(tmp_path, suffix):
    source = animation(tmp_path / f"a{suffix}")
    whole = source.read_bytes()
    for length in range(100, len(whole) - 30, len(whole) // 40):
        source.write_bytes(whole[:length])
        with pytest.raises(ValueError, match="truncated"):
            cartoonize_file(source, style="adaptive")
    assert list(tmp_path.iterdir()) == [source]


def test_a_still_format_is_refused(tmp_path):
    with pytest.raises(ValueError, match="jpeg cannot hold the frames"):
        cartoonize_file(animation(tmp_path / "a.gif"), format="jpg")
