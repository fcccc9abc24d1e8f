# Around a whole style that C calls: from the caller's buffers to plain RGB, and back.

from abi cimport PYCARTOON_BGR, PYCARTOON_RGB, PYCARTOON_U8
from dispatch cimport pc_measure_light
from runtime.image cimport Image, check_pair, holds, is_like
from studio_kernels cimport repack, unpack
from styles.steps.measures cimport check_values
from styles.studio cimport Layer, Studio, bytes_on, close_studio, grid, made, nothing, open_studio


cdef struct Call:
    Studio studio
    Image image
    Image out
    bint is_bgr
    bint is_transposed
    Layer rgb
    Layer cartoon  # the style draws into this
    double[5] shot


cdef inline int check_buffers(Image image, Image out, int channel_order) noexcept nogil:
    cdef bint well_formed = holds(image, PYCARTOON_U8, 1, 4) and is_like(out, image)
    cdef int status = check_pair(well_formed, out, image)
    return status or check_values(channel_order in (PYCARTOON_RGB, PYCARTOON_BGR))


cdef inline bint open_call(
    Call *call, Image image, Image out, int channel_order, bint is_transposed, int threads
) noexcept nogil:
    """Whether the style should go on to draw. Close the call either way."""
    cdef Studio *s = &call.studio
    call.studio, call.image, call.out = open_studio(threads), image, out
    call.is_bgr, call.is_transposed = channel_order == PYCARTOON_BGR, is_transposed
    call.rgb = call.cartoon = nothing()
    s.status = check_buffers(image, out, channel_order)
    if s.status:
        return False
    call.rgb, call.cartoon = image[0], out[0]
    if image.channels != 3 or call.is_bgr or is_transposed:
        call.cartoon = bytes_on(grid(image.height, image.width) if is_transposed else image[0], 3)
        call.rgb = unpack(s, image[0], call.is_bgr, is_transposed, call.cartoon)
        call.cartoon = made(s, call.cartoon)
    return not s.status


cdef inline bint open_drawing(
    Call *call, Image image, Image out, int channel_order, int threads
) noexcept nogil:
    """As open_call(), and it measures the shot."""
    if open_call(call, image, out, channel_order, False, threads):
        call.shot[3] = call.shot[4] = 0
        call.studio.status = pc_measure_light(&call.rgb, call.shot, threads)
    return not call.studio.status


cdef inline int close_call(Call *call) noexcept nogil:
    cdef Studio *s = &call.studio
    if not s.status and call.cartoon.data != call.out.data:
        repack(s, call.cartoon, call.image[0], call.is_bgr, call.is_transposed, call.out[0])
    return close_studio(s)
