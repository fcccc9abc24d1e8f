"""What was built against a release, or stored by it, still works.

Each folder here holds files exactly as the release of that commit made them. They never change.
"""

import pickle
import sys
from pathlib import Path

import numpy as np
import pytest
from pictures import textured
from running import run

import pycartoon
from pycartoon import Adaptive, Attention, Cel, Extremum, Toonify, cartoonize

RELEASE = Path(__file__).parent / "9b59e02"
TESTS = Path(__file__).parent.parent
PACKAGE = Path(pycartoon.get_include()).parent
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses GNU tools")

ENUMS = {
    "MAX_SIDE": 1_000_000, "MAX_THREADS": 1024, "MAX_RADIUS": 255,
    "OK": 0, "BAD_IMAGE": 1, "BAD_ARGUMENT": 2, "OVERLAP": 3, "NO_MEMORY": 4,
    "U8": 0, "F32": 1, "F64": 2,
    "LUMINANCE": 0, "LUMA_709": 1, "LUMA_601": 2, "LIGHTNESS": 3,
    "LINEAR": 0, "CUBIC": 1, "LANCZOS": 2, "PYRAMID_DOWN": 3, "PYRAMID_UP": 4,
}  # fmt: skip
IMAGE_OFFSETS = {
    "data": 0, "type": 8, "channels": 12, "width": 16, "height": 24, "stride": 32,
    "plane_stride": 40,
}  # fmt: skip
PINNED = {f"PYCARTOON_{name}": value for name, value in ENUMS.items()}
PINNED |= {f"offsetof(pycartoon_image, {name})": at for name, at in IMAGE_OFFSETS.items()}
PINNED["sizeof(pycartoon_image)"] = 48


@pytest.fixture(scope="module")
def todays_values(tmp_path_factory):
    folder = tmp_path_factory.mktemp("values")
    prints = "".join(f'printf("%ld\\n", (long){expression});' for expression in PINNED)
    code = f"#include <pycartoon.h>\n#include <stdio.h>\nint main(void) {{ {prints} }}"
    (folder / "values.c").write_text(code)
    run("cc", f"-I{PACKAGE}/include", folder / "values.c", "-o", folder / "values")
    return dict(zip(PINNED, map(int, run(folder / "values").stdout.split()), strict=True))


@on_linux
@pytest.mark.parametrize("expression", PINNED)
def test_each_enum_value_and_offset_stays(todays_values, expression):
    assert todays_values[expression] == PINNED[expression]


@on_linux
def test_a_program_built_against_the_release_runs_with_todays_library(tmp_path):
    """It is linked to a stand-in with the release's symbols, under the name that it had."""
    declared = (RELEASE / "surface.txt").read_text().splitlines()
    names = [line.split("(")[0].split()[-1].strip("*") for line in declared if line.endswith(")")]
    stubs = "".join(f"void {name}(void) {{}}\n" for name in names if name.startswith("pycartoon_"))
    (tmp_path / "stubs.c").write_text(stubs)
    stand_in = "-shared", "-fPIC", "-Wl,-soname,libpycartoon.so", tmp_path / "stubs.c"
    run("cc", *stand_in, "-o", tmp_path / "libpycartoon.so")
    source = TESTS / "embedding/every_kernel.c"
    outputs = []
    for name, include, lib in (
        ("old", RELEASE, tmp_path),
        ("new", PACKAGE / "include", PACKAGE / "lib"),
    ):
        run("cc", f"-I{include}", source, f"-L{lib}", "-lpycartoon", "-o", tmp_path / name)
        outputs.append(run(tmp_path / name, text=False, LD_LIBRARY_PATH=f"{PACKAGE}/lib").stdout)
    assert "[libpycartoon.so]" in run("readelf", "-d", tmp_path / "old").stdout
    assert "[libpycartoon.so.0]" in run("readelf", "-d", tmp_path / "new").stdout
    assert outputs[0] == outputs[1] != b""


def test_no_line_of_the_released_surface_has_gone():
    released, today = (set((f / "surface.txt").read_text().splitlines()) for f in (RELEASE, TESTS))
    assert not released - today


def test_styles_pickled_by_the_release_load_and_draw():
    expected = [
        Cel(detail=0.7, levels=5),
        Adaptive(decay=0.5, lines="dog"),
        Extremum(threshold="auto", size=3),
        Toonify(edge_darkness=1.0),
        Attention(saliency=np.eye(3), focus=0.5),
    ]
    loaded = pickle.loads((RELEASE / "styles.pickle").read_bytes())
    assert loaded == expected
    picture = textured(60, 80, 3)
    for old, new in zip(loaded, expected, strict=True):
        np.testing.assert_array_equal(cartoonize(picture, old), cartoonize(picture, new))
