from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

import pycartoon

package = Path(pycartoon.get_include()).parent
extension = Extension(
    "despeckle",
    ["despeckle.pyx"],
    include_dirs=[pycartoon.get_include()],
    libraries=["pycartoon"],
    library_dirs=[str(package / "lib")],
    runtime_library_dirs=[str(package / "lib")],
)
setup(ext_modules=cythonize([extension], include_path=[str(package.parent)], build_dir="build"))
