"""pycartoon-config: what a compiler needs to build against libpycartoon."""

import argparse
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

import pycartoon


def main(argv: Sequence[str] | None = None) -> int:
    include = Path(pycartoon.get_include())
    lib = include.parent / "lib"
    if sys.platform == "win32":
        libs = [str(lib / "pycartoon.lib")]
    else:
        libs = [f"-L{lib}", f"-Wl,-rpath,{lib}", "-lpycartoon"]
    answers = {
        "--cflags": ([f"-I{include}"], "compiler flags"),
        "--libs": (libs, "linker flags, with the run path"),
        "--pkgconfigdir": ([str(lib / "pkgconfig")], "the folder for PKG_CONFIG_PATH"),
        "--cmakedir": ([str(lib / "cmake" / "pycartoon")], "the folder for pycartoon_DIR"),
        "--version": ([pycartoon.__version__], "the version"),
    }
    parser = argparse.ArgumentParser(
        "pycartoon-config", epilog="example: cc program.c $(pycartoon-config --cflags --libs)"
    )
    for flag, (words, text) in answers.items():
        parser.add_argument(flag, dest="asked", action="append_const", const=words, help=text)
    asked = parser.parse_args(argv).asked
    if not asked:
        parser.error("ask for something, such as --cflags --libs")
    words = [word for answer in asked for word in answer]
    # Flags with spaces are quoted for make and eval; a lone folder is left for "$(...)".
    needs_quotes = sys.platform != "win32" and words[0].startswith("-")
    print(" ".join(shlex.quote(w) if needs_quotes and " " in w else w for w in words))
    return 0
