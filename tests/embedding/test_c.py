"""libpycartoon as a C programmer meets it.

PYCARTOON_TEST_PACKAGE, PYCARTOON_TEST_CC and PYCARTOON_TEST_EMULATOR aim the tests of
TestAnyBuild at a build for another processor.
"""

import io
import os
import re
import shlex
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from pictures import grey_photo, photo, textured
from PIL import Image
from running import python, run

import pycartoon

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses GNU tools")
HERE = Path(__file__).parent
EXAMPLES = HERE.parent.parent / "examples"
PACKAGE = Path(pycartoon.get_include()).parent
DECLARED = re.findall(
    r"^PYCARTOON_API .*?(pycartoon_\w+)\(", (PACKAGE / "include/pycartoon.h").read_text(), re.M
)
QUERIES = {"version", "simd", "default_threads", "status_text"}
KERNELS = {name.removeprefix("pycartoon_") for name in DECLARED} - QUERIES
STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic"]
CC = shlex.split(os.environ.get("PYCARTOON_TEST_CC", "cc"))
EMULATOR = shlex.split(os.environ.get("PYCARTOON_TEST_EMULATOR", ""))


def config(*flags):
    return run(Path(sys.executable).with_name("pycartoon-config"), *flags).stdout.strip()


def build(source, folder, compiler=CC, package=None):
    package = Path(package or os.environ.get("PYCARTOON_TEST_PACKAGE", PACKAGE))
    flags = [f"-I{package}/include", f"-L{package}/lib", f"-Wl,-rpath,{package}/lib", "-lpycartoon"]
    run(*compiler, "-std=c99", "-O1", *STRICT, source, *flags, "-o", folder / source.stem)
    return folder / source.stem


def assert_draws_as_python(command, picture, folder):
    Image.fromarray(picture).save(folder / "in.ppm")
    run(*command, folder / "in.ppm", folder / "c.ppm")
    expected = pycartoon.cartoonize_file(folder / "in.ppm", style="adaptive", overwrite=True)
    assert (folder / "c.ppm").read_bytes() == expected.read_bytes()


def results(*command, **environment):
    stream = io.BytesIO(run(*command, text=False, **environment).stdout)
    for line in iter(stream.readline, b""):
        name, kind, size = line.split()
        yield name.decode(), np.frombuffer(stream.read(int(size)), "Bfd"[int(kind)])


class TestAnyBuild:
    def test_the_example_gives_pythons_bytes(self, tmp_path):
        program = build(EXAMPLES / "adaptive.c", tmp_path)
        for picture in photo(), photo("coffee"), textured(1, 1, 3), textured(70, 3, 3):
            assert_draws_as_python([*EMULATOR, program], picture, tmp_path)

    def test_every_kernel_checks_its_arguments_and_agrees_with_the_baseline(self, tmp_path, level):
        (tmp_path / "here").mkdir()
        tested = build(HERE / "every_kernel.c", tmp_path)
        if EMULATOR:
            reference = build(HERE / "every_kernel.c", tmp_path / "here", ["cc"], PACKAGE)
        pairs = zip(
            results(
                *EMULATOR, tested, PYCARTOON_SIMD=level, MALLOC_PERTURB_="256"
            ),  # fills with NaN
            results(reference if EMULATOR else tested, PYCARTOON_SIMD="baseline"),
            strict=True,
        )
        compared = set()
        for (name, ours), (_, theirs) in pairs:
            compared |= {name} if theirs.any() else set()
            in_floats = re.search("lab|bilat|resize|slope|cel|yuv|recompose|multiscale", name)
            slack = 1e-3 * abs(theirs).max() + 1e-3 if ours.dtype == "f" else int(bool(in_floats))
            slack = 1e-9 if ours.dtype == "d" else slack
            np.testing.assert_allclose(
                ours, theirs, rtol=0, atol=slack, equal_nan=False, err_msg=name
            )
        assert compared == KERNELS


def test_it_exports_what_the_header_declares_and_needs_no_python():
    library = PACKAGE / "lib/libpycartoon.so"
    exported = run("nm", "-D", "--defined-only", "-j", library).stdout.split()
    assert sorted(exported) == sorted(DECLARED)
    needed = run("nm", "-D", "--undefined-only", "-j", library).stdout
    assert "malloc" in needed
    assert not re.search(r"^(_?Py|abort|exit|__assert)", needed, re.M)
    assert "libpython" not in run("ldd", library).stdout


@pytest.mark.parametrize("compiler", [["cc", "-std=c99"], ["c++", "-std=c++11", "-xc++"]])
def test_the_header_is_c99_and_cxx_and_the_level_is_chosen_as_in_python(tmp_path, compiler, level):
    (source := tmp_path / "about.c").write_text("""#include <pycartoon.h>
#include <stdio.h>
int main(void) {
    printf("%s %s %d", pycartoon_version(), pycartoon_simd(), pycartoon_default_threads());
}
""")
    flags = shlex.split(config("--cflags", "--libs"))
    run(*compiler, *STRICT, source, *flags, "-o", tmp_path / "about")
    expected = "{version} {simd} {threads}".format(**pycartoon.build_info())
    assert run(tmp_path / "about", PYCARTOON_SIMD=level).stdout == expected


@pytest.mark.skipif(not shutil.which("pkg-config"), reason="pkg-config is not installed")
def test_pkg_config(tmp_path):
    folder = config("--pkgconfigdir")
    flags = run("pkg-config", "--cflags", "--libs", "pycartoon", PKG_CONFIG_PATH=folder).stdout
    run("cc", EXAMPLES / "adaptive.c", *shlex.split(flags), "-o", tmp_path / "adaptive")
    assert_draws_as_python([tmp_path / "adaptive"], textured(40, 50, 3), tmp_path)


def test_cmake(tmp_path):
    cmake = sys.executable, "-m", "cmake"
    run(*cmake, "-S", EXAMPLES, "-B", tmp_path, f"-Dpycartoon_DIR={config('--cmakedir')}")
    run(*cmake, "--build", tmp_path)
    assert_draws_as_python([tmp_path / "adaptive"], textured(40, 50, 3), tmp_path)


def test_the_cython_example(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES / "cython", tmp_path / "user"))
    run(sys.executable, "setup.py", "build_ext", "--inplace", CFLAGS="-O0")
    np.save("in.npy", grey_photo().copy())
    python("import numpy as n, despeckle as d; n.save('out.npy', d.despeckle(n.load('in.npy'), 3))")
    expected = pycartoon.filters.circular_median(grey_photo(), 3)
    np.testing.assert_array_equal(np.load("out.npy"), expected)
