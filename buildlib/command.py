"""The build_ext command: compiles the kernels once, and links them into both libraries."""

import sys
from pathlib import Path

from setuptools import Extension
from setuptools.command.build_ext import build_ext

from buildlib import glue, library, python_headers, sdk, sources, toolchain, wrappers
from buildlib.objects import Build


class BuildNative(build_ext):
    def build_extension(self, ext: Extension) -> None:
        module = Path(self.get_ext_fullpath(ext.name))
        package = module.parent
        tools = toolchain.of_python(self.compiler)
        build = Build(tools, python_headers.of_this_python(), Path(self.build_temp, "glue"))
        binding, *objects = build.objects(sources.BINDING)

        sdk.write(package, library.link_for_wheel(tools, objects, package / "lib"))
        (package / "_native.pyi").write_text(wrappers.type_stub())
        (package / "libpycartoon.pxd").write_text(
            glue.type_declarations(with_private=False)
            + glue.function_declarations(with_private=False)
        )
        # The extension has its own copy of the kernels, so it loads wherever it is moved.
        if tools.system == "windows" and not tools.msvc:
            python = Path(sys.base_prefix, "libs", "python3.lib")
            library.link_with_mingw(tools, module, binding, *objects, str(python))
            return
        ext.sources, ext.extra_objects = [], [binding, *objects]
        ext.extra_link_args, self.force = tools.link_flags, True
        self.compiler.force = True  # objects from the cache may be older than a stale module
        super().build_extension(ext)

    def copy_extensions_to_source(self) -> None:
        super().copy_extensions_to_source()
        built = Path(self.build_lib) / "pycartoon"
        for name in ("include", "lib"):
            self.copy_tree(str(built / name), f"pycartoon/{name}")
        for name in ("libpycartoon.pxd", "_native.pyi"):
            self.copy_file(str(built / name), "pycartoon")
