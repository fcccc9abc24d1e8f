"""Today's styles against those of a release, which is built from git and run in another process."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from common import at_most, photo, table

from pycartoon import cartoonize

RELEASE = "9b59e02"
PAIRS = 21
SHAPES = {"1080p": (1080, 1920), "12 MP": (3000, 4000)}
# The most that each style may take, over the release's time. The margin on 1 is that of noise.
LIMITS = {"cel": 2.2, "adaptive": 1.05, "extremum": 1.05, "toonify": 1.05, "attention": 1.05}

_ROOT = Path(__file__).parent.parent
_WORKER = """
import sys, time
sys.path[:0] = sys.argv[1:]
import common, pycartoon
assert pycartoon.__file__.startswith(sys.argv[1])
for line in sys.stdin:
    style, height, width = line.split()
    picture = common.photo(int(height), int(width))
    start = time.perf_counter()
    pycartoon.cartoonize(picture, style, threads=1)
    print(time.perf_counter() - start, flush=True)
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


def rows(time_release: Callable[[str, tuple[int, int]], float]) -> Iterator[list[str]]:
    for style, limit in LIMITS.items():
        for name, shape in list(SHAPES.items())[: 2 if style == "cel" else 1]:
            picture, pairs = photo(*shape), []
            for _ in range(PAIRS):
                before = time_release(style, shape)
                start = time.perf_counter()
                cartoonize(picture, style, threads=1)
                pairs.append((time.perf_counter() - start, before))
            times = (
                f"{statistics.median(column) * 1e3:.1f}" for column in zip(*pairs, strict=True)
            )
            ratio = statistics.median(now / before for now, before in pairs)
            yield [f"`{style}`", name, *times, at_most(ratio, limit)]


def main() -> None:
    command = [sys.executable, "-c", _WORKER, built_release(), Path(__file__).parent]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as worker:

        def time_release(style: str, shape: tuple[int, int]) -> float:
            print(style, *shape, file=worker.stdin, flush=True)
            return float(worker.stdout.readline())

        head = ["style", "picture", "now, ms", f"{RELEASE}, ms", "ratio"]
        table("Against the release, one thread", head, rows(time_release))
