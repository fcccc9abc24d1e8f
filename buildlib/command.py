"""The build_ext command: compiles the kernels once, and links them into both libraries."""

import hashlib
import os
import re
import subprocess
import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

from setuptools import Extension
from setuptools.command.build_ext import build_ext

from buildlib import glue, header, sdk, toolchain

SOURCES = Path("csrc")
LIMITED_API = "Py_LIMITED_API=0x030B0000"
DIRECTIVES = "language_level=3,cdivision=True"


class BuildNative(build_ext):
    def build_extension(self, ext: Extension) -> None:
        package = Path(self.get_ext_fullpath(ext.name)).parent
        Path(self.build_temp).mkdir(parents=True, exist_ok=True)
        self._tools = toolchain.probe(self.compiler, Path(self.build_temp))
        command = getattr(self.compiler, "compiler_so", None)
        settings = repr((self._tools, command, sys.version, version("Cython")))
        # Not build_temp, which pip makes afresh: here a rebuild compiles only what changed.
        self._work = Path("build") / hashlib.sha256(settings.encode()).hexdigest()[:8]
        self._write_glue()

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            modules = sorted(SOURCES.glob("kernels/*.pyx"))
            binding, tiles, *kernels = pool.map(
                self._cythonize, [SOURCES / "_native.pyx", SOURCES / "tiles.pyx", *modules]
            )
            shared = [tiles, SOURCES / "platform.c", self._work / "dispatch.c"]
            jobs = [(source, "baseline") for source in [binding, *shared]]
            jobs += [(source, level) for level in self._tools.levels for source in kernels]
            binding_object, *objects = pool.map(lambda job: self._compile(*job), jobs)

        self._link_library(objects, package)
        # The extension has its own copy of the kernels, so it loads wherever it is moved.
        ext.sources, ext.extra_objects = [], [binding_object, *objects]
        ext.depends, ext.extra_link_args = ext.extra_objects, self._tools.link_flags
        super().build_extension(ext)

    def copy_extensions_to_source(self) -> None:
        super().copy_extensions_to_source()
        built = Path(self.build_lib) / "pycartoon"
        for name in ("include", "lib"):
            self.copy_tree(str(built / name), f"pycartoon/{name}")
        self.copy_file(str(built / "libpycartoon.pxd"), "pycartoon")

    def _write_glue(self) -> None:
        self._work.mkdir(parents=True, exist_ok=True)
        for name, text in {
            "level_names.h": glue.level_names(),
            "dispatch.c": glue.dispatch(list(self._tools.levels)),
            "abi.pxd": glue.declarations("level_names.h", with_functions=False),
            "libpycartoon.pxd": glue.declarations("pycartoon.h", with_functions=True),
            "wrappers.pxi": glue.wrappers(),
        }.items():
            path = self._work / name
            if not path.exists() or path.read_text() != text:
                path.write_text(text)

    def _cythonize(self, source: Path) -> Path:
        target = self._work / f"{source.stem}.c"
        if _is_stale(target, self._cimported(source)):
            name = "pycartoon._native" if source.stem == "_native" else source.stem
            command = [sys.executable, "-m", "cython", "-X", DIRECTIVES, "--module-name", name]
            for folder in (SOURCES, self._work):
                command += ["-I", str(folder)]
            subprocess.run([*command, str(source), "-o", str(target)], check=True)
        return target

    def _cimported(self, source: Path) -> set[Path]:
        """The source, and each file of ours that it takes in, directly or not."""
        text = source.read_text(encoding="utf-8")
        names = re.findall(r'^(?:from|cimport|include) "?(\w+)', text, flags=re.MULTILINE)
        found = {source}
        for folder in (SOURCES, self._work):
            for path in folder.glob("*.px[di]"):
                if path.stem in names:
                    found |= self._cimported(path)
        return found

    def _compile(self, source: Path, level: str) -> str:
        folder = self._work / level
        (target,) = self.compiler.object_filenames([str(source)], output_dir=str(folder))
        if _is_stale(Path(target), [source, *SOURCES.rglob("*.h")]):
            defines = [LIMITED_API, f"PYCARTOON_LEVEL={level}"]
            # The one global that Cython leaves in a module would clash between levels.
            defines.append(f"__pyx_module_is_main_{source.stem}=pc_main_{source.stem}_{level}")
            if len(self._tools.levels) > 1:
                defines.append("PYCARTOON_X86_LEVELS")
            if source.stem in ("platform", "dispatch") and not self._tools.msvc:
                defines.append('PYCARTOON_API=__attribute__((visibility("default")))')
            self.compiler.compile(
                [str(source)],
                output_dir=str(folder),
                include_dirs=[str(SOURCES), str(SOURCES / "include"), str(self._work)],
                extra_postargs=[
                    *self._tools.compile_flags,
                    *self._tools.levels[level],
                    *(f"-D{define}" for define in defines),
                ],
            )
        return str(target)

    def _link_library(self, objects: list[str], package: Path) -> None:
        folder = package / "lib"
        folder.mkdir(parents=True, exist_ok=True)
        if self._tools.msvc:
            library, linked = "pycartoon.dll", "pycartoon.lib"
            self.compiler.link_shared_object(
                objects,
                str(folder / library),
                export_symbols=[function.name for function in header.functions()],
                extra_postargs=[f"/IMPLIB:{folder / linked}"],
            )
        else:
            if sys.platform == "darwin":
                library = linked = "libpycartoon.dylib"
                flags = ["-dynamiclib", "-install_name", f"@rpath/{library}"]
            else:
                library = linked = "libpycartoon.so"
                # With -z defs, a kernel that needs Python fails here and not in a user's program.
                flags = ["-shared", f"-Wl,-soname,{library}", "-Wl,-z,defs"]
            # Not Python's link line: that makes a plug-in, with Python's folder as its run path.
            driver = self.compiler.compiler_so
            output = ["-o", str(folder / library)]
            subprocess.run(
                [*driver, *flags, *objects, *self._tools.link_flags, *output], check=True
            )
        sdk.write(package, library, linked)


def _is_stale(target: Path, inputs: Iterable[Path]) -> bool:
    return not target.exists() or any(p.stat().st_mtime > target.stat().st_mtime for p in inputs)
