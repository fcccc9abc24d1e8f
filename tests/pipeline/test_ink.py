import numpy as np
import pytest
from pictures import (
    photo,
    resized,
)
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage
from skimage import measure, segmentation

from pycartoon import cartoonize


@pytest.mark.parametrize("name", ["astronaut", "coffee", "chelsea"])
def test_it_is_black_on_white_with_no_dust(name):
    drawn = cartoonize(resized(photo(name), 3), "ink")
    assert np.ptp(drawn, axis=2).max() == 0
    assert np.isin(drawn, (0, 255)).mean() >= 0.85
    assert 0.02 < (drawn < 128).mean() < 0.25
    is_ink = drawn[..., 0] < 128
    marks = measure.label(ndimage.binary_dilation(is_ink, iterations=3))  # a tapering tail may part
    areas = np.bincount(segmentation.clear_border(marks)[is_ink])[1:]
    assert areas[areas > 0].min() >= 6


@pytest.mark.parametrize(
    "colors",
    [[[200, 200, 200], [150, 150, 150]], [[90, 150, 210], [205, 125, 105]]],
    ids=["of tone", "of colour alone"],
)
def test_an_outline_closes(colors):
    y, x = np.ogrid[-300:300, -400:400]
    drawn = cartoonize(np.uint8(colors)[(np.hypot(y, x) < 200).view(np.uint8)], "ink")[..., 0]
    regions, count = ndimage.label(drawn > 127)
    assert count == 2
    assert 0 != regions[300, 400] != regions[0, 0] != 0


def large_face():
    return resized(photo()[10:277, 91:358], 3)


def portrait(wall, shirt):
    """A head and blurred shoulders, 800 pixels a side."""
    y, x = np.ogrid[:800, :800]
    picture = np.full((800, 800, 3), wall, float)
    picture[np.hypot((y - 860) / 330, (x - 400) / 300) < 1] = shirt
    picture = ndimage.gaussian_filter(picture, (4, 4, 0))
    head = np.hypot((y - 330) / 230, (x - 400) / 150) < 1
    picture[head] = large_face()[:800, :800][head]
    return picture.astype(np.uint8)


@pytest.mark.parametrize(
    ("wall", "shirt"), [(235, 60), (240, 228), (10, 22), (215, (185, 200, 225))]
)
def test_a_bucket_fill_from_a_corner_stays_out_of_a_portrait(wall, shirt):
    regions, _ = ndimage.label(cartoonize(portrait(wall, shirt), "ink")[..., 0] > 127)
    is_filled = regions == regions[0, 0]
    assert is_filled[:500, :200].all()
    assert not is_filled[200:480, 320:480].any()
    assert not is_filled[640:, 250:550].any()


def test_pupils_are_filled():
    close_up = large_face()
    drawn = cartoonize(close_up, "ink")[..., 0]
    darkness = ndimage.gaussian_filter(close_up[..., 1].astype(float), 3)
    for eye in np.s_[260:290, 320:355], np.s_[266:296, 450:485]:
        assert ndimage.uniform_filter(drawn, 7)[eye].flat[darkness[eye].argmin()] < 40


@pytest.mark.parametrize("radius", [12, 20, 28])
def test_a_large_brown_iris_with_a_glint_is_solid(radius):
    y, x = np.ogrid[-500:500, -500:500]
    x = abs(x) - 5.5 * radius
    picture = np.full((1000, 1000, 3), (225, 165, 130), np.uint8)
    is_open, is_iris = np.hypot(x / 2.4, y / 0.85) < radius, np.hypot(x, y) < radius
    picture[np.hypot(x / 2.5, y + 0.1 * radius) < radius] = 110, 65, 45
    picture[is_open], picture[is_open & is_iris] = (230, 215, 205), (140, 85, 45)
    picture[np.hypot(x, y + 0.3 * radius) < 0.2 * radius] = 255
    is_ink = cartoonize(ndimage.gaussian_filter(picture, (1, 1, 0)), "ink")[..., 0] < 128
    assert is_ink[is_open & is_iris].mean() > 0.8  # but for the glint and its halo
    assert is_ink[is_open & ~is_iris].mean() < 0.5


@pytest.mark.parametrize("radius", [18, 24])
def test_a_large_blue_iris_is_a_ring_round_a_solid_pupil(radius):
    y, x = np.ogrid[-500:500, -500:500]
    x = abs(x) - 5.5 * radius
    picture = np.full((1000, 1000, 3), (205, 140, 110), np.uint8)
    is_open, distance = np.hypot(x / 2.4, y) < radius, np.hypot(x, y) / radius
    picture[is_open], picture[distance < 1] = (215, 215, 220), (105, 145, 175)
    picture[distance < 0.45] = 20, 30, 40
    is_ink = cartoonize(ndimage.gaussian_filter(picture, (1, 1, 0)), "ink")[..., 0] < 128
    assert is_ink[distance < 0.4].mean() > 0.95
    assert is_ink[abs(distance - 0.7) < 0.05].mean() < 0.2


@pytest.mark.parametrize(
    ("option", "values"), [("shadows", [0, 0.3, 0.6, 1]), ("line_width", [0.5, 1, 2])]
)
def test_more_of_an_option_is_more_ink(option, values):
    amounts = np.array([(cartoonize(photo(), "ink", **{option: v}) < 128).mean() for v in values])
    assert (amounts[1:] > 1.1 * amounts[:-1]).all()


@pytest.mark.parametrize(("paper", "ink"), [("#f0ead8", "#202020"), ("#e8c030", "#502010")])
@pytest.mark.parametrize("word", ["Welcome", "LIBRARY", "Weekend", "BAKERY"])
def test_a_small_word_keeps_its_crossbars_and_gets_no_blot(word, paper, ink):
    sign, cover = Image.new("RGB", (1500, 1000), paper), Image.new("L", (1500, 1000))
    for picture, color in (sign, ink), (cover, 255):
        ImageDraw.Draw(picture).text((700, 500), word, color, ImageFont.load_default(24))
    is_letter, is_ink = np.array(cover) > 160, cartoonize(np.array(sign), "ink")[..., 0] < 128
    assert is_ink[is_letter].mean() > 0.9
    assert (is_ink & ~ndimage.binary_dilation(is_letter, iterations=2)).sum() < 0.05 * is_ink.sum()


def test_shadows_fill_the_dark_helmet_and_leave_the_face():
    lines, comic = (cartoonize(photo(), "ink", shadows=value) for value in (0, 0.5))
    darkest = ndimage.maximum_filter(photo().max(axis=2), 15) < 20
    assert lines[darkest].mean() > 200
    assert comic[darkest].mean() < 5
    assert comic[120:130, 240:250].mean() > 200


def test_granite_gets_no_scribble_but_what_lies_on_it_is_outlined():
    grain = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(700, 1000)), 2)
    picture = np.array([190, 150, 120]) * (1 + grain / grain.std() * 0.09)[..., None]
    y, x = np.ogrid[-350:350, -500:500]
    picture[np.hypot(y, x) < 150] = 40, 70, 130
    drawn = cartoonize(picture.clip(0, 255).astype(np.uint8), "ink")[..., 0] < 128
    assert drawn[np.hypot(y, x) > 170].mean() < 0.03  # a few long veins, as a pen would give it
    assert ndimage.binary_fill_holes(drawn)[350, 500]


def test_blurred_straw_behind_a_face_gets_no_specks():
    straw = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(800, 1200)), 8)
    picture = np.array([170, 120, 80]) * (1 + straw / straw.std() * 0.06)[..., None]
    y, x = np.ogrid[-330:470, -600:600]
    head = np.hypot(y / 230, x / 150)
    picture[head < 1] = portrait(0, 0)[head[:, 200:1000] < 1]
    is_ink = cartoonize(picture.astype(np.uint8), "ink")[..., 0] < 128
    assert ndimage.label(is_ink & (head > 1.2))[1] <= 5  # few enough to rub out
    assert is_ink[head < 0.9].mean() > 0.05


def test_coarse_pores_on_dark_skin_are_no_dirt():
    smooth = large_face() * 0.55
    pores = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=smooth.shape[:2]), 1.3)
    y, x = np.ogrid[-290:511, -405:396]
    face = np.hypot(y / 170, x / 135) < 1
    rough = smooth * (1 + pores / pores.std() * 0.08 * face)[..., None]
    features, drawn = (cartoonize(p.astype(np.uint8), "ink")[..., 0] < 128 for p in (smooth, rough))
    dirt = drawn & ~ndimage.binary_dilation(features, iterations=6)
    assert dirt[face].mean() < 0.003  # less than a pupil's worth


def test_a_photo_that_is_soft_all_over_keeps_its_features():
    sharp, features = large_face(), np.s_[240:460, 300:500, 0]
    soft = ndimage.gaussian_filter(sharp, (3, 3, 0))
    of_sharp, of_soft = ((cartoonize(p, "ink")[features] < 128).sum() for p in (sharp, soft))
    assert of_soft > 0.75 * of_sharp


@pytest.mark.parametrize("ground", [(0, 177, 64), (255, 255, 255)])
def test_a_round_portrait_on_a_flat_ground_gets_no_shoulders(ground):
    y, x = np.ogrid[-400:400, -400:400]
    close_up = large_face()[:800, :800]
    picture = np.where((np.hypot(y + 60, x) < 250)[..., None], close_up, np.uint8(ground))
    assert cartoonize(picture, "ink")[np.hypot(y + 60, x) > 265].min() == 255


def test_stark_pleats_are_no_scribble():
    picture = np.full((1000, 1500, 3), 150, np.uint8)
    picture[450:550, 600:900] = np.where(np.arange(300) % 10 < 4, 10, 245)[:, None]
    is_ink = cartoonize(picture, "ink")[500, 600:900, 0] < 128
    assert ndimage.label(is_ink)[1] >= 27


def test_a_faint_edge_in_grain_is_one_smooth_stroke_from_border_to_border():
    y, x = np.ogrid[:600, :900]
    grain = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(600, 900)), 1.5)
    picture = np.where(y > 200 + x / 5, 150, 180) + grain / grain.std() * 4
    is_ink = cartoonize(np.uint8(picture[..., None] * [0.6, 0.8, 1]), "ink")[..., 0] < 128
    assert ndimage.label(is_ink)[1] == 1
    assert is_ink.any(axis=0).all()
    middles = (is_ink * y).sum(axis=0) / is_ink.sum(axis=0)
    assert np.std(middles - x[0] / 5) < 0.5  # a pen does not waver by a pixel


def test_a_dithered_face_keeps_its_features_though_part_of_the_picture_is_black():
    dithered = Image.fromarray(photo()).convert("P").convert("RGB")
    face = np.s_[85:165, 190:260, 0]
    clean, drawn = (cartoonize(np.array(p), "ink")[face] < 128 for p in (photo(), dithered))
    assert ndimage.binary_dilation(drawn, iterations=2)[clean].mean() > 0.75
    assert ndimage.binary_dilation(clean, iterations=2)[drawn].mean() > 0.75


def test_coarse_grain_on_a_grey_wall_is_not_taken_for_features():
    grain = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(600, 900)), 1.5)
    picture = np.where(np.c_[:600] > 200, 150, 180) + grain / grain.std() * 4
    assert (cartoonize(picture.astype(np.uint8), "ink")[230:] < 128).mean() < 0.005
