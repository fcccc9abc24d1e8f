from collections.abc import Callable

MAX_SIDE: int
MAX_THREADS: int
MAX_RADIUS: int
LUMINANCE: int
LUMA_709: int
LUMA_601: int
LIGHTNESS: int
LINEAR: int
CUBIC: int
LANCZOS: int
PYRAMID_DOWN: int
PYRAMID_UP: int

def version() -> str: ...
def simd() -> str: ...
def use_simd(level: str) -> bool: ...
def has_openmp() -> bool: ...
def default_threads() -> int: ...
def Block(size: int) -> bytearray: ...  # as far as NumPy can tell

# Each kernel of pycartoon.h, without its prefix, and with arrays or None for its pointers.
def __getattr__(kernel: str) -> Callable[..., None]: ...
