"""The share of each kernel in each published style. A drawn style is one call: use a profiler."""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from unittest import mock

from common import PUBLISHED, photo, table

from pycartoon import _native, cartoonize

CHART = Path(__file__).parent.parent / "docs" / "images" / "stages.png"
_LEAST_SHARE = 0.04
_LETTER_WIDTH = 1 / 135  # of a bar


def kernel_times(
    style: str, threads: int = 1, rounds: int = 25, size: tuple[int, int] = (1080, 1920)
) -> dict[str, float]:
    """Seconds in each kernel, taking each call at its fastest of several runs."""
    calls: list[tuple[str, float]] = []

    def timed(name: str, kernel: Callable[..., None]) -> Callable[..., None]:
        def call(*arguments: object) -> None:
            start = time.perf_counter()
            kernel(*arguments)
            calls.append((name, time.perf_counter() - start))

        return call

    runs, picture = [], photo(*size)
    with ExitStack() as patches:
        for name, kernel in list(vars(_native).items()):
            if callable(kernel) and name.islower():
                patches.enter_context(mock.patch.object(_native, name, timed(name, kernel)))
        for _ in range(rounds):
            start = time.perf_counter()
            cartoonize(picture, style, threads=threads)
            rest = time.perf_counter() - start - sum(seconds for _, seconds in calls)
            runs.append([*calls, ("Python", rest)])
            calls.clear()
    spent: Counter[str] = Counter()
    for repeats in zip(*runs, strict=True):
        name, seconds = min(repeats)
        spent[name] += seconds
    return dict(spent.most_common())


def main(chart: bool = False) -> None:
    shown = {}
    for style in PUBLISHED:
        times = kernel_times(style)
        total = sum(times.values())
        large = {name: t / total for name, t in times.items() if t >= _LEAST_SHARE * total}
        shown[style] = large | {"the rest": 1 - sum(large.values())}
    rows = (
        [f"`{style}`", ", ".join(f"{n} {share:.0%}" for n, share in shares.items())]
        for style, shares in shown.items()
    )
    table("Stages at 1080p, one thread", ["style", "share of the time"], rows)
    if chart:
        _draw(shown)


def _draw(bars: dict[str, dict[str, float]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure((10, 2.6), layout="constrained")
    axes = figure.subplots()
    for style, shares in bars.items():
        left = 0.0
        for index, (name, share) in enumerate(shares.items()):
            color = "#999999" if name == "the rest" else ("#4c78a8", "#6a95c2")[index % 2]
            bar = axes.barh(style, 100 * share, left=100 * left, color=color, edgecolor="white")
            if share > len(name) * _LETTER_WIDTH:
                axes.bar_label(bar, [name], label_type="center", color="white", fontsize=8)
            left += share
    axes.set(xlabel="% of the time for a 1080p frame on one thread", xlim=(0, 100))
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(CHART, dpi=100)
