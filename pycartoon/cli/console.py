"""What the command prints. It all goes to standard error: standard output is for pictures."""

import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pycartoon.batch.run import BatchResult, FileResult
from pycartoon.convert.drawing import SCALE_NOTICE


class Console:
    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._shows_bars = not quiet and sys.stderr.isatty()
        self._bars: dict[Path | None, Any] = {}
        self._lock = threading.RLock()
        self._began = time.monotonic()
        self._has_suggested_scale = False
        self.hidden_prefix = ""  # a temporary folder, which means nothing to the user

    def error(self, text: str) -> None:
        self._print(f"pycartoon: {text}")

    def say(self, text: str) -> None:
        if not self._quiet:
            self._print(text)

    def expect_files(self, count: Callable[[], int]) -> None:
        if self._shows_bars:
            self._bars[None] = _bar(total=count(), unit="file")

    def frames(self, source: Path, done: int, total: int | None) -> None:
        if not self._shows_bars:
            return
        with self._lock:
            if source not in self._bars:
                self._bars[source] = _bar(total=total, unit="frame", desc=source.name[-30:])
            bar = self._bars[source]
            bar.total = total and max(total, done)  # it may be an estimate
            bar.update(done - bar.n)

    def result(self, result: FileResult) -> None:
        with self._lock:
            if result.source in self._bars:
                self._bars.pop(result.source).close()
            if None in self._bars:
                self._bars[None].update()
        for notice in result.notices:
            if notice == SCALE_NOTICE:
                if self._has_suggested_scale:
                    continue
                self._has_suggested_scale = True
            self.say(f"pycartoon: note: {result.source}: {notice}")
        if result.error:
            self.error(result.error)

    def summary(self, outcome: BatchResult, passed_over: Counter[str]) -> None:
        self.close()
        skipped = f"{outcome.skipped} skipped"
        if outcome.skipped:
            skipped += " (their outputs exist: --overwrite redoes them)"
        seconds = time.monotonic() - self._began
        counts = f"{outcome.done} done, {skipped}, {len(outcome.failures)} failed"
        self.say(f"{counts}, in {seconds:.1f} s{about_passed_over(passed_over)}")

    def close(self) -> None:
        with self._lock:
            self._shows_bars = False
            while self._bars:
                self._bars.popitem()[1].close()

    def _print(self, text: str) -> None:
        text = text.replace(self.hidden_prefix, "")
        with self._lock:
            write = next(iter(self._bars.values())).write if self._bars else print
            write(text, file=sys.stderr)


def about_passed_over(counts: Counter[str]) -> str:
    """The end of a line."""
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    each = ", ".join(f"{count} {suffix or 'with no suffix'}" for suffix, count in ranked)
    return f"; {counts.total()} passed over ({each})" if counts else ""


def _bar(**options: Any) -> Any:
    from tqdm import tqdm

    # tqdm's own lock is a semaphore, which a sudden exit would leak with a warning.
    tqdm.set_lock(_BAR_LOCK)
    return tqdm(leave=False, dynamic_ncols=True, **options)


_BAR_LOCK = threading.RLock()
