"""Write the code that only repeats the headers: dispatch, declarations and Python wrappers."""

from collections.abc import Collection, Sequence

from buildlib import header

_STUB = """\
# Made by the build from pycartoon.h and private.h, which document everything here.
from typing import Any

from numpy.typing import NDArray

def version() -> str: ...
def simd() -> str: ...
def use_simd(level: str) -> bool: ...
def has_openmp() -> bool: ...
def default_threads() -> int: ...
def Block(size: int) -> bytearray: ...  # as far as NumPy can tell
"""


def dispatch(levelled: Collection[str], levels: Sequence[str]) -> str:
    """The functions that have a build for each level: each calls the one chosen at load time."""
    lines = ['#include "private.h"', '#include "runtime/platform.h"']
    for kernel in (k for k in header.kernels() if k.name in levelled):
        builds = [f"{kernel.name}_{level}" for level in levels]
        lines += [f"int {build}({kernel.declared});" for build in builds]
        lines += [
            f"int {kernel.name}({kernel.declared}) {{",
            f"    static int (*const builds[])({kernel.declared}) = {{{', '.join(builds)}}};",
            f"    return builds[pc_level()]({kernel.passed});",
            "}",
        ]
    return "\n".join([*lines, ""])


def type_declarations(with_private: bool) -> str:
    lines = [
        "# Made from pycartoon.h, which documents everything here.",
        f'cdef extern from "{"private.h" if with_private else "pycartoon.h"}" nogil:',
        "    enum:",
        *(f"        {name}" for name in header.constants(with_private)),
    ]
    for struct, members in header.structs(with_private).items():
        lines += ["", f"    ctypedef struct {struct}:"]
        lines += [f"        {kind} {name}" for kind, name in members]
    return "\n".join([*lines, "", ""])


def function_declarations(with_private: bool) -> str:
    found = header.functions(with_private)
    return "".join(f"    {f.returns} {f.name}({f.declared})\n" for f in found)


def dispatch_declarations() -> str:
    return (
        f"from abi cimport {', '.join(header.structs())}\n"
        f'cdef extern from "private.h" nogil:\n{function_declarations(with_private=True)}'
    )


def studio_kernels() -> str:
    """Each kernel whose one output is its last image, as csrc/styles/studio.pxd describes."""
    lines = ["cimport dispatch", "from styles.studio cimport Layer, Studio, made"]
    for kernel in header.kernels():
        *inputs, out, _ = kernel.parameters
        if out != ("pycartoon_image *", "out") or not _takes_only_arrays(kernel):
            continue
        taken, passed = ["Studio *s"], []
        for kind, name in inputs:
            is_image = "pycartoon_image" in kind
            taken.append(f"{'Layer' if is_image else kind} {name}")
            passed.append(f"&{name} if {name}.width else NULL" if is_image else name)
        lines += [
            f"cdef inline Layer {kernel.short_name}({', '.join(taken)}, Layer out) noexcept nogil:",
            "    out = made(s, out)",
            "    if not s.status:",
            f"        s.status = dispatch.{kernel.name}({', '.join(passed)}, &out, s.threads)",
            "    return out",
        ]
    return "\n".join([*lines, ""])


def _takes_only_arrays(kernel: header.Function) -> bool:
    return not any("settings" in kind for kind, _ in kernel.parameters)


def wrappers() -> str:
    """One Python function a kernel, taking arrays for pointers and releasing the GIL."""
    lines = [f"{name.partition('_')[2]} = abi.{name}" for name in header.constants()]
    for kernel in filter(_takes_only_arrays, header.kernels()):
        taken, passed, views = [], [], []
        for kind, name in kernel.parameters:
            if not kind.endswith("*"):
                taken.append(f"{kind} {name}")
                passed.append(name)
                continue
            taken.append(name)
            views.append(f"    cdef View {name}_view = View({name}, {'const' not in kind})")
            is_image = "pycartoon_image" in kind
            passed.append(f"{name}_view.pointer" if is_image else f"<{kind}>{name}_view.image.data")
        lines += [
            f"def {kernel.short_name}({', '.join(taken)}, /):",
            *views,
            "    cdef int status",
            "    with nogil:",
            f"        status = dispatch.{kernel.name}({', '.join(passed)})",
            f"    raise_for(status, '{kernel.short_name}')",
        ]
    return "\n".join([*lines, ""])


def type_stub() -> str:
    """The types of those wrappers, for mypy."""
    lines = [f"{name.partition('_')[2]}: int" for name in header.constants()]
    for kernel in filter(_takes_only_arrays, header.kernels()):
        taken = ", ".join(f"{name}: {_python_type(kind)}" for kind, name in kernel.parameters)
        lines.append(f"def {kernel.short_name}({taken}, /) -> None: ...")
    return "\n".join([_STUB, *lines, ""])


def _python_type(kind: str) -> str:
    if kind.endswith("*"):
        return "NDArray[Any] | None"
    return {"int": "int", "double": "float"}[kind]
