"""Opening files with FFmpeg."""

from pathlib import Path

import av
from av.container import InputContainer

from pycartoon.formats.common.source import Source
from pycartoon.formats.video.container import Container


def url(path: Path) -> str:
    """FFmpeg would take the start of "10:30.mp4" for a protocol."""
    return f"file:{path}"


def open_input(source: Source, kind: Container) -> InputContainer:
    file = url(source.path) if source.data is None else source.open()
    return av.open(file, "r", format=kind.demuxer, metadata_errors="replace")
