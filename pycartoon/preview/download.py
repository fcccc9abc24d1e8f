"""The full-size file, made by the steps that the command takes."""

import io
from dataclasses import replace
from pathlib import Path

from pycartoon.convert.drawing import cartoon_frames
from pycartoon.formats import registry as formats
from pycartoon.formats.common.format import Conversion
from pycartoon.formats.common.observer import Observer
from pycartoon.preview.recipes import Recipe


def make_file(recipe: Recipe) -> bytes:
    source, target = recipe.photo.source, recipe.target
    settings = replace(recipe.settings, style=recipe.look.style())
    conversion = Conversion(source, Path(recipe.file_name), target, settings, Observer())
    with cartoon_frames(formats.by_content(source), conversion) as (frames, reader):
        target.write(file := io.BytesIO(), frames, reader, conversion)
    return file.getvalue()
