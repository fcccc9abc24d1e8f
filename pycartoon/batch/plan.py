"""From files and folders to jobs, one folder at a time, so that a huge tree takes little memory."""

import os
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pycartoon._errors import naming
from pycartoon.convert import names
from pycartoon.formats import registry as formats
from pycartoon.formats.common.format import Format
from pycartoon.formats.common.source import Source

# TIFF inside, but all that Pillow would find there is a thumbnail.
_RAW_SUFFIXES = (".3fr", ".arw", ".cr2", ".dng", ".erf", ".iiq", ".nef", ".nrw", ".pef", ".srw")


class Job(NamedTuple):
    source: Path
    destination: Path | None
    error: str | None = None  # why it has no destination


def plan(
    sources: Sequence[Path], output: Path | None, format: str | None, recursive: bool
) -> Iterator[Job]:
    """Without `output`, each cartoon goes beside its source. No two jobs share a destination."""
    unique = list({_identity(path): path for path in reversed(sources)}.values())[::-1]
    folders = [path for path in unique if os.path.isdir(path)]
    roots = {os.path.realpath(folder) for folder in folders}
    files = [path for path in unique if path not in folders]
    if recursive:
        folders = [f for f in folders if not _is_walked(Path(os.path.realpath(f)), roots, True)]
    files = [f for f in files if not (_is_walked(_identity(f), roots, recursive) and _is_input(f))]
    asked = None if format is None else formats.by_name(format)

    # Files that the user named must not be written over, and their outputs are spoken for.
    taken = {_key(path): path for path in files}
    yield from _named(files, output, asked, taken)
    subfolders: dict[str, Path] = {}
    for folder in folders:
        target = output
        if output is not None and len(folders) > 1:
            target = output / Path(os.path.realpath(folder)).name
            first = subfolders.setdefault(_key(target), folder)
            if first != folder:
                yield Job(folder, None, _clash(folder, first, target))
                continue
        yield from _walk(folder, target, output, asked, recursive, taken)


def _walk(
    root: Path,
    target: Path | None,
    output: Path | None,
    asked: Format | None,
    recursive: bool,
    taken: dict[str, Path],
) -> Iterator[Job]:
    pending = [root]
    while pending:
        folder = pending.pop()
        try:
            with naming(folder, "list"):
                paths = sorted(p for p in folder.iterdir() if not p.name.startswith("."))
                below = [p for p in paths if recursive and p.is_dir() and not p.is_symlink()]
        except OSError as error:
            yield Job(folder, None, str(error))
            continue
        mirror = None if target is None else target / folder.relative_to(root)
        yield from _named([p for p in paths if _is_input(p)], mirror, asked, dict(taken))
        pending += [p for p in reversed(below) if output is None or _key(p) != _key(output)]


def _named(
    files: list[Path], folder: Path | None, asked: Format | None, taken: dict[str, Path]
) -> Iterator[Job]:
    def destination(path: Path, keep_suffix: bool) -> Path:
        kind = asked or _default_format(path)
        return (folder or path.parent) / names.default_name(path, kind, keep_suffix=keep_suffix)

    usual = [destination(path, False) for path in files]
    claims = Counter(map(_key, usual))
    for path, target in zip(files, usual, strict=True):
        if claims[_key(target)] > 1 or (asked and _has_namesake(path)):
            target = destination(path, True)
        owner = taken.setdefault(_key(target), path)
        yield Job(path, target) if owner == path else Job(path, None, _clash(path, owner, target))


def _default_format(path: Path) -> Format:
    """Any will do for a file that is going to fail."""
    kind = _content(path) or formats.by_suffix(path, formats.readable()) or formats.FORMATS[0]
    return formats.output_for(kind)


def _has_namesake(path: Path) -> bool:
    """Such as a.bmp beside a.jpg, whose cartoon from another run would pass for this one's."""
    suffixes = (suffix for kind in formats.readable() for suffix in kind.suffixes)
    others = (
        s for suffix in suffixes if suffix != path.suffix.lower() for s in (suffix, suffix.upper())
    )
    return any(os.path.isfile(path.parent / (path.stem + suffix)) for suffix in others)


def _clash(path: Path, owner: Path, target: Path) -> str:
    return f"{path}: its output {target} is taken by {owner}: run it alone, with another -o"


def _is_input(path: Path) -> bool:
    """Whether a file found in a folder is one to cartoonize."""
    if names.is_result(path) or path.suffix.lower() in _RAW_SUFFIXES:
        return False
    return os.path.isfile(path) and bool(
        formats.by_suffix(path, formats.readable()) or _content(path)
    )


def _is_walked(path: Path, roots: set[str], recursive: bool) -> bool:
    for step in (path, *path.parents) if recursive else (path,):
        if step.name.startswith(".") or not step.name:
            return False
        if str(step.parent) in roots:
            return True
    return False


def _content(path: Path) -> Format | None:
    with suppress(OSError, ValueError):  # the job itself will say what is wrong
        return formats.by_content(Source(path))
    return None


def _identity(path: Path) -> Path:
    """One spelling for each path. A link to a file is a file of its own."""
    if os.path.isdir(path):
        return Path(os.path.realpath(path))
    return Path(os.path.realpath(path.parent)) / path.name


def _key(path: Path) -> str:
    """Equal for any two paths that some file system would take for one."""
    return unicodedata.normalize("NFC", str(_identity(path))).casefold()
