"""The video codecs on offer, and their settings."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import av
from av.container import OutputContainer

from pycartoon.formats.video.containers import CONTAINERS


@dataclass(frozen=True)
class Encoder:
    library: str
    containers: tuple[str, ...]
    options: dict[str, str]
    crf: int | None = None  # the default, if it has such a scale
    worst_crf: int = 63
    pixel_format: str = "yuv420p"
    least_side: int = 1
    needs_even_size: bool = False


_MOST = ("mp4", "mov", "mkv")
ENCODERS = {
    "h264": Encoder("libx264", (*_MOST, "avi"), {"preset": "veryfast"}, 20, 51,
                    needs_even_size=True),
    "hevc": Encoder("libx265", _MOST, {"preset": "veryfast", "x265-params": "log-level=none"}, 23,
                    51, least_side=64, needs_even_size=True),
    "vp9": Encoder("libvpx-vp9", ("webm", "mkv", "mp4"), {"cpu-used": "5", "row-mt": "1"}, 30),
    "av1": Encoder("libsvtav1", ("webm", "mkv", "mp4"), {"preset": "9"}, 32,
                   least_side=64, needs_even_size=True),
    "mpeg4": Encoder("mpeg4", (*_MOST, "avi"), {"qmin": "2", "qmax": "3"}),
    "prores": Encoder("prores_ks", ("mov", "mkv"), {}, pixel_format="yuv422p10le",
                      needs_even_size=True),
    "ffv1": Encoder("ffv1", ("mkv", "avi"), {}, pixel_format="yuv444p"),
}  # fmt: skip
_ALIASES = {"h265": "hevc", "x264": "h264", "x265": "hevc"}
_ALIASES |= {encoder.library: name for name, encoder in ENCODERS.items()}


def _own_name(container: str, codec: str | None) -> str:
    name = (codec or CONTAINERS[container].video_codec).lower()
    return _ALIASES.get(name, name)


def keeps_pixel_aspect(container: str, codec: str | None) -> bool:
    """PyAV cannot write Matroska's own field for it, so there the codec has to carry it."""
    in_codec = _own_name(container, codec) in ("h264", "hevc", "mpeg4")
    return in_codec or container not in ("mkv", "webm")


def choose(destination: Path, container: str, codec: str | None, crf: int | None) -> Encoder:
    codec = _own_name(container, codec)
    encoder = ENCODERS.get(codec)
    if encoder is None or container not in encoder.containers:
        fitting = ", ".join(name for name, e in ENCODERS.items() if container in e.containers)
        raise ValueError(
            f"{destination}: the codec for {container} is one of {fitting}, not {codec!r}"
        )
    if encoder.library not in av.codecs_available:
        raise ValueError(
            f"{destination}: this PyAV has no {encoder.library}: choose another --codec"
        )
    if crf is not None and encoder.crf is None:
        raise ValueError(f"{destination}: {codec} has no crf: leave --crf out")
    if crf is not None and crf > encoder.worst_crf:
        raise ValueError(f"{destination}: crf for {codec} is 0 to {encoder.worst_crf}, not {crf}")
    return encoder


def add_stream(
    output: OutputContainer, encoder: Encoder, crf: int | None, threads: int, **attributes: Any
) -> Any:
    options = dict(encoder.options)
    if encoder.crf is not None:
        options["crf"] = str(encoder.crf if crf is None else crf)
    stream: Any = output.add_stream(
        encoder.library, options=options, pix_fmt=encoder.pixel_format, **attributes
    )
    stream.thread_type, stream.thread_count = "AUTO", threads
    if output.format.name == "avi":  # it cannot say in which order frames are shown
        stream.max_b_frames = 0
    if encoder.library == "libx265" and output.format.name != "matroska":
        stream.codec_tag = "hvc1"  # Apple's players refuse the default, hev1
    if encoder.library == "libsvtav1":
        os.environ.setdefault("SVT_LOG", "1")  # its only switch for a page of chatter on stderr
    return stream
