import sys
from pathlib import Path

from setuptools import Extension, setup

sys.path.insert(0, str(Path(__file__).parent))

from buildlib import header
from buildlib.command import BuildNative

setup(
    version=header.version(),
    ext_modules=[Extension("pycartoon._native", [], py_limited_api=True)],
    cmdclass={"build_ext": BuildNative},
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
