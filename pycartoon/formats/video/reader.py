"""A video as upright RGB frames, each with its own time."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from fractions import Fraction
from typing import Any

import av
from av.stream import Disposition

from pycartoon._errors import InputError
from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.video import color
from pycartoon.formats.video.container import Container, TrackRules
from pycartoon.formats.video.decoding import Decoder, Span, damaged
from pycartoon.formats.video.deinterlacing import deinterlaced
from pycartoon.formats.video.framing import Framing
from pycartoon.formats.video.opening import is_sound, open_input, picture_streams

_FALLBACK_RATE = Fraction(25)


class VideoReader(Reader):
    """Frames are timed from `origin`, a time in the file."""

    is_moving = True

    def __init__(self, kind: Container, conversion: Conversion) -> None:
        self.kind, self.source, self._conversion = kind, conversion.source, conversion
        with ExitStack() as cleanup:
            try:
                self.container = cleanup.enter_context(open_input(self.source, kind))
            except av.FFmpegError as error:
                cause = f"its header cannot be read: {error.strerror}"
                raise damaged(conversion, Fraction(0), cause) from error
            with self.source.open() as file:
                self._rules = kind.track_rules(file)
            self.stream = self._main_stream()
            self.rate: Fraction = self.stream.guessed_rate or _FALLBACK_RATE
            self.time_base: Fraction = self.stream.time_base
            self._begin = (self.stream.start_time or 0) * self.time_base
            self._choose_span()
            decoder = Decoder(kind, conversion, self.stream, 1 / self.rate, self.span)
            decoded = cleanup.enter_context(closing(decoder.frames()))
            first = next(decoded, None)
            if first is None and self.span.start is None:
                raise damaged(conversion, Fraction(0), "no frame can be decoded")
            if first is None:
                raise InputError(f"{self.source}: no frame is in the span asked for: lower --start")
            aspect = self.stream.sample_aspect_ratio or Fraction(1)
            clap = self.rules_of(self.stream).clean_aperture
            self.framing = Framing(first, aspect, clap, conversion)
            self._profile = color.profile_of(first.frame)
            self._decoded = deinterlaced(itertools.chain([first], decoded), conversion.observer)
            self._tell_of_dropped_streams()
            self._cleanup = cleanup.pop_all()

    def close(self) -> None:
        self._cleanup.close()

    def frames(self) -> Iterator[Frame]:
        for decoded in self._decoded:
            pixels = self.framing(decoded)
            space = color.space_of(decoded.frame, self._profile, pixels)
            frame = Frame(pixels, space, time=decoded.time - self.origin, duration=decoded.duration)
            yield frame.in_drawable_color(self._conversion).in_eight_bits()

    def rules_of(self, stream: Any) -> TrackRules:
        return self._rules.get(stream.id, TrackRules())

    def has_constant_rate(self) -> bool:
        with open_input(self.source, self.kind) as again:
            stamps = (p.pts for p in again.demux(again.streams[self.stream.index]))
            times = ((pts * self.time_base - self._begin) for pts in stamps if pts is not None)
            return all(abs(t * self.rate - round(t * self.rate)) < 0.1 for t in times)

    def _main_stream(self) -> Any:
        streams = picture_streams(self.container)
        if not streams:
            raise InputError(f"{self.source}: has no video stream: pass a file with pictures in it")
        stream = next((s for s in streams if s.disposition & Disposition.default), streams[0])
        if stream.codec_context is None:
            raise InputError(f"{self.source}: its video codec is unknown: convert it to H.264")
        self._conversion.settings.check_pixels(self.source, stream.width, stream.height)
        return stream

    def _choose_span(self) -> None:
        settings = self._conversion.settings
        start, duration = settings.exact_start, settings.exact_duration
        self.span = Span(
            self._begin + start if start else None,
            None if duration is None else self._begin + start + duration,
        )
        self.origin = self._begin + start if start else Fraction(0)
        if self.kind.is_recording and not start:  # its clock may have been running for hours
            sounds: Iterable[Any] = self.container.streams.audio
            starts = (s.start_time * s.time_base for s in sounds if s.start_time is not None)
            self.origin = min([self._begin, *starts])
        whole = (self.stream.duration or 0) * self.time_base
        whole = whole or Fraction(self.container.duration or 0, av.time_base)
        seconds = min(whole - start, duration or whole)
        self.count = max(round(seconds * (self.stream.average_rate or self.rate)), 0) or None

    def _tell_of_dropped_streams(self) -> None:
        target = self._conversion.target
        for stream in self.container.streams:
            is_chapters = stream.type == "data" and stream.name == "bin_data"
            is_carried = (is_sound(stream) and target.holds_sound) or (
                is_chapters and self.container.chapters()
            )
            if stream is not self.stream and not is_carried:
                codec = stream.name if stream.codec_context else None
                details = ", ".join(filter(None, (stream.type, codec, stream.language)))
                self._conversion.observer.notice(f"stream {stream.index} ({details}) is dropped")
