"""Encoding frames, and the sound that goes with them, into a video file."""

import errno
import itertools
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
import numpy as np

from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.video import color, encoders, tags
from pycartoon.formats.video.container import Container
from pycartoon.formats.video.opening import url
from pycartoon.formats.video.reader import VideoReader
from pycartoon.formats.video.sound_writer import Soundtrack

_UNTIMED = Fraction(1, 10)  # how long browsers show an animation's frame of no duration
_FINE_TICK = Fraction(1, 600)
_MPEG4_TICK = Fraction(1, 60_000)  # the codec has 16 bits for the denominator


class VideoWriter:
    def __init__(self, kind: Container, reader: Reader, conversion: Conversion) -> None:
        self._destination, self._kind = conversion.destination, kind
        self._source = reader if isinstance(reader, VideoReader) else None
        self._settings, self._observer = conversion.settings, conversion.observer
        self._encoder = encoders.choose(kind, conversion)

    def write(self, path: Path, frames: Iterator[Frame]) -> None:
        try:
            with ExitStack() as stack:
                kind = self._kind
                options = {**kind.muxer_options, "fflags": "+bitexact"}  # no random ids
                output = av.open(url(path), "w", kind.muxer, options)
                stack.enter_context(output)
                self._write(output, frames if self._source else _with_durations(frames), stack)
        except av.FFmpegError as error:
            # Much of FFmpeg fails with -1, which reads as EPERM.
            if isinstance(error, OSError | MemoryError) and error.errno != errno.EPERM:
                raise
            raise ValueError(
                f"{self._destination}: {self._encoder.library} cannot encode this "
                f"({error.strerror}): try another --codec, format or --max-size"
            ) from error

    def _write(self, output: Any, frames: Iterator[Frame], stack: ExitStack) -> None:
        source, first = self._source, next(frames)
        shift = Fraction(0) if self._kind.has_timestamps else first.time
        codec = self._encoder.codec
        keeps_alpha = first.has_alpha and codec in self._kind.alpha_codecs
        holder = f"{codec} in {self._kind.name}" if self._kind.alpha_codecs else self._kind.name
        stream = self._add_picture(output, first, keeps_alpha)
        tick = stream.codec_context.time_base
        from_rgb = color.FromRgb(stream.codec_context, first.color.video_tags)
        sound = None
        if source:
            sound = Soundtrack(source, output, self._kind, source.origin + shift, self._observer)
            stack.enter_context(closing(sound))
            tags.copy_tags(source, output)
            tags.copy_chapters(source, output, self._kind, self._observer)

        durations: dict[int, int] = {}

        def encode(picture: av.VideoFrame | None) -> None:
            for packet in stream.encode(picture):
                packet.duration = durations.pop(packet.pts, packet.duration)
                if sound:
                    sound.write_until(packet.dts * tick)
                output.mux(packet)

        last = None
        for frame in itertools.chain([first], frames):
            frame = frame if frame.color.video_tags else frame.in_srgb()
            pixels = (frame if keeps_alpha else frame.flattened(holder, self._observer)).pixels
            margins = [
                (0, stream.height - len(pixels)),
                (0, stream.width - pixels.shape[1]),
                (0, 0),
            ]
            picture = from_rgb(np.pad(pixels, margins, "edge") if np.any(margins) else pixels)
            pts = round((frame.time - shift) / tick)
            last = pts if last is None else max(pts, last + 1)
            picture.pts, picture.time_base = last, tick
            picture.duration = durations[last] = max(1, round(frame.duration / tick))
            encode(picture)
        encode(None)
        if sound:
            sound.write_until(None)

    def _add_picture(self, output: Any, first: Frame, keeps_alpha: bool) -> Any:
        source, encoder = self._source, self._encoder
        sides = (max(side, encoder.least_side) for side in first.size)
        width, height = (side + side % 2 * encoder.needs_even_size for side in sides)
        if (width, height) != first.size:
            self._observer.notice(
                f"it is padded with its last row or column to {width}×{height}, "
                f"since {encoder.library} cannot encode {first.size[0]}×{first.size[1]}"
            )
        rate = source.rate if source else 1 / first.duration
        tick = source.time_base if source else Fraction(1, 1000)
        if not self._kind.has_timestamps:
            # Its one clock is the frame rate, and it marks time with empty frames.
            tick = 1 / rate if source and source.has_constant_rate() else _FINE_TICK
        if encoder.library == "mpeg4" and tick.denominator >= 2**16:
            tick = _MPEG4_TICK
        settings = self._settings
        stream = encoders.add_stream(
            output, encoder, settings.crf, settings.threads or 0,
            rate=rate, time_base=tick, width=width, height=height,
            pix_fmt=encoder.alpha_format if keeps_alpha else encoder.pixel_format,
        )  # fmt: skip
        stream.sample_aspect_ratio = source.framing.aspect if source else Fraction(1)
        if not self._kind.has_timestamps:  # it cannot say in which order frames are shown
            stream.max_b_frames = 0
        if encoder.codec in self._kind.codec_tags:
            stream.codec_tag = self._kind.codec_tags[encoder.codec]
        return stream


def _with_durations(frames: Iterator[Frame]) -> Iterator[Frame]:
    time = Fraction(0)
    for frame in frames:
        duration = frame.duration or _UNTIMED
        yield replace(frame, time=time, duration=duration)
        time += duration
