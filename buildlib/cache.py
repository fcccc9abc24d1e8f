"""Build products, kept under a digest of all that went into them.

A rebuild compiles only what changed, and a wheel or a second checkout that shares the folder
compiles nothing twice.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path


def cached(name: str, ingredients: object, make: Callable[[Path], Path]) -> Path:
    """`make` writes the product somewhere in the empty folder that it gets, and returns it."""
    # Not build_temp, which pip makes afresh each time.
    folder = Path(os.environ.get("PYCARTOON_BUILD_CACHE") or "build/cache").resolve()
    product = folder / hashlib.sha256(repr(ingredients).encode()).hexdigest()[:20] / name
    if not product.exists():
        product.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:  # so that no half file is kept
            make(Path(scratch)).replace(product)
    return product
