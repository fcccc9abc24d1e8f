"""The video codecs on offer, and their settings."""

import os
from dataclasses import dataclass
from typing import Any

import av
from av.container import OutputContainer

from pycartoon.formats.common.format import Conversion
from pycartoon.formats.video.container import Container


@dataclass(frozen=True)
class Encoder:
    codec: str
    library: str
    options: dict[str, str]
    crf: int | None = None  # the default, if it has such a scale
    worst_crf: int = 63
    pixel_format: str = "yuv420p"
    least_side: int = 1
    needs_even_size: bool = False
    holds_pixel_aspect: bool = False
    alpha_format: str = ""  # the pixel format for transparency


ENCODERS = {
    encoder.codec: encoder
    for encoder in (
        # Without cpu-independent, x264's AVX-512 code gives another file on each run.
        Encoder("h264", "libx264", {"preset": "veryfast", "x264-params": "cpu-independent=1"},
                20, 51, needs_even_size=True, holds_pixel_aspect=True),
        Encoder("hevc", "libx265", {"preset": "veryfast", "x265-params": "log-level=none"}, 23, 51,
                least_side=64, needs_even_size=True, holds_pixel_aspect=True),
        Encoder("vp9", "libvpx-vp9", {"cpu-used": "5", "row-mt": "1"}, 30,
                alpha_format="yuva420p"),
        Encoder("av1", "libsvtav1", {"preset": "9"}, 32, least_side=64, needs_even_size=True),
        Encoder("mpeg4", "mpeg4", {"qmin": "2", "qmax": "3"}, holds_pixel_aspect=True),
        Encoder("prores", "prores_ks", {}, pixel_format="yuv422p10le", needs_even_size=True,
                alpha_format="yuva444p10le"),
        Encoder("ffv1", "ffv1", {}, pixel_format="yuv444p", alpha_format="yuva444p"),
    )
}  # fmt: skip
_ALIASES = {"h265": "hevc", "x264": "h264", "x265": "hevc"}
_ALIASES |= {encoder.library: name for name, encoder in ENCODERS.items()}


def keeps_pixel_aspect(conversion: Conversion) -> bool:
    kind = conversion.target
    return isinstance(kind, Container) and (
        kind.holds_pixel_aspect or choose(kind, conversion).holds_pixel_aspect
    )


def choose(kind: Container, conversion: Conversion) -> Encoder:
    destination, crf = conversion.destination, conversion.settings.crf
    codec = (conversion.settings.codec or kind.codecs[0]).lower()
    codec = _ALIASES.get(codec, codec)
    if codec not in kind.codecs:
        fitting = ", ".join(kind.codecs)
        raise ValueError(
            f"{destination}: the codec for {kind.name} is one of {fitting}, not {codec!r}"
        )
    encoder = ENCODERS[codec]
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
    attributes.setdefault("pix_fmt", encoder.pixel_format)
    stream: Any = output.add_stream(encoder.library, options=options, **attributes)
    stream.thread_type, stream.thread_count = "AUTO", threads
    if encoder.library == "libsvtav1":
        os.environ.setdefault("SVT_LOG", "1")  # its only switch for a page of chatter on stderr
    return stream
