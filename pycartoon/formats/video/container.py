"""The base of the video formats. It loads PyAV only when a file is opened."""

import shutil
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import IO

from pycartoon.formats.common.format import Conversion, Format, Reader
from pycartoon.formats.common.frame import Frame

PCM = ("pcm_u8", "pcm_s16le", "pcm_s24le")


class Container(Format):
    extra = "video"
    holds_stills = False
    holds_motion = holds_sound = True
    max_side = 16384
    encoder_settings = ("codec", "crf")

    demuxer: str
    muxer: str
    muxer_options: Mapping[str, str] = MappingProxyType({})
    codecs: tuple[str, ...]  # the first is the default
    sound_encoder = "aac"
    copied_sound: tuple[str, ...] | None = None  # None is whatever the muxer takes
    codec_tags: Mapping[str, str] = MappingProxyType({})
    holds_pixel_aspect = True  # where the codec does not
    has_timestamps = True  # or else frames and samples are timed by counting them
    hides_damage = False  # its demuxer passes over bad bytes in silence

    def stated_length(self, file: IO[bytes], size: int) -> int:
        """How long the file says it is, or 0. FFmpeg takes an early stop for the end."""
        return 0

    def open(self, conversion: Conversion) -> Reader:
        from pycartoon.formats.video.reader import VideoReader

        return VideoReader(self, conversion)

    def check(self, conversion: Conversion) -> None:
        super().check(conversion)
        from pycartoon.formats.video import encoders

        encoders.choose(self, conversion)

    def write(
        self, file: IO[bytes], frames: Iterator[Frame], reader: Reader, conversion: Conversion
    ) -> None:
        from pycartoon.formats.video.writer import VideoWriter

        # FFmpeg needs a name: it opens the file again to move an index to the front.
        writer = VideoWriter(self, reader, conversion)
        if isinstance(name := getattr(file, "name", None), str):
            writer.write(Path(name), frames)
            return
        with tempfile.TemporaryDirectory() as folder:
            writer.write(spool := Path(folder, "video"), frames)
            with spool.open("rb") as written:
                shutil.copyfileobj(written, file)
