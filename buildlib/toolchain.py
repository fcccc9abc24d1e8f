"""Find out what the compiler can do, and choose its flags."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from setuptools.errors import CompileError, LinkError

_X86_LEVELS = {
    "avx2": ["-mavx2", "-mfma", "-mtune=haswell"],
    "avx512": [
        *("-mavx512f", "-mavx512bw", "-mavx512dq", "-mavx512vl", "-mfma"),
        *("-mtune=skylake-avx512", "-mprefer-vector-width=512"),
    ],
}
# None of these reorders arithmetic, as -ffast-math would.
_GNU_FLAGS = [
    *("-fno-wrapv", "-fno-math-errno", "-fno-trapping-math", "-ffp-contract=fast"),
    *("-fvisibility=hidden", "-Wno-unused"),
]
_OPENMP_PROBE = "#include <omp.h>\nint probe(void) { return omp_get_max_threads(); }\n"
_X86_PROBE = """\
#if !defined(__x86_64__) || defined(PYCARTOON_PLAIN_C)
#error This is only a probe: the build goes on, without AVX2 and AVX-512.
#endif
int probe;
"""


@dataclass(frozen=True)
class Toolchain:
    compile_flags: list[str]
    link_flags: list[str]
    levels: dict[str, list[str]]  # in the order of the enum in platform.h
    msvc: bool
    identity: str  # changes whenever the same source and flags could give another object


def probe(compiler: Any, scratch: Path) -> Toolchain:
    openmp = os.environ.get("PYCARTOON_OPENMP")
    levels: dict[str, list[str]] = {"baseline": []}
    if compiler.compiler_type == "msvc":
        flags = ["/O2"] + (["/openmp"] if openmp != "0" else [])
        return Toolchain(flags, [], levels, msvc=True, identity=sys.version)

    # On macOS a bundled libomp crashes beside PyTorch's, so OpenMP is there only on request.
    wanted = openmp == "1" or (openmp != "0" and sys.platform != "darwin")
    threading = ["-fopenmp"] if wanted else []
    if wanted and not _builds(compiler, scratch, "openmp", _OPENMP_PROBE, threading):
        if openmp == "1":
            raise CompileError("PYCARTOON_OPENMP=1, but this compiler has no OpenMP")
        print("pycartoon: this compiler has no OpenMP, so kernels will run on one thread")
        threading = []
    if _builds(compiler, scratch, "x86", _X86_PROBE, []):
        levels |= _X86_LEVELS
    if best := os.environ.get("PYCARTOON_BEST_SIMD"):
        levels = dict(list(levels.items())[: ["baseline", *_X86_LEVELS].index(best) + 1])
    # Python's own flags ask for debug information, which is four times the size of the code.
    given = {flag[:2] for flag in os.environ.get("CFLAGS", "").split()}
    flags = _GNU_FLAGS + [flag for flag in ("-O3", "-g0") if flag[:2] not in given] + threading
    about = subprocess.run([*compiler.compiler_so, "--version"], capture_output=True).stdout
    identity = repr((compiler.compiler_so, about, sys.version))
    return Toolchain(flags, ["-lm", *threading], levels, msvc=False, identity=identity)


def _builds(compiler: Any, scratch: Path, name: str, code: str, flags: list[str]) -> bool:
    source = scratch / f"probe_{name}.c"
    source.write_text(code)
    try:
        objects = compiler.compile([str(source)], str(scratch), extra_postargs=flags)
        compiler.link_shared_object(objects, str(source.with_suffix(".so")), extra_postargs=flags)
    except (CompileError, LinkError):
        return False
    return True
