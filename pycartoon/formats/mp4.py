"""MP4."""

import struct
from types import MappingProxyType
from typing import IO

from pycartoon.formats.video.container import Container

COMPRESSED_SOUND = ("aac", "mp3", "ac3", "eac3", "alac")


class Mp4(Container):
    name = "mp4"
    suffixes: tuple[str, ...] = (".mp4", ".m4v")
    signature = rb"....ftyp(?!M4[AB]|crx)"
    demuxer = "mov"
    muxer = "mp4"
    muxer_options = MappingProxyType({"movflags": "+faststart"})
    codecs: tuple[str, ...] = ("h264", "hevc", "vp9", "av1", "mpeg4")
    copied_sound: tuple[str, ...] = (*COMPRESSED_SOUND, "flac", "opus")
    codec_tags = MappingProxyType({"hevc": "hvc1"})  # Apple's players refuse the default, hev1

    def stated_length(self, file: IO[bytes], size: int) -> int:
        at = 0
        while at + 16 <= size:
            file.seek(at)
            length, name, long_length = struct.unpack(">I4sQ", file.read(16))
            length = long_length if length == 1 else length
            if length < 8 or (at + length > size and name not in (b"mdat", b"moov", b"moof")):
                break  # open-ended, or a trailer that some phones append
            at += length
        return at
