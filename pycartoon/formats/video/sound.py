"""Carrying a video's audio tracks into its cartoon."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import av
from av.container import OutputContainer
from av.stream import Discard

from pycartoon.formats.common.observer import Observer
from pycartoon.formats.video.container import Container
from pycartoon.formats.video.opening import open_input
from pycartoon.formats.video.reader import VideoReader, is_sound

_LAYOUTS = {1: "mono", 2: "stereo", 3: "3.0", 4: "quad", 5: "5.0", 6: "5.1", 7: "6.1", 8: "7.1"}
_AAC_RATES = (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000, 88200, 96000)
_BITS_A_CHANNEL = 80_000
_UNNOTICED = Fraction(1, 100)  # seconds out of sync


class Soundtrack:
    """Reads the input a second time, so that no sound waits in memory for its picture."""

    def __init__(
        self,
        reader: VideoReader,
        output: OutputContainer,
        kind: Container,
        origin: Fraction,
        observer: Observer,
    ) -> None:
        self._reader, self._origin = reader, origin
        self._input = open_input(reader.source, reader.kind)
        self._tracks: dict[int, _Track] = {}
        for stream in self._input.streams:
            if is_sound(stream):
                self._tracks[stream.index] = _Track(stream, output, kind, origin, observer)
            else:
                stream.discard = Discard.all
        self._packets = self._wanted_packets()
        self._reached = Fraction(-(10**9))

    def close(self) -> None:
        self._input.close()

    def write_until(self, time: Fraction | None) -> None:
        """None writes the rest."""
        while time is None or self._reached < time:
            packet = next(self._packets, None)
            if packet is None:
                break
            try:
                self._tracks[packet.stream.index].write(packet)
            except av.InvalidDataError as error:
                raise ValueError(
                    f"{self._reader.source}: its sound is damaged at {float(self._reached):.2f} s: "
                    "save it as .mkv, which copies the sound as it is"
                ) from error
        if time is None:
            for track in self._tracks.values():
                track.finish()

    def _wanted_packets(self) -> Iterator[Any]:
        reader, running = self._reader, set(self._tracks)
        if not running:
            return
        for packet in self._input.demux([self._input.streams[index] for index in running]):
            if packet.pts is None or not packet.size:
                continue
            time = packet.pts * packet.time_base
            if reader.end is not None and time >= reader.end:
                running.discard(packet.stream.index)
                if not running:
                    return
            elif (
                not reader.origin
                or time + (packet.duration or 0) * packet.time_base > reader.origin
            ):
                self._reached = time - self._origin
                yield packet


class _Track:
    def __init__(
        self,
        source: Any,
        output: OutputContainer,
        kind: Container,
        origin: Fraction,
        observer: Observer,
    ) -> None:
        codec = source.codec_context.codec.canonical_name
        self._output, self._origin = output, origin
        self._tick = Fraction(1, source.rate or 48000)  # an AVI's own is a whole packet
        self._last_dts: int | None = None
        self._graph: av.filter.Graph | None = None
        # AVI has no timestamps for sound: it has to be cut or padded to start with the picture.
        offset = (source.start_time or 0) * source.time_base - origin
        self._aligns = not kind.has_timestamps
        self._copies = codec in (kind.copied_sound or output.supported_codecs) and not (
            self._aligns and abs(offset) > _UNNOTICED
        )
        if self._copies:
            self._stream: Any = output.add_stream_from_template(source, opaque=True)
        else:
            is_usual = source.rate in _AAC_RATES and kind.sound_encoder != "libopus"
            layout = _LAYOUTS.get(source.channels, "stereo")
            self._stream = output.add_stream(
                kind.sound_encoder, source.rate if is_usual else 48000, layout=layout
            )
            self._stream.bit_rate = _BITS_A_CHANNEL * self._stream.channels
            encoded = self._stream.codec_context.codec.canonical_name
            observer.notice(f"its {codec} sound is re-encoded as {encoded} for {kind.name}")
        for key in ("language", "title"):
            if key in source.metadata:
                self._stream.metadata[key] = source.metadata[key]
        self._stream.disposition = source.disposition

    def write(self, packet: Any) -> None:
        tick = self._tick
        stamp = round((packet.pts * packet.time_base - self._origin) / tick)
        packet.duration = round((packet.duration or 0) * packet.time_base / tick)
        packet.time_base = tick
        if self._last_dts is not None:  # muxers refuse a stamp that repeats
            stamp = max(stamp, self._last_dts + 1)
        packet.pts = packet.dts = self._last_dts = stamp
        if self._copies:
            packet.stream = self._stream
            self._output.mux(packet)
        else:
            for frame in packet.decode():
                self._encode(frame)

    def finish(self) -> None:
        if not self._copies:
            if self._graph is not None:
                self._encode(None)
            self._output.mux(self._stream.encode(None))

    def _encode(self, frame: Any) -> None:
        if self._graph is None:
            self._graph = graph = av.filter.Graph()
            stream = self._stream
            # async fills gaps with silence, so that what follows them stays in sync.
            graph.link_nodes(
                graph.add_abuffer(
                    sample_rate=frame.sample_rate,
                    format=frame.format.name,
                    layout=frame.layout.name,
                    time_base=frame.time_base,
                ),
                graph.add("aresample", "async=1" + ":first_pts=0" * self._aligns),
                graph.add(
                    "aformat", f"f={stream.format.name}:r={stream.rate}:cl={stream.layout.name}"
                ),
                graph.add("abuffersink"),
            ).configure()
        self._graph.push(frame)
        while True:
            try:
                ready = self._graph.pull()
            except (av.BlockingIOError, av.EOFError):
                return
            self._output.mux(self._stream.encode(ready))
