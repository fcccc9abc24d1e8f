"""Translate the sources to C, and compile them: kernels for each instruction set, the rest once."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from buildlib import glue, sources, tuning, wrappers
from buildlib.cache import cached
from buildlib.sources import Source
from buildlib.toolchain import Toolchain

LIMITED_API = "Py_LIMITED_API=0x030B0000"
DIRECTIVES = "language_level=3,cdivision=True"
EXPORTED = 'PYCARTOON_API=__attribute__((visibility("default")))'


@dataclass(frozen=True)
class Build:
    tools: Toolchain
    python_headers: list[str]  # folders
    generated: Path  # a folder for the glue

    def objects(self, *others: Path) -> list[str]:
        """One for each of `others`, then those of the library."""
        kernels = sources.levelled(self.generated)
        self._write_glue(kernels)
        once = [Source(path, self.generated) for path in (*others, self.generated / "dispatch.c")]
        once += sources.common(self.generated)
        jobs: list[tuple[Source, str | None]] = [(source, None) for source in once]
        jobs += [(source, level) for level in self.tools.levels for source in kernels]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(self._as_c, once + kernels))
            return list(pool.map(lambda job: self._compile(*job), jobs))

    def _write_glue(self, kernels: list[Source]) -> None:
        levelled = {name for source in kernels for name in source.defined}
        self.generated.mkdir(parents=True, exist_ok=True)
        for name, text in {
            "dispatch.c": glue.dispatch(levelled, list(self.tools.levels)),
            "abi.pxd": glue.type_declarations(with_private=True),
            "dispatch.pxd": glue.dispatch_declarations(),
            "tuning.pxd": tuning.declarations(),
            "workspace_kernels.pxd": glue.workspace_kernels(),
            "wrappers.pxi": wrappers.functions(),
        }.items():
            (self.generated / name).write_text(text)

    def _as_c(self, source: Source) -> Path:
        if source.path.suffix == ".c":
            return source.path
        name = "pycartoon._native" if source.path == sources.BINDING else source.path.stem
        command = [sys.executable, "-m", "cython", "-X", DIRECTIVES, "--module-name", name]
        command += ["-I", str(sources.ROOT), "-I", str(self.generated), str(source.path)]

        def translate(scratch: Path) -> Path:
            subprocess.run([*command, "-o", str(scratch / "module.c")], check=True)
            return scratch / "module.c"

        ingredients = source.text, DIRECTIVES, version("Cython")
        return cached(f"{source.path.stem}.c", ingredients, translate)

    def _flags(self, source: Source, level: str | None) -> list[str]:
        stem = source.path.stem
        # The one global that Cython leaves in a module would clash between levels.
        defines = [LIMITED_API, f"__pyx_module_is_main_{stem}=pc_main_{stem}_{level}"]
        if level:
            defines += [f"{name}={name}_{level}" for name in source.defined]
        else:
            defines.append(f"PYCARTOON_LEVELS={len(self.tools.levels)}")
            defines += [] if self.tools.system == "windows" else [EXPORTED]
        if self.tools.system == "windows" and not self.tools.msvc:
            defines.append("MS_WIN64=")  # Python 3.11's headers work this out only for MSVC
        flags = [*self.tools.compile_flags, *self.tools.levels[level or "baseline"]]
        # To keep the wheel small, what hardly runs is optimised less.
        if "-O3" in flags and source.path.parent.name == "styles":
            flags.append("-Os")  # a composition has no loop over pixels
        elif "-O3" in flags and level == "baseline" and len(self.tools.levels) > 1:
            flags.append("-O2")  # only processors without AVX2 run it
        flags += self.tools.thread_flags if source.path.parent == sources.RUNTIME else []
        return flags + [f"-D{define}" for define in defines]

    def _compile(self, source: Source, level: str | None) -> str:
        """For one instruction set, or with None, for any."""
        flags = self._flags(source, level)
        folders = [sources.ROOT, sources.ROOT / "include", *self.python_headers]

        def compile_in(scratch: Path) -> Path:
            includes = [f"-I{folder}" for folder in folders]
            return self.tools.compile(self._as_c(source), flags + includes, scratch)

        name = f"{source.path.stem}_{level or 'any'}{'.obj' if self.tools.msvc else '.o'}"
        ingredients = source.text, DIRECTIVES, version("Cython"), flags, self.tools.identity
        return str(cached(name, ingredients, compile_in))
