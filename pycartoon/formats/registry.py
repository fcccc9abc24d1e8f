"""The file formats, and telling them apart by content."""

import re
import stat
from dataclasses import dataclass
from pathlib import Path

from pycartoon._errors import naming


@dataclass(frozen=True)
class Format:
    name: str
    suffixes: tuple[str, ...]  # the first is the one we choose
    signature: bytes  # a pattern for the start of the file
    is_video: bool = False
    animates: bool = False
    has_alpha: bool = False
    has_profile: bool = False
    max_side: int = 2**31


def _video(name: str, suffixes: tuple[str, ...], signature: bytes) -> Format:
    return Format(name, suffixes, signature, is_video=True, animates=True, max_side=16384)


_RICH = {"has_alpha": True, "has_profile": True}
_EBML = rb"\x1a\x45\xdf\xa3"
# In the order they are tried: the later ones of a family match anything in it.
FORMATS = {
    entry.name: entry
    for entry in (
        Format("jpeg", (".jpg", ".jpeg", ".jpe", ".jfif", ".mpo"), rb"\xff\xd8\xff",
               has_profile=True, max_side=65500),
        Format("png", (".png", ".apng"), rb"\x89PNG", animates=True, **_RICH),
        Format("webp", (".webp",), rb"RIFF....WEBP", animates=True, max_side=16383, **_RICH),
        Format("avif", (".avif",), rb"....ftyp(....){0,8}avi[fs]", max_side=32768, **_RICH),
        Format("heic", (".heic", ".heif", ".hif"), rb"....ftyp(he[iv][cxms]|m[is]f1)",
               max_side=16384, **_RICH),
        Format("tiff", (".tif", ".tiff"), rb"II[*+]\0|MM\0[*+]", **_RICH),
        Format("bmp", (".bmp",), rb"BM.{12}[\x0c-\x7c]\0\0\0"),
        Format("ppm", (".ppm", ".pgm", ".pbm", ".pnm"), rb"P[1-6]\s+[#0-9]"),
        Format("gif", (".gif",), rb"GIF8[79]a", animates=True, has_alpha=True, max_side=65535),
        _video("mov", (".mov",), rb"....(ftypqt|moov|mdat|wide)"),
        _video("mp4", (".mp4", ".m4v"), rb"....ftyp(?!M4[AB]|crx)"),
        _video("webm", (".webm",), _EBML + rb".*webm"),
        _video("mkv", (".mkv",), _EBML),
        _video("avi", (".avi",), rb"RIFF....AVI "),
    )
}  # fmt: skip
_BY_SUFFIX = {suffix: entry for entry in FORMATS.values() for suffix in entry.suffixes}
NAMES = ", ".join(FORMATS)


def by_suffix(path: Path) -> Format | None:
    return _BY_SUFFIX.get(path.suffix.lower())


def by_name(name: object) -> Format:
    if not isinstance(name, str):
        raise TypeError(f"format must be one of {NAMES}, not {name!r}")
    found = _BY_SUFFIX.get("." + name.lower().lstrip("."))
    if found is None:
        raise ValueError(f"format must be one of {NAMES}, not {name!r}")
    return found


def by_content(path: Path) -> Format:
    with naming(path, "read"):
        mode = path.stat().st_mode
        if not (stat.S_ISREG(mode) or stat.S_ISDIR(mode)):  # opening a pipe could wait forever
            raise ValueError(f"{path}: not a regular file: save it first, or pipe it to -")
        with path.open("rb") as file:
            start = file.read(64)
    for entry in FORMATS.values():
        if re.match(entry.signature, start, re.DOTALL):
            return entry
    if not start:
        raise ValueError(f"{path}: the file is empty: copy or download it again")
    raise ValueError(
        f"{path}: not an image or a video of a known format: convert it to one of {NAMES}"
    )
