"""Link the objects into libpycartoon."""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from buildlib import header
from buildlib.toolchain import Toolchain

ABI_VERSION = 0  # every release keeps the symbols and structs of those before, so this stays


class Library(NamedTuple):
    loaded: str
    linked: str  # another file only on Windows


def link(compiler: Any, tools: Toolchain, objects: list[str], folder: Path) -> Library:
    folder.mkdir(parents=True, exist_ok=True)
    if tools.msvc:
        compiler.link_shared_object(
            objects,
            str(folder / "pycartoon.dll"),
            export_symbols=[function.name for function in header.functions(with_private=False)],
            extra_postargs=[f"/IMPLIB:{folder / 'pycartoon.lib'}"],
        )
        return Library("pycartoon.dll", "pycartoon.lib")

    def run(output: Path, *arguments: str) -> None:
        # Not Python's link line: that makes a plug-in, with Python's folder as its run path.
        subprocess.run([*compiler.compiler_so, *arguments, "-o", str(output)], check=True)

    if sys.platform == "darwin":
        name = "libpycartoon.dylib"
        flags = ["-dynamiclib", "-install_name", f"@rpath/{name}"]
        run(folder / name, *flags, *objects, *tools.link_flags)
        return Library(name, name)

    name = "libpycartoon.so"
    soname = f"{name}.{ABI_VERSION}"
    versioned = "-shared", f"-Wl,-soname,{soname}"
    # With -z defs, a kernel that needs Python fails here and not in a user's program.
    run(folder / name, *versioned, "-Wl,-z,defs", *objects, *tools.link_flags)
    # Programs ask for either name. A wheel holds no links and a copy would add half to its size,
    # so the versioned file is an empty library that loads the other.
    with tempfile.TemporaryDirectory() as scratch:
        empty, stand_in = Path(scratch, "empty.c"), Path(scratch, name)
        empty.write_text("typedef int nothing;\n")
        run(stand_in, "-shared", f"-Wl,-soname,{name}", str(empty))
        needs = "-Wl,--no-as-needed", str(stand_in), "-Wl,-rpath,$ORIGIN"
        run(folder / soname, *versioned, str(empty), *needs)
    return Library(name, name)
