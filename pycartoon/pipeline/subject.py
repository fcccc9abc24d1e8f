"""What a drawn style's kernel is given. csrc/private.h describes each struct."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pycartoon import _native
from pycartoon._arrays import Bytes, Floats
from pycartoon.filters import _ops as ops
from pycartoon.temporal.carried import Grid


class Light(NamedTuple):
    exposure: float
    black: float
    dimness: float
    greyness: float

    @staticmethod
    def of(rgb: Bytes, threads: int) -> "Light":
        return Light(**_native.measure_light(rgb, threads))


class Subject(NamedTuple):
    rgb: Bytes
    light: Light
    alpha: Bytes | None = None
    shift_x: float = 0.0
    shift_y: float = 0.0
    placed: Bytes | None = None
    history: Callable[[str, Any], None] | None = None

    def grid(self, detail: float) -> Grid:
        return Grid(**_native.measure_canvas(self, detail, 1))

    def on_grid(self, detail: float, threads: int) -> Bytes:
        width, height, *_ = self.grid(detail)
        return ops.call(_native.place, (height, width, 3), np.uint8, self, detail, threads=threads)


class Stages(NamedTuple):
    fine: Floats | None = None
    lines: Bytes | None = None
    color: Bytes | None = None
    labels: Bytes | None = None
    palette: Bytes | None = None
