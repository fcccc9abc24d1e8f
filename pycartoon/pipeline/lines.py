"""The options of the difference-of-Gaussians lines, which three styles share."""

from dataclasses import dataclass

from pycartoon._arrays import Array, Floats
from pycartoon.filters import _ops as ops
from pycartoon.pipeline.published import PublishedStyle
from pycartoon.pipeline.style import option


@dataclass(frozen=True, eq=False, kw_only=True)
class LinedStyle(PublishedStyle):
    line_sigma: float = option("number", 1.0, "width of the lines", 0.1, 16, advanced=True)
    line_tau: float = option("number", 0.98, "nearer 1 draws more lines", 0, 2, advanced=True)
    line_sharpness: float = option("number", 2.0, "crispness of the lines", 0, 100, advanced=True)

    def _dog_lines(self, lightness: Array, threads: int) -> Floats:
        return ops.dog_lines(
            lightness, self.line_sigma, self.line_tau, self.line_sharpness, threads
        )
