"""Read pycartoon.h, the one place where the kernels' signatures are written."""

import re
from dataclasses import dataclass
from pathlib import Path

HEADER = Path(__file__).parent.parent / "csrc" / "include" / "pycartoon.h"


@dataclass(frozen=True)
class Function:
    returns: str
    name: str
    parameters: tuple[tuple[str, str], ...]  # (type, name)

    @property
    def is_kernel(self) -> bool:
        return ("int", "threads") in self.parameters

    @property
    def declared(self) -> str:
        return ", ".join(f"{kind} {name}" for kind, name in self.parameters)

    @property
    def passed(self) -> str:
        return ", ".join(name for _, name in self.parameters)


def _code() -> str:
    return re.sub(r"/\*.*?\*/", "", HEADER.read_text(encoding="utf-8"), flags=re.DOTALL)


def functions() -> list[Function]:
    found = []
    for returns, name, listed in re.findall(
        r"^PYCARTOON_API (.+?) ?(pycartoon_\w+)\(([^)]*)\);", _code(), flags=re.MULTILINE
    ):
        parameters = re.findall(r"\s*([\w ]+ \*|\w+\b) ?(\w+)(?:,|$)", listed)
        found.append(Function(returns, name, tuple(parameters)))
    return found


def kernels() -> list[Function]:
    return [function for function in functions() if function.is_kernel]


def constants() -> list[str]:
    bodies = re.findall(r"enum[^{]*\{(.*?)\}", _code(), flags=re.DOTALL)
    return re.findall(r"PYCARTOON_\w+", " ".join(bodies))


def version() -> str:
    return str(re.findall(r'#define PYCARTOON_VERSION "(.+)"', _code())[0])
