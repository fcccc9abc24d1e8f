"""An input, on disk or in memory."""

import io
import stat
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from pycartoon._errors import InputError, naming


@dataclass(frozen=True)
class Source:
    path: Path  # with `data`, only its name in messages
    data: bytes | None = None

    def __str__(self) -> str:
        return str(self.path)

    def open(self) -> IO[bytes]:
        if self.data is not None:
            return io.BytesIO(self.data)
        with naming(self.path, "read"):
            mode = self.path.stat().st_mode
            if not (stat.S_ISREG(mode) or stat.S_ISDIR(mode)):  # opening a pipe could wait forever
                raise InputError(f"{self}: not a regular file: save it first, or pipe it to -")
            return self.path.open("rb")

    def read(self, count: int = -1) -> bytes:
        with self.open() as file, naming(self.path, "read"):
            return file.read(count)


def take(file: IO[bytes], count: int) -> bytes:
    """Exactly `count` bytes. A length that a file only claims sets no memory aside."""
    if count > io.DEFAULT_BUFFER_SIZE:
        at = file.tell()
        is_there = at + count <= file.seek(0, io.SEEK_END)
        data = file.read(count) if is_there and file.seek(at) == at else b""
    else:
        data = file.read(count)
    if len(data) != count:
        raise EOFError("it ends early")
    return data
