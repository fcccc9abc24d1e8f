"""Build the C library alone, for the target of the compiler in CC or else for this machine."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools._distutils.ccompiler import new_compiler
from setuptools._distutils.sysconfig import customize_compiler
from setuptools.errors import CompileError

from buildlib import library, python_headers, sdk, toolchain
from buildlib.objects import Build


def _build_in(scratch: Path) -> Build:
    if toolchain.words_of("CC"):
        headers = python_headers.for_any_target(scratch / "python")
        return Build(toolchain.of_environment(), headers, scratch / "glue")
    # As the package is built, so that the two share their objects.
    compiler = new_compiler()
    customize_compiler(compiler)
    tools = toolchain.of_python(compiler)
    if tools.msvc:
        raise CompileError("the SDK needs GCC or Clang: set CC to MinGW-w64's gcc")
    return Build(tools, python_headers.of_this_python(), scratch / "glue")


def main() -> None:
    parser = argparse.ArgumentParser("python -m buildlib", description=__doc__)
    parser.add_argument("folder", type=Path, help="gets include/, lib/ and share/")
    folder = parser.parse_args().folder
    with tempfile.TemporaryDirectory() as scratch:
        build = _build_in(Path(scratch))
        sdk.write(folder, library.link_for_sdk(build.tools, build.objects(), folder / "lib"))
    notices = folder / "share" / "doc" / "pycartoon"
    notices.mkdir(parents=True, exist_ok=True)
    shutil.copyfile("LICENSE", notices / "LICENSE")
    print(f"{folder}: libpycartoon for {', '.join(build.tools.levels)}")


try:
    main()
except subprocess.CalledProcessError as error:
    sys.exit(f"pycartoon: {error.cmd[0]} failed")
except (CompileError, OSError) as error:
    sys.exit(f"pycartoon: {error}")
