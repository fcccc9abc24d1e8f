"""Decoding a video into upright RGB frames, each with its own time."""

import io
import itertools
from collections.abc import Iterator
from contextlib import ExitStack
from fractions import Fraction
from typing import Any

import av
import numpy as np
from av.stream import Disposition

from pycartoon._arrays import Bytes
from pycartoon.formats.common.format import Conversion, Reader
from pycartoon.formats.common.frame import Frame
from pycartoon.formats.video import color, encoders
from pycartoon.formats.video.container import Container
from pycartoon.formats.video.opening import open_input

_FALLBACK_RATE = Fraction(25)
# Bytes between two Matroska packets beyond which the demuxer must have skipped something.
_LARGEST_GAP = 128


def is_sound(stream: Any) -> bool:
    return stream.type == "audio" and stream.codec_context is not None


class VideoReader(Reader):
    """Frames are timed from `origin`, a time in the file."""

    is_moving = True

    def __init__(self, kind: Container, conversion: Conversion) -> None:
        source, settings = conversion.source, conversion.settings
        self.source, self.kind, self._settings = source, kind, settings
        self._position = self._begin = Fraction(0)
        self._skipped_bytes = False
        with ExitStack() as cleanup:
            try:
                self.container = cleanup.enter_context(open_input(source, kind))
            except av.FFmpegError as error:
                raise self._damaged(f"its header cannot be read: {error.strerror}") from error
            self.stream = self._main_stream()
            self.rate: Fraction = self.stream.guessed_rate or _FALLBACK_RATE
            self.time_base: Fraction = self.stream.time_base
            self._position = self._begin = (self.stream.start_time or 0) * self.time_base
            self._choose_span()
            self._decoded = self._decode()
            self._first = next(self._decoded, None)
            if self._first is None and not settings.start:
                raise self._damaged("no frame can be decoded")
            if self._first is None:
                raise ValueError(f"{source}: no frame is in the span asked for: lower --start")
            self._prepare(self._first[0], conversion)
            cleanup.pop_all()

    def close(self) -> None:
        self.container.close()

    def frames(self) -> Iterator[Frame]:
        first, self._first = self._first, None
        for frame, time, duration in itertools.chain([first] if first else [], self._decoded):
            self._settings.check_pixels(self.source, frame.width, frame.height)
            yield Frame(self._upright(self._to_rgb(frame)), {}, time - self.origin, duration)

    def has_constant_rate(self) -> bool:
        with open_input(self.source, self.kind) as again:
            stamps = (p.pts for p in again.demux(again.streams[self.stream.index]))
            times = ((pts * self.time_base - self._begin) for pts in stamps if pts is not None)
            return all(abs(t * self.rate - round(t * self.rate)) < 0.1 for t in times)

    def _main_stream(self) -> Any:
        streams = [
            stream
            for stream in self.container.streams.video
            if not stream.disposition & Disposition.attached_pic
        ]
        if not streams:
            raise ValueError(f"{self.source}: has no video stream: pass a file with pictures in it")
        stream = next((s for s in streams if s.disposition & Disposition.default), streams[0])
        if stream.codec_context is None:
            raise ValueError(f"{self.source}: its video codec is unknown: convert it to H.264")
        self._settings.check_pixels(self.source, stream.width, stream.height)
        stream.thread_type = "SLICE"  # frame threads lose the errors of the last frames
        stream.thread_count = self._settings.threads or 0
        return stream

    def _choose_span(self) -> None:
        start, duration = Fraction(str(float(self._settings.start))), self._settings.duration
        self.origin = self._begin + start if start else Fraction(0)
        self.end = (
            None if duration is None else self._begin + start + Fraction(str(float(duration)))
        )
        whole = (self.stream.duration or 0) * self.time_base
        whole = whole or Fraction(self.container.duration or 0, av.time_base)
        seconds = min(whole - start, duration or whole)
        is_all = self.stream.frames and not start and duration is None
        rate = self.stream.average_rate or self.rate
        self.count = self.stream.frames if is_all else max(round(seconds * rate), 0) or None
        if start and self.kind.has_timestamps:
            try:
                self.container.seek(int(self.origin / self.time_base), stream=self.stream)
            except av.FFmpegError:
                self.container.seek(0)

    def _prepare(self, frame: av.VideoFrame, conversion: Conversion) -> None:
        target, observer = conversion.target, conversion.observer
        self.aspect: Fraction = self.stream.sample_aspect_ratio or Fraction(1)
        width, height = frame.width, frame.height
        is_kept = encoders.keeps_pixel_aspect(conversion)
        if self.aspect != 1 and not is_kept:
            observer.notice(f"it is resampled to square pixels, to keep its shape in {target.name}")
            width, self.aspect = max(1, round(width * self.aspect)), Fraction(1)
            self._settings.check_pixels(self.source, width, height)
        matrix = frame.side_data.get("DISPLAYMATRIX")
        a, b, _, c, d = (
            (1, 0, 0, 0, 1) if matrix is None else np.frombuffer(bytes(matrix), "i4")[:5]
        )
        self._transposed = abs(b) > abs(a)
        self._steps = np.where(np.array([b, c] if self._transposed else [d, a]) < 0, -1, 1)
        if self._transposed:
            self.aspect = 1 / self.aspect
        has_alpha = any(part.is_alpha for part in frame.format.components)
        self._to_rgb = color.ToRgb(self._settings.fitted(width, height), has_alpha, observer)
        self.gamut = color.gamut_of(frame)
        if self._has_side_alpha:
            observer.notice("its transparency is dropped")
        for stream in self.container.streams:
            is_carried = target.holds_sound and is_sound(stream)
            if stream is not self.stream and not is_carried:
                details = (
                    stream.type,
                    stream.name if stream.codec_context else None,
                    stream.language,
                )
                observer.notice(
                    f"stream {stream.index} ({', '.join(filter(None, details))}) is dropped"
                )

    @property
    def _has_side_alpha(self) -> bool:
        return any(key.lower() == "alpha_mode" for key in self.stream.metadata)

    def _upright(self, pixels: Bytes) -> Bytes:
        if not self._transposed and (self._steps > 0).all():
            return np.ascontiguousarray(pixels)
        whole = pixels.view(f"V{pixels.shape[2]}")[..., 0]  # moves a pixel at a time, not a byte
        turned = (whole.T if self._transposed else whole)[:: self._steps[0], :: self._steps[1]]
        return np.ascontiguousarray(turned)[..., None].view(np.uint8)

    def _decode(self) -> Iterator[tuple[av.VideoFrame, Fraction, Fraction]]:
        """Each frame of the span, with its time and duration."""
        previous, step = None, 1 / self.rate
        try:
            for frame in (f for packet in self._packets() for f in packet.decode()):
                # An AVI stores no pts, and FFmpeg's guess for H.264 is a frame late.
                stamp = frame.pts if self.kind.has_timestamps else frame.dts
                time = self._position if stamp is None else stamp * self.time_base
                if previous is not None and time <= previous:
                    time = previous + (self.time_base if time == previous else step)
                if self.end is not None and time >= self.end:
                    return
                if frame.is_corrupt or (self._skipped_bytes and time > self._position + step / 2):
                    raise self._damaged("frames are corrupt or missing")
                duration = frame.duration * self.time_base or step
                previous, self._position = time, time + duration
                if time >= self.origin or not self._settings.start:
                    yield frame, time, duration
        except av.FFmpegError as error:
            raise self._damaged(str(error.strerror).lower()) from error
        wanted_more = self.end is None or self._position < self.end
        if wanted_more and self._is_truncated():
            raise self._damaged("the file stops early")

    def _is_truncated(self) -> bool:
        with self.source.open() as file:
            size = file.seek(0, io.SEEK_END)
            file.seek(0)
            return self.kind.stated_length(file, size) > size

    def _packets(self) -> Iterator[Any]:
        watched = self.kind.hides_damage and not self._has_side_alpha
        expected, since_gap = None, 1000
        for packet in self.container.demux():
            if watched and packet.pos is not None:
                # This demuxer passes over damage in silence. A jump in the file's bytes that comes
                # with a jump in time, some frames later, gives it away.
                jumped = expected is not None and packet.pos > expected + _LARGEST_GAP
                since_gap = 0 if jumped else since_gap + (packet.stream is self.stream)
                self._skipped_bytes = since_gap < 20
                expected = max(expected or 0, packet.pos) + packet.size
            if packet.stream is self.stream:
                if packet.is_corrupt:
                    raise self._damaged("a frame is cut short")
                yield packet

    def _damaged(self, cause: str) -> ValueError:
        seconds = float(self._position - self._begin)
        usable = int((seconds - self._settings.start - 0.5) * 10) / 10
        remedy = f"--duration {usable:g} takes the part before" if usable > 0 else "copy it again"
        return ValueError(
            f"{self.source}: damaged or truncated at {seconds:.2f} s ({cause}): {remedy}"
        )
