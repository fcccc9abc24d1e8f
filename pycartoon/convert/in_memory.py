"""A file's bytes in, its cartoon's bytes out."""

import io
from pathlib import Path
from typing import IO, Any

from pycartoon.convert.drawing import cartoon_frames
from pycartoon.formats import registry as formats
from pycartoon.formats.common.format import Conversion
from pycartoon.formats.common.observer import Observer
from pycartoon.formats.common.source import Source
from pycartoon.formats.settings import Settings
from pycartoon.pipeline.registry import DEFAULT_STYLE
from pycartoon.pipeline.style import Style

_INPUT_NAME, _OUTPUT_NAME = Path("data"), Path("output")  # in messages


def cartoonize_bytes(
    data: bytes | bytearray | memoryview | IO[bytes],
    style: str | Style = DEFAULT_STYLE,
    *,
    format: str | None = None,
    **keywords: Any,
) -> bytes:
    """Return the cartoon of an image, animation or video that is held in memory, as a file's bytes.

    `data` is bytes, or a binary file object that is read from where it stands to its end.
    `format` is the output's, and by default the input's. The other keywords, the errors and the
    warnings are those of `cartoonize_file`. Only a video output passes through a temporary file.
    """
    if "overwrite" in keywords:
        raise TypeError("cartoonize_bytes writes no file: leave overwrite out")
    settings = Settings.from_keywords(style, keywords | {"format": format})
    source, observer = Source(_INPUT_NAME, _as_bytes(data)), Observer()
    kind = formats.by_content(source)
    target = formats.output_for(kind) if format is None else formats.by_name(format)
    conversion = Conversion(source, _OUTPUT_NAME, target, settings, observer)
    with cartoon_frames(kind, conversion) as (frames, reader):
        target.write(file := io.BytesIO(), frames, reader, conversion)
    observer.warn(source)
    return file.getvalue()


def _as_bytes(data: Any) -> bytes:
    content = data.read() if hasattr(data, "read") and not isinstance(data, io.TextIOBase) else data
    if not isinstance(content, bytes | bytearray | memoryview):
        raise TypeError(
            f"data must be bytes or a binary file object, not {type(data).__name__}: "
            "for a path use cartoonize_file, and for an array or a Pillow image cartoonize"
        )
    return bytes(content)
