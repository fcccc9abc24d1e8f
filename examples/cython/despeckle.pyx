"""A Cython module that calls a kernel without the GIL. Build: python setup.py build_ext -i"""

import numpy as np

from pycartoon.libpycartoon cimport (
    PYCARTOON_OK,
    PYCARTOON_U8,
    pycartoon_circular_median,
    pycartoon_image,
    pycartoon_status_text,
)


cdef pycartoon_image plane_of(const unsigned char[:, ::1] pixels) except *:
    return pycartoon_image(
        data=<void *>&pixels[0, 0], type=PYCARTOON_U8, channels=1, width=pixels.shape[1],
        height=pixels.shape[0], stride=pixels.shape[1], plane_stride=0,
    )


def despeckle(grey, int radius=2):
    result = np.empty_like(grey)
    cdef pycartoon_image source = plane_of(grey), out = plane_of(result)
    cdef int status
    with nogil:
        status = pycartoon_circular_median(&source, NULL, radius, &out, 0)
    if status != PYCARTOON_OK:
        raise ValueError(pycartoon_status_text(status).decode())
    return result
