"""Telling a caller how the fine grid lies, so that it can steady a video's frames there."""

from abi cimport PYCARTOON_BAD_ARGUMENT
from runtime.image cimport Image
from styles.canvas cimport Canvas, canvas_for
from styles.studio cimport Studio, open_studio, require


cdef public int pc_measure_canvas(
    Image rgb, const double *shot, double detail, double *result, int threads
) noexcept nogil:
    cdef Studio studio = open_studio(threads)
    cdef Canvas c = canvas_for(&studio, rgb, shot, detail, rgb)
    require(&studio, result != NULL, PYCARTOON_BAD_ARGUMENT)
    if not studio.status:
        result[0], result[1], result[2] = c.fine.width, c.fine.height, c.scale
        result[3], result[4] = c.left, c.top
    return studio.status
