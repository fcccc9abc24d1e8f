"""Dropping the small connected components of a plane."""

from abi cimport PYCARTOON_BAD_ARGUMENT, pycartoon_image
from kernels.shape.union_find cimport keep_heavy
from runtime.image cimport Image, check_pair, is_plane


cdef public int pycartoon_keep_components(
    Image plane, int least, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_pair(is_plane(plane) and is_plane(out), out, plane)
    if status:
        return status
    if least < 0:
        return PYCARTOON_BAD_ARGUMENT
    return keep_heavy(plane, 0, least, out, threads)
