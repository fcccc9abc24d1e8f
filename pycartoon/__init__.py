"""Turn photos and videos into cartoons, with no model and no GPU.

Only the names in `__all__`, here and in `pycartoon.filters`, are public.
"""

from pycartoon import _build, filters
from pycartoon._build import build_info, get_include
from pycartoon.batch.run import BatchResult, FileResult, cartoonize_batch
from pycartoon.convert.in_memory import cartoonize_bytes
from pycartoon.convert.job import cartoonize_file
from pycartoon.draw import cartoonize, cartoonize_frames, stages
from pycartoon.pipeline.adaptive import Adaptive
from pycartoon.pipeline.attention import Attention
from pycartoon.pipeline.cel import Cel
from pycartoon.pipeline.extremum import Extremum
from pycartoon.pipeline.ink import Ink
from pycartoon.pipeline.paint import Paint
from pycartoon.pipeline.poster import Poster
from pycartoon.pipeline.style import Style
from pycartoon.pipeline.toonify import Toonify

__all__ = [
    "Adaptive",
    "Attention",
    "BatchResult",
    "Cel",
    "Extremum",
    "FileResult",
    "Ink",
    "Paint",
    "Poster",
    "Style",
    "Toonify",
    "build_info",
    "cartoonize",
    "cartoonize_batch",
    "cartoonize_bytes",
    "cartoonize_file",
    "cartoonize_frames",
    "filters",
    "get_include",
    "stages",
]
__version__ = build_info()["version"]

_build.warn_if_level_was_not_forced()
