"""A webcam's frames, drawn as one steady sequence."""

from collections.abc import Iterator

import numpy as np
from PIL import Image

from pycartoon._arrays import Array
from pycartoon.draw import cartoonize_frames
from pycartoon.preview.looks import Look
from pycartoon.preview.views import Encoded, as_jpeg


class Camera:
    """For one thread at a time. A new look starts a new sequence."""

    def __init__(self, threads: int | None) -> None:
        self._threads = threads
        self._waiting: list[Array] = []
        self._sequence: tuple[Look, Iterator[Array]] | None = None

    def draw(self, rgba: bytes, size: tuple[int, int], look: Look) -> Encoded:
        if self._sequence is None or self._sequence[0] != look:
            self._sequence = (
                look,
                cartoonize_frames(self._frames(), look.style(), threads=self._threads),
            )
        self._waiting[:] = [np.asarray(Image.frombytes("RGB", size, rgba, "raw", "RGBX"))]
        try:
            return as_jpeg(Image.fromarray(next(self._sequence[1])))
        except Exception:
            self._sequence = None  # a generator that has raised gives nothing more
            raise

    def _frames(self) -> Iterator[Array]:
        while True:
            yield self._waiting.pop()
