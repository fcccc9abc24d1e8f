"""One steady clock for a recording whose own jumps, as where two were joined."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

# Seconds. A shorter gap is a pause, and a shorter step back is a reordered frame.
_LONGEST_GAP, _LONGEST_STEP_BACK = 10, Fraction(1, 4)
_SAME_JOINT = 1  # how far apart two streams may be at one joint


def steadied(packets: Iterable[Any]) -> Iterator[Any]:
    """Streams move by the same amount at a joint, so that they stay in sync."""
    expected: dict[int, Fraction] = {}
    shifts: dict[int, Fraction] = {}
    latest = Fraction(0)
    for packet in packets:
        index, tick = packet.stream.index, packet.time_base
        shift = shifts.get(index, latest)
        if packet.dts is not None and packet.stream.type in ("video", "audio"):
            time = packet.dts * tick
            gap = time + shift - expected.get(index, time + shift)
            if not -_LONGEST_STEP_BACK <= gap <= _LONGEST_GAP:
                if shift == latest or abs(time + latest - expected[index]) > _SAME_JOINT:
                    latest = shift - gap
                shift = latest
            shifts[index] = shift
            expected[index] = time + shift + (packet.duration or 0) * tick
        if shift:
            packet.pts = None if packet.pts is None else packet.pts + round(shift / tick)
            packet.dts = None if packet.dts is None else packet.dts + round(shift / tick)
        yield packet
