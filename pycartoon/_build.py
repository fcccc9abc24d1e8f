"""What this installation was built with, and where its C files are."""

import os
import warnings
from pathlib import Path
from typing import TypedDict

try:
    import pycartoon._native as _native
except ModuleNotFoundError:
    raise ImportError(
        f"pycartoon was found in {Path(__file__).parent}, which is its source and has not been "
        "built. To use the installed package, start Python in another folder. To use this one, "
        "build it in place: run `make demo`, or `pip install --editable .`"
    ) from None


class BuildInfo(TypedDict):
    version: str
    simd: str
    openmp: bool
    threads: int


def build_info() -> BuildInfo:
    """The version, the SIMD level in use, whether OpenMP is built in, and the default threads."""
    return {
        "version": _native.version(),
        "simd": _native.simd(),
        "openmp": _native.has_openmp(),
        "threads": _native.default_threads(),
    }


def get_include() -> str:
    """The folder that holds pycartoon.h."""
    return str(Path(__file__).resolve().parent / "include")


def warn_if_level_was_not_forced() -> None:
    wanted = os.environ.get("PYCARTOON_SIMD")
    if wanted and wanted != _native.simd():
        warnings.warn(
            f"PYCARTOON_SIMD={wanted} is not one of baseline, avx2 and avx512 that this CPU and "
            f"build can run, so {_native.simd()} is in use",
            RuntimeWarning,
            stacklevel=2,
        )
