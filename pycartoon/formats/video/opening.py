"""Opening files with FFmpeg."""

from pathlib import Path
from typing import Any

import av
from av.container import InputContainer
from av.stream import Disposition

from pycartoon.formats.common.source import Source
from pycartoon.formats.video.container import Container


def url(path: Path) -> str:
    """FFmpeg would take the start of "10:30.mp4" for a protocol."""
    return f"file:{path}"


def open_input(source: Source, kind: Container, **options: str) -> InputContainer:
    """With none but the kind's own demuxers, and no protocol by which to open anything else."""
    return av.open(
        source.open(),
        "r",
        format=kind.demuxers[0] if len(kind.demuxers) == 1 else None,
        container_options=options
        | {"format_whitelist": ",".join(kind.demuxers), "protocol_whitelist": "none"},
        metadata_errors="replace",
    )


def picture_streams(container: InputContainer) -> list[Any]:
    """Without the cover of a song."""
    return [s for s in container.streams.video if not s.disposition & Disposition.attached_pic]


def has_pictures(source: Source, kind: Container) -> bool | None:
    """None if FFmpeg cannot tell, since it cannot open the file or find a size in it."""
    try:
        with open_input(source, kind) as container:
            streams = picture_streams(container)
            is_sure = not streams or any(s.codec_context is None or s.width for s in streams)
            return bool(streams) if is_sure else None
    except av.FFmpegError:
        return None


def is_sound(stream: Any) -> bool:
    return stream.type == "audio" and stream.codec_context is not None and stream.rate > 0
