"""Turn the constants that several files share into declarations that Cython writes as literals."""

import runpy

from buildlib.header import SOURCES

_START = '''\
cdef extern from * nogil:
    """
    typedef struct { float start, end; } pc_step;
    #define STEP(start, end) ((pc_step){(float)(start), (float)(end)})
    """
    ctypedef struct Step "pc_step":
        float start
        float end

'''


def declarations() -> str:
    constants = runpy.run_path(str(SOURCES / "styles" / "tuning.py"))
    lines = [_declared(name, value) for name, value in constants.items() if name.isupper()]
    return _START + "".join(f"    {line}\n" for line in lines)


def _declared(name: str, value: int | float | tuple[float, float]) -> str:
    if isinstance(value, tuple):
        return f'const Step {name} "STEP{value}"'
    if isinstance(value, int):
        return f'const int {name} "({value})"'
    return f'const float {name} "({value}f)"'
