"""A palette as people have it: typed as a list, in a text file, or as a picture of swatches."""

import codecs
import re
from collections.abc import Callable
from pathlib import Path

from pycartoon._errors import InputError
from pycartoon.convert.first_frame import side_picture
from pycartoon.convert.swatches import swatch_colors
from pycartoon.formats import registry as formats
from pycartoon.formats.common.source import opened
from pycartoon.formats.settings import Settings

_MOST_TEXT_BYTES = 1_000_000
_MOST_QUOTED = 40  # characters of a bad line
_GIMP_HEADER = "gimp palette"
_GIMP_FIELD = re.compile(r"#|(name|columns)\s*:", re.IGNORECASE)
_GIMP_COLOR = re.compile(r"([0-9]{1,3})\s+([0-9]{1,3})\s+([0-9]{1,3})(\s.*)?")
# Three digits need their #, or a line of decimal channels would pass for three colours.
_HEX_COLOR = re.compile(r"(?:#|0x)?([0-9a-f]{6})|#([0-9a-f]{3})", re.IGNORECASE)
_HEX_COMMENT = re.compile(r"//|[;#](\s|$)")
_SEPARATORS = re.compile(r"""[\s,;"']+""")
# UTF-32's little-endian mark starts with UTF-16's.
_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def is_list(text: str) -> bool:
    """Whether what was typed is meant as colours, not as the name of a file."""
    if not text.strip() or _HEX_COLOR.fullmatch(text.strip()) or "," in text or text[0] == "#":
        try:
            return not Path(text).is_file()
        except OSError:  # a long list is too long for a name
            return True
    return False


def parse_list(text: str) -> list[str]:
    colors = []
    for word in _words(text):
        if not (color := _hex_color(word)):
            raise ValueError(f"{_quoted(word)} is not a colour such as #1c4a7a")
        colors.append(color)
    return list(dict.fromkeys(colors))


def read_palette(path: Path, settings: Settings) -> list[str]:
    """Each different colour as "#rrggbb", in the file's order. Its content tells its kind."""
    with opened(path) as source:
        try:
            formats.by_content(source, probes=False)
        except InputError:
            return list(dict.fromkeys(_text_colors(source.read(_MOST_TEXT_BYTES + 1), path)))
    return swatch_colors(side_picture(path, settings).in_srgb().in_color().pixels, path)


def _text_colors(data: bytes, path: Path) -> list[str]:
    text = _decoded(data)
    if len(data) > _MOST_TEXT_BYTES or "\0" in text:
        raise InputError(
            f"{path}: not a palette: give a GIMP .gpl file, lines of #rrggbb, or a picture"
        )
    stripped = (line.strip().strip("\ufeff\x1a") for line in re.split(r"\r*\n|\r", text))
    lines = [(number, line) for number, line in enumerate(stripped, 1) if line]
    colors_of: Callable[[str], list[str] | None] = _hex_line
    wanted = "a colour such as #1c4a7a"
    if lines and " ".join(lines[0][1].lower().split()) == _GIMP_HEADER:
        lines, colors_of, wanted = lines[1:], _gimp_line, "red, green and blue from 0 to 255"
    colors = []
    for number, line in lines:
        if (found := colors_of(line)) is None:
            raise InputError(f"{path}: line {number}: {_quoted(line)} is not {wanted}: correct it")
        colors += found
    return colors


def _decoded(data: bytes) -> str:
    """Colours are ASCII, so a legacy code page can spoil only names and comments."""
    marked = (name for mark, name in _MARKED_ENCODINGS.items() if data.startswith(mark))
    unmarked = {0: "utf-16-be", 1: "utf-16-le"}.get(data.find(b"\0", 0, 2), "utf-8-sig")
    return data.decode(next(marked, unmarked), "replace")


def _gimp_line(line: str) -> list[str] | None:
    if _GIMP_FIELD.match(line):
        return []
    found = _GIMP_COLOR.fullmatch(line)
    channels = [int(channel) for channel in found.groups()[:3]] if found else []
    return ["#" + bytes(channels).hex()] if channels and max(channels) <= 255 else None


def _hex_line(line: str) -> list[str] | None:
    if _HEX_COMMENT.match(line):
        is_split_color = line[0] == "#" and _hex_color(line[1:].strip())
        return None if is_split_color else []
    try:
        return parse_list(line)
    except ValueError:
        return None


def _hex_color(word: str) -> str | None:
    found = _HEX_COLOR.fullmatch(word)
    return found and "#" + (found[1] or "".join(digit * 2 for digit in found[2])).lower()


def _words(text: str) -> list[str]:
    return [word for word in _SEPARATORS.split(text) if word]


def _quoted(text: str) -> str:
    return repr(text if len(text) <= _MOST_QUOTED else text[:_MOST_QUOTED] + "...")
