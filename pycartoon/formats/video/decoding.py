"""From a video file to the decoded frames of a span, each with its time."""

import io
import itertools
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from fractions import Fraction
from typing import Any, NamedTuple

import av
from av.container import InputContainer

from pycartoon._errors import InputError
from pycartoon.formats.common.format import Conversion
from pycartoon.formats.video.clock import steadied
from pycartoon.formats.video.container import Container
from pycartoon.formats.video.opening import open_input

# Bytes between two packets beyond which a demuxer must have skipped something, and for how many
# frames a jump in time is then put down to it.
_LARGEST_GAP, _SUSPECT_FRAMES = 128, 20
_LAST_FRAMES = 8  # of a recording, which may have been stopped in the middle of one
_ALPHA_DECODERS = {"vp8": "libvpx", "vp9": "libvpx-vp9"}  # FFmpeg's own ignore it


class Decoded(NamedTuple):
    frame: av.VideoFrame
    time: Fraction
    duration: Fraction
    aspect: Fraction  # of a pixel, as the codec has it at this frame


class Span(NamedTuple):
    """Times in the file. None is as far as it goes."""

    start: Fraction | None
    end: Fraction | None


def packets_of(container: InputContainer, kind: Container) -> Iterator[Any]:
    packets = (packet for packet in container.demux() if packet.size)
    return steadied(packets) if kind.is_recording else packets


def damaged(conversion: Conversion, seconds: Fraction, cause: str) -> InputError:
    usable = int((seconds - conversion.settings.exact_start - 0.5) * 10) / 10
    remedy = f"--duration {usable:g} takes the part before" if usable > 0 else "copy it again"
    return InputError(
        f"{conversion.source}: damaged or truncated at {float(seconds):.2f} s ({cause}): {remedy}"
    )


class _DamageError(Exception):
    pass


class Decoder:
    def __init__(
        self, kind: Container, conversion: Conversion, stream: Any, step: Fraction, span: Span
    ) -> None:
        """`step` is the usual time from one frame of `stream` to the next."""
        self._kind, self._conversion, self._step, self._span = kind, conversion, step, span
        self._index, self._tick = stream.index, stream.time_base
        self._position = self._begin = (stream.start_time or 0) * self._tick
        self._has_side_alpha = any(key.lower() == "alpha_mode" for key in stream.metadata)
        self._skipped_bytes = False

    def frames(self) -> Generator[Decoded, None, None]:
        """A key frame may not serve the frames shown just before it, and a file's index may be
        coarse or missing. So decoding starts further back until it is seen to start in time."""
        start, lead = self._span.start, 1
        while True:
            jump = None if start is None or start - lead <= self._begin else start - lead
            with closing(self._frames_from(jump)) as frames:
                first = next(frames, None)
                if jump is None or (
                    first is not None and start is not None and first.time <= start
                ):
                    whole = itertools.chain([first] if first else [], frames)
                    yield from (d for d in whole if start is None or d.time >= start)
                    return
            lead *= 4

    def _frames_from(self, jump: Fraction | None) -> Generator[Decoded, None, None]:
        kind, end = self._kind, self._span.end
        self._position = self._begin
        with open_input(self._conversion.source, kind) as container:
            packets = self._packets(container, jump)
            try:
                yield from self._timed(self._decoder(container.streams[self._index]), packets)
            except (av.FFmpegError, _DamageError) as error:
                if kind.is_recording and self._position > self._begin and _are_few(packets):
                    self._conversion.observer.notice("its last frames are cut short, and left out")
                    return
                cause = getattr(error, "strerror", None) or str(error)
                raise self._damaged(cause.lower()) from error
        if (end is None or self._position < end) and self._is_truncated():
            raise self._damaged("the file stops early")

    def _decoder(self, stream: Any) -> Any:
        decoder, name = stream.codec_context, stream.codec_context.codec.canonical_name
        if self._has_side_alpha and _ALPHA_DECODERS.get(name) in av.codecs_available:
            decoder = av.CodecContext.create(_ALPHA_DECODERS[name], "r")
            for tag in "colorspace", "color_range", "color_primaries", "color_trc":
                setattr(decoder, tag, getattr(stream.codec_context, tag))
        elif self._has_side_alpha:
            self._conversion.observer.notice("its transparency is dropped")
        settings = self._conversion.settings
        decoder.thread_type = "SLICE"  # frame threads lose the errors of the last frames
        decoder.thread_count = settings.threads or 0
        return decoder

    def _timed(self, decoder: Any, packets: Iterator[Any]) -> Iterator[Decoded]:
        previous, step, end = None, self._step, self._span.end
        for frame in (f for p in itertools.chain(packets, [None]) for f in decoder.decode(p)):
            # Where no pts is stored, FFmpeg's guess for H.264 is a frame late.
            stamp = frame.pts if self._kind.has_timestamps else frame.dts
            time = self._position if stamp is None else stamp * self._tick
            if previous is not None and time <= previous:
                time = previous + (self._tick if time == previous else step)
            if end is not None and time >= end:
                self._position = max(self._position, end)
                return
            if frame.is_corrupt or (self._skipped_bytes and time > self._position + step / 2):
                raise _DamageError("frames are corrupt or missing")
            self._conversion.settings.check_pixels(
                self._conversion.source, frame.width, frame.height
            )
            duration = frame.duration * self._tick or step
            previous, self._position = time, time + duration
            yield Decoded(frame, time, duration, decoder.sample_aspect_ratio or Fraction(1))

    def _packets(self, container: InputContainer, jump: Fraction | None) -> Iterator[Any]:
        kind = self._kind
        if jump is not None and kind.has_timestamps and not kind.is_recording:
            with suppress(av.FFmpegError):  # it is then read from its start
                container.seek(int(jump / self._tick), stream=container.streams[self._index])
                return self._from_key_frame(self._watched(container), None)
        if jump is None and not kind.is_recording:
            return self._watched(container)
        return self._from_key_frame(self._watched(container), jump)

    def _from_key_frame(self, packets: Iterator[Any], earliest: Fraction | None) -> Iterator[Any]:
        for key in packets:
            stamp = key.pts if key.dts is None else key.dts
            is_due = earliest is None or (stamp is not None and stamp * self._tick >= earliest)
            if key.is_keyframe and is_due:
                self._skipped_bytes = False
                yield key
                break
        # In an open GOP, those shown before the key frame need frames that we have not read.
        for packet in packets:
            if key.pts is None or packet.pts is None or packet.pts >= key.pts:
                yield packet
                break
        yield from packets

    def _watched(self, container: InputContainer) -> Iterator[Any]:
        """The packets of our stream."""
        is_watched = self._kind.hides_damage and not self._has_side_alpha
        expected, since_gap = None, _SUSPECT_FRAMES
        for packet in packets_of(container, self._kind):
            is_ours = packet.stream.index == self._index
            if is_watched and packet.pos is not None:
                # A jump in the file's bytes that comes with a jump in time gives damage away.
                jumped = expected is not None and packet.pos > expected + _LARGEST_GAP
                since_gap = 0 if jumped else since_gap + is_ours
                self._skipped_bytes = since_gap < _SUSPECT_FRAMES
                expected = max(expected or 0, packet.pos) + packet.size
            if is_ours and packet.is_corrupt and not self._kind.is_recording:  # as at any joint
                raise _DamageError("a frame is cut short")
            if is_ours:
                yield packet

    def _is_truncated(self) -> bool:
        with self._conversion.source.open() as file:
            size = file.seek(0, io.SEEK_END)
            file.seek(0)
            return self._kind.stated_length(file, size) > size

    def _damaged(self, cause: str) -> InputError:
        return damaged(self._conversion, self._position - self._begin, cause)


def _are_few(packets: Iterator[Any]) -> bool:
    with suppress(av.FFmpegError):
        return next(itertools.islice(packets, _LAST_FRAMES, None), None) is None
    return False
