"""Expanding * and ? in a path, which the shells of Windows leave to the program."""

import glob
import os
from pathlib import Path

from pycartoon.convert import names


def expanded(argument: str) -> list[str]:
    """A path that exists stands for itself. So does a pattern with no match, and then fails."""
    if os.path.lexists(argument) or not {"*", "?"} & set(argument):
        return [argument]
    matches = sorted(glob.glob(argument.replace("[", "[[]")))  # noqa: PTH207
    if names.MARK not in argument.lower():  # or a second run would draw the first one's cartoons
        matches = [match for match in matches if not names.is_result(Path(match))]
    return matches or [argument]
