"""Setting Pillow's own limit on pixels aside, since we have checked ours."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from PIL import Image

_lock = threading.Lock()


@contextmanager
def pillow_allowing(size: tuple[int, int]) -> Iterator[None]:
    """The limit is one for the whole process, so it is raised only while it is in the way."""
    pixels = size[0] * size[1]
    if _lock.locked() or pixels > (Image.MAX_IMAGE_PIXELS or pixels):
        with _lock:
            before = Image.MAX_IMAGE_PIXELS
            Image.MAX_IMAGE_PIXELS = before and max(before, pixels)
            try:
                yield
            finally:
                Image.MAX_IMAGE_PIXELS = before
    else:
        yield
