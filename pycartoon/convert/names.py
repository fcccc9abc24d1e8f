"""The name and format of an output."""

import os
from pathlib import Path

from pycartoon.formats import registry as formats
from pycartoon.formats.common.format import Format
from pycartoon.formats.common.source import opened

MARK = ".cartoon"


def is_folder(output: str | os.PathLike[str]) -> bool:
    """Whether an output names a folder: one that exists, or any path that ends in a slash."""
    return os.fspath(output).endswith(("/", os.sep)) or os.path.isdir(output)


def is_result(path: Path) -> bool:
    return MARK in (suffix.lower() for suffix in path.suffixes[:-1])


def default_name(source: Path, kind: Format, *, keep_suffix: bool = False) -> str:
    """photo.jpg gives photo.cartoon.jpg. `keep_suffix` sets it apart from that of photo.png."""
    is_known = formats.by_suffix(source, formats.FORMATS)
    stem = source.stem if is_known and not keep_suffix else source.name
    return stem + MARK + kind.suffix_for(source.suffix)


def default_format(source: Path, asked: str | None) -> Format:
    if asked is not None:
        return formats.by_name(asked)
    with opened(source) as held:
        return formats.output_for(formats.by_content(held))


def output_format(destination: Path, asked: str | None) -> Format:
    named = formats.by_suffix(destination, formats.writable())
    if asked is not None:
        chosen = formats.by_name(asked)
        if named not in (None, chosen):
            raise ValueError(f"{destination}: its suffix is not {asked}'s: leave --format out")
        return chosen
    if named is None and not destination.suffix:
        raise ValueError(
            f"{destination}: this output has no suffix: add one, or a / to make it a folder"
        )
    if named is None:
        known = formats.listed(formats.writable())
        raise ValueError(f"{destination}: unknown suffix: use that of one of {known}")
    return named
