import dataclasses
import pickle

import numpy as np
import pytest
from pictures import noise, photo, textured

from pycartoon import Attention, Cel, Toonify, cartoonize, filters
from pycartoon.pipeline.registry import STYLES
from pycartoon.pipeline.style import options_of

OPTIONS = [
    pytest.param(style, name, option, id=f"{style}-{name}")
    for style, kind in STYLES.items()
    for name, option in options_of(kind).items()
]
NUMBERS = [entry for entry in OPTIONS if entry.values[2].kind in ("number", "integer", "odd")]
# What an option needs beside it, to have any effect or to be allowed its whole range.
COMPANIONS = {
    "multiscale_radius": {"multiscale": True},
    "multiscale": {"decay": 0.6},
    "kirsch_threshold": {"lines": "kirsch"},
    "canny_low": {"canny_high": 2040},
    "canny_high": {"canny_low": 0},
}


def values_of(option):
    if option.kind == "map":
        return [np.zeros((2, 2)), np.ones((2, 2))]
    if option.kind == "palette":
        return [["#000000", "#ffffff"], ["#000000", "#ff0000"]]
    if option.kind in ("flag", "word"):
        return option.words or [False, True]
    convert = float if option.kind == "number" else int
    return [convert(option.low), convert(option.high)]


@pytest.mark.parametrize(("style", "name", "option"), OPTIONS)
def test_every_option_works_at_its_limits_and_has_an_effect(style, name, option):
    picture = np.ascontiguousarray(photo()[70:170, 160:280])
    others = {"lines": "dog"} if name.startswith("line_") and style == "adaptive" else {}
    others |= COMPANIONS.get(name, {})
    if name == "canny_low":
        values, others = [0, 200], {"canny_high": 200}
    else:
        values = values_of(option)
    results = {cartoonize(picture, style, **others, **{name: v}).tobytes() for v in values}
    assert len(results) == len(values)


@pytest.mark.parametrize(("style", "name", "option"), NUMBERS)
def test_numbers_out_of_range_are_refused_by_name(style, name, option):
    low, high = values_of(option)
    for value in (low - 2, high + 2, float("nan"), "many", True, [1]):
        with pytest.raises((TypeError, ValueError), match=name):
            STYLES[style](**{name: value})


def test_unknown_styles_and_options():
    with pytest.raises(ValueError, match="style must be one of 'cel'"):
        cartoonize(photo(), "manga")
    with pytest.raises(TypeError, match="belongs to adaptive"):
        cartoonize(photo(), decay=0.5)
    with pytest.raises(ValueError, match="threads"):
        cartoonize(photo(), threads=0)
    with pytest.raises(ValueError, match="channel_order"):
        cartoonize(photo(), channel_order="grb")


def test_styles_are_frozen_picklable_values():
    for style in (Cel(detail=0.7), Toonify(), Attention(saliency=noise(4, 4))):
        copy = pickle.loads(pickle.dumps(style))
        assert (copy, hash(copy)) == (style, hash(style))
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(style, next(iter(options_of(style))), 1)
    assert Cel(detail=0.7) != Cel()


PLANE, RGB = textured(8, 8), textured(8, 8, 3)


@pytest.mark.parametrize(
    ("function", "arguments", "error", "named"),
    [
        (filters.circular_median, (RGB, 1), ValueError, "plane must have shape"),
        (filters.circular_median, (PLANE / 1, 1), TypeError, "uint8"),
        (filters.circular_median, (PLANE, -1), ValueError, "radius"),
        (filters.circular_median, (PLANE, PLANE[:4]), ValueError, "radius"),
        (filters.circular_median, (PLANE, PLANE / 1), TypeError, "radius"),
        (filters.median, (RGB, 4), ValueError, "size must be an odd"),
        (filters.distance_transform, (PLANE / 1,), TypeError, "edges"),
        (filters.extremum, (PLANE, 5, "best"), ValueError, "threshold"),
        (filters.bilateral, (RGB, 9, 0, 3), ValueError, "sigma_color"),
        (filters.separable_bilateral, (PLANE * np.nan,), ValueError, "NaN"),
        (filters.kuwahara, (RGB, 0), ValueError, "radius"),
        (filters.saliency, ([[1]],), TypeError, "image"),
        (filters.wavelet_edges, (PLANE[:0],), ValueError, "empty"),
        (filters.canny, (PLANE, 60, 50), ValueError, "high"),
        (filters.dog_lines, (PLANE, 0), ValueError, "sigma"),
        (filters.soft_quantize, (PLANE,), TypeError, "lightness"),
        (filters.colorfulness, (RGB[..., :2],), ValueError, "image"),
    ],
)
def test_filters_name_the_wrong_argument(function, arguments, error, named):
    with pytest.raises(error, match=named):
        function(*arguments)
