"""Write the code that only repeats the header: dispatch, Python wrappers, Cython declarations."""

from collections.abc import Sequence

from buildlib import header

_IMAGE = """
    ctypedef struct pycartoon_image:
        void *data
        int type
        int channels
        ptrdiff_t width
        ptrdiff_t height
        ptrdiff_t stride
        ptrdiff_t plane_stride
"""


def level_names() -> str:
    """A header that gives each kernel its level's suffix, so the builds can be linked together."""
    lines = ["#define PASTE(name, level) name##_##level", "#define AT(n, level) PASTE(n, level)"]
    lines += [f"#define {k.name} AT(pc_{_short(k)}, PYCARTOON_LEVEL)" for k in header.kernels()]
    return "\n".join([*lines, '#include "pycartoon.h"', ""])


def dispatch(levels: Sequence[str]) -> str:
    """The public functions: each calls the build that was chosen at load time."""
    lines = ['#include "pycartoon.h"', '#include "platform.h"']
    for kernel in header.kernels():
        builds = [f"pc_{_short(kernel)}_{level}" for level in levels]
        lines += [f"int {build}({kernel.declared});" for build in builds]
        lines += [
            f"int {kernel.name}({kernel.declared}) {{",
            f"    static int (*const builds[])({kernel.declared}) = {{{', '.join(builds)}}};",
            f"    return builds[pc_level()]({kernel.passed});",
            "}",
        ]
    return "\n".join([*lines, ""])


def declarations(included: str, *, with_functions: bool) -> str:
    lines = [
        "# Made from pycartoon.h, which documents everything here.",
        f'cdef extern from "{included}" nogil:',
        "    enum:",
        *(f"        {name}" for name in header.constants()),
        _IMAGE,
    ]
    if with_functions:
        lines += [f"    {f.returns} {f.name}({f.declared})" for f in header.functions()]
    return "\n".join([*lines, ""])


def wrappers() -> str:
    """One Python function a kernel, taking arrays for pointers and releasing the GIL."""
    lines = [f"{name.removeprefix('PYCARTOON_')} = c.{name}" for name in header.constants()]
    for kernel in header.kernels():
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
            f"def {_short(kernel)}({', '.join(taken)}, /):",
            *views,
            "    cdef int status",
            "    with nogil:",
            f"        status = c.{kernel.name}({', '.join(passed)})",
            f"    raise_for(status, '{_short(kernel)}')",
        ]
    return "\n".join([*lines, ""])


def _short(kernel: header.Function) -> str:
    return kernel.name.removeprefix("pycartoon_")
