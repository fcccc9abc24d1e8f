"""Noticing that a video file stops early, which FFmpeg takes for its end."""

import struct
from pathlib import Path
from typing import IO

_SEGMENT = b"\x18\x53\x80\x67"


def is_truncated(path: Path, container: str) -> bool:
    """Whether the file is shorter than its outermost structure says it is."""
    size = path.stat().st_size
    with path.open("rb") as file:
        if container in ("mkv", "webm"):
            return _matroska_end(file.read(4096)) > size
        return _end_of_boxes(file, size, is_riff=container == "avi") > size


def _matroska_end(start: bytes) -> int:
    at = start.find(_SEGMENT) + len(_SEGMENT)
    if not len(_SEGMENT) <= at < len(start) or start[at] == 0:
        return 0
    width = 9 - start[at].bit_length()
    unknown = (1 << 7 * width) - 1  # a live recording does not say
    length = int.from_bytes(start[at : at + width]) & unknown
    return 0 if length == unknown else at + width + length


def _end_of_boxes(file: IO[bytes], size: int, is_riff: bool) -> int:
    at = 0
    while at + 16 <= size:
        file.seek(at)
        head = file.read(16)
        if is_riff:
            name, length = struct.unpack_from("<4sI", head)
            length = 0 if length == 0xFFFFFFFF else length + 8
        else:
            length, name, long_length = struct.unpack(">I4sQ", head)
            length = long_length if length == 1 else length
        if length < 8 or (at + length > size and name not in (b"RIFF", b"mdat", b"moov", b"moof")):
            break  # open-ended, or a trailer that some phones append
        at += length
    return at
