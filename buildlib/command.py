"""The build_ext command: compiles the kernels once, and links them into both libraries."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

from setuptools import Extension
from setuptools.command.build_ext import build_ext

from buildlib import glue, library, sdk, sources, toolchain, tuning
from buildlib.cache import cached
from buildlib.sources import Source

LIMITED_API = "Py_LIMITED_API=0x030B0000"
DIRECTIVES = "language_level=3,cdivision=True"
EXPORTED = 'PYCARTOON_API=__attribute__((visibility("default")))'


class BuildNative(build_ext):
    def build_extension(self, ext: Extension) -> None:
        package = Path(self.get_ext_fullpath(ext.name)).parent
        self._glue = Path(self.build_temp, "glue")
        self._glue.mkdir(parents=True, exist_ok=True)
        self._tools = toolchain.probe(self.compiler, Path(self.build_temp))
        kernels = sources.levelled(self._glue)
        self._write_glue(kernels)

        once = [Source(path, self._glue) for path in (sources.BINDING, self._glue / "dispatch.c")]
        once += sources.common(self._glue)
        jobs: list[tuple[Source, str | None]] = [(source, None) for source in once]
        jobs += [(source, level) for level in self._tools.levels for source in kernels]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(self._as_c, once + kernels))
            binding, *objects = pool.map(lambda job: self._compile(*job), jobs)

        sdk.write(package, *library.link(self.compiler, self._tools, objects, package / "lib"))
        (package / "_native.pyi").write_text(glue.type_stub())
        # The extension has its own copy of the kernels, so it loads wherever it is moved.
        ext.sources, ext.extra_objects = [], [binding, *objects]
        ext.extra_link_args, self.force = self._tools.link_flags, True
        super().build_extension(ext)

    def copy_extensions_to_source(self) -> None:
        super().copy_extensions_to_source()
        built = Path(self.build_lib) / "pycartoon"
        for name in ("include", "lib"):
            self.copy_tree(str(built / name), f"pycartoon/{name}")
        for name in ("libpycartoon.pxd", "_native.pyi"):
            self.copy_file(str(built / name), "pycartoon")

    def _write_glue(self, kernels: list[Source]) -> None:
        levelled = {name for source in kernels for name in source.defined}
        for name, text in {
            "dispatch.c": glue.dispatch(levelled, list(self._tools.levels)),
            "abi.pxd": glue.type_declarations(with_private=True),
            "dispatch.pxd": glue.dispatch_declarations(),
            "tuning.pxd": tuning.declarations(),
            "studio_kernels.pxd": glue.studio_kernels(),
            "wrappers.pxi": glue.wrappers(),
        }.items():
            (self._glue / name).write_text(text)

    def _as_c(self, source: Source) -> Path:
        if source.path.suffix == ".c":
            return source.path
        name = "pycartoon._native" if source.path == sources.BINDING else source.path.stem
        command = [sys.executable, "-m", "cython", "-X", DIRECTIVES, "--module-name", name]
        command += ["-I", str(sources.ROOT), "-I", str(self._glue), str(source.path)]

        def translate(scratch: Path) -> Path:
            subprocess.run([*command, "-o", str(scratch / "module.c")], check=True)
            return scratch / "module.c"

        ingredients = source.text, DIRECTIVES, version("Cython")
        return cached(f"{source.path.stem}.c", ingredients, translate)

    def _compile(self, source: Source, level: str | None) -> str:
        """For one instruction set, or with None, for any."""
        stem = source.path.stem
        # The one global that Cython leaves in a module would clash between levels.
        defines = [LIMITED_API, f"__pyx_module_is_main_{stem}=pc_main_{stem}_{level}"]
        if level:
            defines += [f"{name}={name}_{level}" for name in source.defined]
        else:
            defines.append(f"PYCARTOON_LEVELS={len(self._tools.levels)}")
            defines += [] if self._tools.msvc else [EXPORTED]
        flags = [*self._tools.compile_flags, *self._tools.levels[level or "baseline"]]
        flags += [f"-D{define}" for define in defines]
        folders = [str(sources.ROOT), str(sources.ROOT / "include")]

        def compile_in(scratch: Path) -> Path:
            (made,) = self.compiler.compile(
                [str(self._as_c(source))], str(scratch), include_dirs=folders, extra_postargs=flags
            )
            return Path(made)

        ingredients = source.text, DIRECTIVES, version("Cython"), flags, self._tools.identity
        return str(cached(stem + self.compiler.obj_extension, ingredients, compile_in))
