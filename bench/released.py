"""Today's styles against those of a release, which is built from git and run in another process."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from common import at_most, photo, race, table

from pycartoon import cartoonize

RELEASE = "7a1ec01"
PAIRS = 15
SHAPES = {"1080p": (1080, 1920), "12 MP": (3000, 4000)}
# The most that each style may take, over the release's time. The margin on 1 is that of noise.
LIMITS = {"cel": 1.3, "adaptive": 1.05, "extremum": 1.05, "toonify": 1.05, "attention": 1.05}

_ROOT = Path(__file__).parent.parent
_WORKER = """
import sys
sys.path[:0] = sys.argv[1:]
import common, pycartoon
assert pycartoon.__file__.startswith(sys.argv[1])
for line in sys.stdin:
    style, height, width = line.split()
    picture = common.photo(int(height), int(width))
    pycartoon.cartoonize(picture, style, threads=1)
    print("done", flush=True)
"""


def built_release() -> Path:
    folder = _ROOT / "build" / RELEASE
    if not folder.exists():
        subprocess.run(["git", "clone", "-q", "--no-checkout", _ROOT, folder], check=True)
        subprocess.run(["git", "checkout", "-q", RELEASE], cwd=folder, check=True)
    if not list(folder.glob("pycartoon/_native*.so")):
        build = [sys.executable, "setup.py", "--quiet", "build_ext", "--inplace"]
        subprocess.run(build, cwd=folder, check=True)
    return folder


def rows(draw_release: Callable[[str, tuple[int, int]], None]) -> Iterator[list[str]]:
    for style, limit in LIMITS.items():
        for name, shape in list(SHAPES.items())[: 2 if style == "cel" else 1]:
            calls = (
                partial(draw_release, style, shape),
                partial(cartoonize, photo(*shape), style, threads=1),
            )
            before, now = race(*calls, rounds=PAIRS)
            yield [
                f"`{style}`",
                name,
                f"{now * 1e3:.1f}",
                f"{before * 1e3:.1f}",
                at_most(now / before, limit),
            ]


def main() -> None:
    command = [sys.executable, "-c", _WORKER, built_release(), Path(__file__).parent]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as worker:

        def draw_release(style: str, shape: tuple[int, int]) -> None:
            print(style, *shape, file=worker.stdin, flush=True)
            assert worker.stdout.readline() == "done\n"

        head = ["style", "picture", "now, ms", f"{RELEASE}, ms", "ratio"]
        table("Against the release, one thread", head, rows(draw_release))
