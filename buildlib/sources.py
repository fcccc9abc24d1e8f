"""The source files, and what each takes in."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from buildlib import header

ROOT = Path("csrc")
BINDING = ROOT / "python" / "_native.pyx"
RUNTIME = ROOT / "runtime"
# Kernels are compiled for each instruction set, and all else once.
_LEVELLED = ("kernels/*/*.pyx", "styles/steps/*.pyx", "deprecated/*.pyx")
_COMMON = ("runtime/*.pyx", "runtime/*.c", "styles/*.pyx")
# An object depends on these through the functions that it names, so a new kernel rebuilds no other.
_DECLARATIONS = ("pycartoon.h", "private.h", "abi.pxd", "dispatch.pxd")
_TAKEN_IN = re.compile(
    r'^(?:from ([\w.]+) cimport|(?:#?include|cdef extern from) "([^"]+)")', re.MULTILINE
)


@dataclass(frozen=True)
class Source:
    path: Path
    generated: Path  # the folder of the glue

    @cached_property
    def text(self) -> str:
        """All that its compiled form depends on, but for the compilers."""
        texts = [path.read_text(encoding="utf-8") for path in sorted(self._files(self.path, set()))]
        words = set(re.findall(r"\w+", "".join(texts)))
        named = [function for function in header.functions() if function.name in words]
        return repr((self.path.name, texts, named, header.all_but_functions()))

    @cached_property
    def defined(self) -> list[str]:
        text = self.path.read_text(encoding="utf-8")
        return re.findall(r"^cdef public \w+ (\w+)\(", text, re.MULTILINE)

    def _files(self, path: Path, found: set[Path]) -> set[Path]:
        found.add(path)
        for module, included in _TAKEN_IN.findall(path.read_text(encoding="utf-8")):
            name = included or module.replace(".", "/") + ".pxd"
            for other in (folder / name for folder in (path.parent, ROOT, self.generated)):
                if name not in _DECLARATIONS and other not in found and other.exists():
                    self._files(other, found)
        return found


def levelled(generated: Path) -> list[Source]:
    return _matching(_LEVELLED, generated)


def common(generated: Path) -> list[Source]:
    return _matching(_COMMON, generated)


def _matching(patterns: Iterable[str], generated: Path) -> list[Source]:
    return [Source(path, generated) for pattern in patterns for path in sorted(ROOT.glob(pattern))]
