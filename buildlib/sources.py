"""The source files."""

import re
from collections.abc import Iterable
from pathlib import Path

ROOT = Path("csrc")
BINDING = ROOT / "python" / "_native.pyx"
RUNTIME = ROOT / "runtime"
# Kernels are compiled for each instruction set, and all else once.
_LEVELLED = ("kernels/*/*.pyx", "styles/steps/*.pyx", "deprecated/*.pyx")
_COMMON = ("runtime/*.pyx", "runtime/*.c", "styles/*.pyx", "styles/tracing/*.pyx", "video/*.pyx")


def levelled() -> list[Path]:
    return _matching(_LEVELLED)


def common() -> list[Path]:
    return _matching(_COMMON)


def defined_in(source: Path) -> list[str]:
    return re.findall(r"^cdef public \w+ (\w+)\(", source.read_text(encoding="utf-8"), re.MULTILINE)


def _matching(patterns: Iterable[str]) -> list[Path]:
    return [path for pattern in patterns for path in sorted(ROOT.glob(pattern))]
