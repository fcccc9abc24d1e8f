"""What each container holds, and opening one."""

from dataclasses import dataclass, field
from pathlib import Path

import av
from av.container import InputContainer


@dataclass(frozen=True)
class Container:
    demuxer: str
    muxer: str
    video_codec: str
    audio_encoder: str
    copied_audio: tuple[str, ...] | None  # None is whatever the muxer takes
    options: dict[str, str] = field(default_factory=dict)


_FAST_START = {"movflags": "+faststart"}
_NO_SHIFT = {"avoid_negative_ts": "disabled"}  # or AAC's lead-in would delay every frame
_ISO_AUDIO = ("aac", "mp3", "ac3", "eac3", "alac")
_PCM = ("pcm_u8", "pcm_s16le", "pcm_s24le")
CONTAINERS = {
    "mp4": Container("mov", "mp4", "h264", "aac", (*_ISO_AUDIO, "flac", "opus"), _FAST_START),
    "mov": Container("mov", "mov", "h264", "aac", (*_ISO_AUDIO, *_PCM, "pcm_s16be"), _FAST_START),
    "mkv": Container("matroska", "matroska", "h264", "aac", None, _NO_SHIFT),
    "webm": Container("matroska", "webm", "vp9", "libopus", ("opus", "vorbis")),
    "avi": Container("avi", "avi", "h264", "pcm_s16le", ("mp3", "mp2", "ac3", *_PCM)),
}


def url(path: Path) -> str:
    """FFmpeg would take the start of "10:30.mp4" for a protocol."""
    return f"file:{path}"


def open_input(path: Path, name: str) -> InputContainer:
    return av.open(url(path), "r", format=CONTAINERS[name].demuxer, metadata_errors="replace")
