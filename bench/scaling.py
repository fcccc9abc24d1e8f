"""How the styles scale with threads, size and content."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path

import numpy as np
from common import DRAWN, PUBLISHED, STYLES, at_least, at_most, photo, race, table

from pycartoon import cartoonize

MEMORY_LIMITS = {"cel": 10, "adaptive": 16, "extremum": 16, "toonify": 16, "attention": 32}
_MEMORY = """
import sys, common, pycartoon
def status(key): return int(open("/proc/self/status").read().split(key)[1].split()[0]) * 1024
picture = common.photo(4000, 6000)
__import__("ctypes").CDLL(None).malloc_trim(0)
open("/proc/self/clear_refs", "w").write("5")  # resets the peak
before = status("VmRSS:")
pycartoon.cartoonize(picture, sys.argv[1])
print((status("VmHWM:") - before) / 24e6)
"""


def threads() -> None:
    """Two pictures at once, a thread each, share no work: they show what two cores can give."""

    def rows(pool: ThreadPoolExecutor) -> Iterator[list[str]]:
        picture = photo(1080, 1920)
        for style in DRAWN + PUBLISHED:
            alone, shared = (partial(cartoonize, picture, style, threads=n) for n in (1, 2))
            apart = partial(_twice, pool, alone)
            one, two, both, copy = race(alone, shared, apart, picture.copy, rounds=9, seconds=0.4)
            rate = at_least(1 / two, 30 if style in ("cel", "adaptive") else 0, "")
            times = [f"{one * 1e3:.1f}", f"{two * 1e3:.1f}"]
            yield [f"`{style}`", *times, at_least(one / two, 1.7), f"{2 * one / both:.2f}×", rate]
        yield ["a plain copy", f"{copy * 1e3:.2f}", "", "", "", ""]

    head = ["1080p", "1 thread, ms", "2 threads, ms", "gain (1.7×)", "two at once", "frames/s"]
    with ThreadPoolExecutor(2) as pool:
        table("Threads", head, rows(pool))


def _twice(pool: ThreadPoolExecutor, call: Callable[[], object]) -> None:
    wait([pool.submit(call), pool.submit(call)])


def _draw_all(pictures: list[np.ndarray], style: str) -> None:
    for picture in pictures:
        cartoonize(picture, style, threads=1)


def size() -> None:
    """Ten small pictures against a large one: a shorter call would find quieter moments."""

    def rows() -> Iterator[list[str]]:
        for style in STYLES:
            batches = [photo(1265, 1897)] * 10, [photo(4000, 6000)]
            small, large = race(*(partial(_draw_all, batch, style) for batch in batches), rounds=3)
            command = [sys.executable, "-c", _MEMORY, style]
            used = float(subprocess.check_output(command, cwd=Path(__file__).parent))
            yield [
                f"`{style}`",
                f"{small / 24e-3:.1f}",
                f"{large / 24e-3:.1f}",
                at_most(large / small, 1.3),
                f"{at_most(used, MEMORY_LIMITS[style], '')} ({MEMORY_LIMITS[style]})",
            ]

    head = ["style", "2.4 MP, ns/pixel", "24 MP, ns/pixel", "ratio (1.3×)", "bytes/pixel at 24 MP"]
    table("Size, one thread", head, rows())


def content() -> None:
    shape = 1080, 1920, 3
    random = np.random.default_rng(0)
    lone = np.full(shape, 200, np.uint8)
    lone[500:504, 900:960] = 0
    slope = (np.linspace(100, 200, 1920)[:, None] + random.normal(0, 0.4, shape)).astype(np.uint8)
    cases = {
        "noise": random.integers(0, 256, shape, np.uint8),
        "flat": np.full(shape, 200, np.uint8),
        "lone contour": lone,
        "lone contour on a sky": np.minimum(slope, lone),
        "387×387": photo(387, 387),  # the area of a strip
        "50,000×3": photo(3, 50_000),
        "3×50,000": np.ascontiguousarray(photo(3, 50_000).swapaxes(0, 1)),
    }

    def rows() -> Iterator[list[str]]:
        for style in STYLES:
            pictures = [photo(1080, 1920), *cases.values()]
            times = race(*(partial(cartoonize, p, style, threads=1) for p in pictures), rounds=3)
            yield [f"`{style}`", *(f"{time * 1e3:.0f}" for time in times)]

    table(
        "Content, ms on one thread, 1080p where no size is given",
        ["style", "photo", *cases],
        rows(),
    )


def main() -> None:
    threads()
    size()
    content()
