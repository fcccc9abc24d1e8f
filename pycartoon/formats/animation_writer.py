"""Writing GIF, PNG and WebP animations.

Pillow encodes each frame, and they are joined here: its own animation writers hold every frame
in memory, and merge frames that are alike.
"""

import io
import struct
import zlib
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import IO

from PIL import GifImagePlugin

from pycartoon.formats import image_writer
from pycartoon.formats.picture import Frame
from pycartoon.formats.registry import Format
from pycartoon.formats.settings import Observer

_GIF_LEAST_DELAY = 2  # hundredths of a second; browsers play shorter frames slowly


def write_animation(
    path: Path,
    frames: Iterable[Frame],
    kind: Format,
    loop: int | None,
    quality: int | None,
    observer: Observer,
) -> None:
    """`loop` is the count as GIF, PNG and WebP store it: 0 for ever, None for a single play."""

    def encoded(ticks_a_second: int) -> Iterator[tuple[Frame, int, bytes]]:
        for frame, ticks in _timed(frames, ticks_a_second):
            still = io.BytesIO()
            image_writer.encode(still, frame, kind, quality, observer)
            yield frame, ticks, still.getvalue()

    plays = 1 if loop is None else loop
    with path.open("wb") as file:
        if kind.name == "gif":
            _write_gif(file, frames, loop, observer)
        elif kind.name == "png":
            _write_png(file, encoded(1000), plays)
        else:
            _write_webp(file, encoded(1000), plays)


def _timed(frames: Iterable[Frame], ticks_a_second: int) -> Iterator[tuple[Frame, int]]:
    """Each frame lasts until the next. Rounding the times, not the durations, avoids drift."""

    def ticks(start: Fraction, end: Fraction) -> int:
        return round(end * ticks_a_second) - round(start * ticks_a_second)

    held = None
    for frame in frames:
        if held is not None:
            yield held, ticks(held.time, frame.time)
        held = frame
    if held is not None:
        yield held, ticks(held.time, held.time + held.duration)


def _write_gif(
    file: IO[bytes], frames: Iterable[Frame], loop: int | None, observer: Observer
) -> None:
    for index, (frame, delay) in enumerate(_timed(frames, 100)):
        if index == 0:
            file.write(b"GIF89a" + struct.pack("<HHBBB", *frame.size, 0x70, 0, 0))
            if loop is not None:
                file.write(
                    b"!\xff\x0bNETSCAPE2.0" + struct.pack("<BBHB", 3, 1, min(loop, 65535), 0)
                )
        if delay < _GIF_LEAST_DELAY and frame.duration * 100 != delay:
            observer.notice("browsers slow down a gif of over 50 frames a second: try webp")
        image = image_writer.to_palette(frame, observer)
        parts = GifImagePlugin.getdata(
            image,
            include_color_table=True,
            duration=min(delay, 65535) * 10,
            disposal=2 if frame.has_alpha else 1,
            transparency=image.info.get("transparency"),
        )
        file.writelines(parts)
    file.write(b";")


def _write_png(file: IO[bytes], stills: Iterable[tuple[Frame, int, bytes]], plays: int) -> None:
    def put(name: bytes, data: bytes) -> None:
        file.write(struct.pack(">I", len(data)) + name + data)
        file.write(struct.pack(">I", zlib.crc32(name + data)))

    sequence = count = count_at = 0
    for frame, milliseconds, still in stills:
        chunks, at = [], 8
        while at < len(still):
            length, name = struct.unpack_from(">I4s", still, at)
            chunks.append((name, still[at + 8 : at + 8 + length]))
            at += length + 12
        if count == 0:
            file.write(still[:8])
            for name, data in chunks:
                if name not in (b"IDAT", b"IEND"):
                    put(name, data)
            count_at = file.tell()
            put(b"acTL", bytes(8))
        delay = (milliseconds, 1000) if milliseconds < 65536 else (milliseconds // 1000, 1)
        put(b"fcTL", struct.pack(">5I2H2B", sequence, *frame.size, 0, 0, *delay, 0, 0))
        pixels = b"".join(data for name, data in chunks if name == b"IDAT")
        if count == 0:
            put(b"IDAT", pixels)
        else:
            sequence += 1
            put(b"fdAT", struct.pack(">I", sequence) + pixels)
        sequence, count = sequence + 1, count + 1
    put(b"IEND", b"")
    file.seek(count_at)
    put(b"acTL", struct.pack(">II", count, plays))


def _write_webp(file: IO[bytes], stills: Iterable[tuple[Frame, int, bytes]], plays: int) -> None:
    def chunk(name: bytes, data: bytes) -> bytes:
        return name + struct.pack("<I", len(data)) + data + bytes(len(data) % 2)

    def triples(*values: int) -> bytes:
        return b"".join(min(value, 0xFFFFFF).to_bytes(3, "little") for value in values)

    file.write(b"RIFF\0\0\0\0WEBP")
    for index, (frame, milliseconds, still) in enumerate(stills):
        last_pixel = frame.size[0] - 1, frame.size[1] - 1
        if index == 0:
            profile = frame.info.get("icc_profile")
            flags = 0x02 | 0x10 * frame.has_alpha | 0x20 * bool(profile)
            file.write(chunk(b"VP8X", struct.pack("<I", flags) + triples(*last_pixel)))
            file.write(chunk(b"ICCP", profile) if profile else b"")
            file.write(chunk(b"ANIM", struct.pack("<IH", 0, min(plays, 65535))))
        body, at = triples(0, 0, *last_pixel, milliseconds) + b"\x02", 12  # 2: no blending
        while at < len(still):
            name, length = struct.unpack_from("<4sI", still, at)
            if name in (b"ALPH", b"VP8 ", b"VP8L"):
                body += chunk(name, still[at + 8 : at + 8 + length])
            at += 8 + length + length % 2
        file.write(chunk(b"ANMF", body))
    size = file.tell() - 8
    file.seek(4)
    file.write(struct.pack("<I", size))
