import numpy as np
import pytest
from pictures import difference, on_all_threads, photo, psnr, with_noise
from PIL import Image
from scipy import ndimage
from skimage import color
from skimage.metrics import structural_similarity

from pycartoon import Cel, _native, cartoonize, stages

PHOTOS = ["astronaut", "chelsea", "coffee", "rocket"]
CHEEKS_AND_BROW = ([130, 130, 82], [195, 250, 222])  # of the astronaut


def ink(picture, **options):
    return 1 - stages(picture, **options)["lines"] / 255


def resized(picture, factor):
    size = round(picture.shape[1] * factor), round(picture.shape[0] * factor)
    return np.asarray(Image.fromarray(picture).resize(size, Image.Resampling.LANCZOS))


def test_it_is_the_default():
    np.testing.assert_array_equal(cartoonize(photo()), cartoonize(photo(), Cel()))


def test_every_level_draws_the_same_picture(level):
    ours = on_all_threads(cartoonize, photo("coffee"))
    _native.use_simd("baseline")
    assert psnr(ours, cartoonize(photo("coffee"))) > 45


@pytest.mark.parametrize("name", PHOTOS)
def test_a_darkened_photo_keeps_its_ink(name):
    dark = np.rint(photo(name) * 0.45).astype(np.uint8)
    assert ink(dark).sum() >= 0.7 * ink(photo(name)).sum()


@pytest.mark.parametrize("brightness", [1, 0.45])
def test_skin_keeps_its_tone(brightness):
    picture = np.rint(photo() * brightness).astype(np.uint8)
    before, after = (
        color.lab2lch(ndimage.uniform_filter(color.rgb2lab(p), (9, 9, 1))[CHEEKS_AND_BROW])
        for p in (picture, cartoonize(picture))
    )
    assert abs(after - before)[:, 0].max() < 6
    assert np.degrees(abs(after - before)[:, 2]).max() < 6


def test_eyes_nose_and_mouth_are_drawn_and_the_brow_is_not():
    drawn = ink(photo())
    for y, x in [(101, 203), (104, 246), (129, 223), (147, 223)]:
        assert drawn[y - 6 : y + 7, x - 12 : x + 13].max() > 0.5
    assert drawn[83:93, 218:230].max() < 0.1


@pytest.mark.parametrize("name", PHOTOS)
def test_the_look_does_not_depend_on_resolution(name):
    large = cartoonize(resized(photo(name), 4))
    assert (
        structural_similarity(resized(large, 0.25), cartoonize(photo(name)), channel_axis=2) >= 0.85
    )


def test_strokes_stay_sharp_and_anti_aliased_when_large():
    drawn = ink(resized(photo(), 6), line_strength=2)
    solid = ndimage.maximum_filter(drawn, 15) > 0.9 * drawn.max()
    soft = (drawn > 0.1 * drawn.max()) & (drawn < 0.8 * drawn.max()) & solid
    inside = drawn > drawn.max() / 2
    outline = inside & ~ndimage.binary_erosion(inside) & solid
    assert 0.3 < soft.sum() / outline.sum() < 2


def test_no_speck_of_ink_lies_away_from_the_strokes():
    drawn = ink(photo())
    assert not drawn[ndimage.distance_transform_edt(drawn < 0.15) > 6].any()


def test_a_thumbnail_is_drawn_too():
    small = resized(photo(), 1 / 8)
    assert 0.02 < ink(small).mean() < 0.3
    assert psnr(cartoonize(small), small) > 16


def test_a_noisy_sky_stays_calm():
    sky = np.linspace([70, 120, 200], [170, 200, 235], 400)[:, None].repeat(600, axis=1)
    made = stages(with_noise(sky, 3))
    assert made["lines"].min() == 255
    assert abs(np.diff(made["result"].astype(int), axis=0)).max() <= 3


@pytest.mark.parametrize(
    ("option", "values"),
    [
        ("detail", [0, 0.25, 0.5, 0.75, 1]),
        ("line_width", [0.25, 0.5, 1, 2, 3]),
        ("line_strength", [0, 0.3, 0.6, 1, 2]),
    ],
)
def test_line_options_are_monotonic(option, values):
    drawn = [ink(photo(), **{option: value}) for value in values]
    amounts = np.array([abs(np.diff(d)).sum() if option == "detail" else d.sum() for d in drawn])
    assert (amounts[1:] > 1.05 * amounts[:-1]).all()


def test_color_options_are_monotonic():
    def chroma(value):
        return color.lab2lch(color.rgb2lab(cartoonize(photo(), saturation=value)))[..., 1].mean()

    def banding(levels):
        return difference(cartoonize(photo(), levels=levels, line_strength=0), finest).mean()

    finest = cartoonize(photo(), levels=32, line_strength=0)
    assert chroma(0) < 0.5 < chroma(0.5) < chroma(1) - 3 < chroma(2) - 6
    assert banding(2) > banding(4) > banding(8) > banding(16) > 0.5


def test_stages_are_the_line_art_and_the_flat_colour():
    made = stages(photo())
    assert list(made) == ["lines", "color", "result"]
    np.testing.assert_array_equal(made["color"], cartoonize(photo(), line_strength=0))
    bare = ndimage.minimum_filter(made["lines"], 5) == 255
    assert difference(made["result"][bare], made["color"][bare]).max() <= 1
