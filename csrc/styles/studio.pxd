# Where a style is composed: the owner of its scratch memory, and of its one status.
#
# The build writes a function for each kernel (studio_kernels.pxd), which takes the studio, the
# kernel's inputs and the form of its output, and returns that output. After the first failure
# nothing more is allocated or run, so a composition checks nothing until it closes the studio.

from abi cimport PYCARTOON_F32, PYCARTOON_NO_MEMORY, PYCARTOON_OK, PYCARTOON_U8, pycartoon_image
from libc.stdint cimport uint8_t
from libc.string cimport memset
from runtime.image cimport Image
from runtime.spares cimport give_back, take_block
from runtime.tiles cimport aligned


ctypedef pycartoon_image Layer  # an image, or with no data, the form of one that is to be made


cdef extern from "runtime/no_python.h":
    """
    /* A composition only calls kernels, so forcing it inline would add size and no speed. */
    #undef CYTHON_INLINE
    #define CYTHON_INLINE
    """


cdef enum:
    MOST_BLOCKS = 96


cdef struct Studio:
    int status
    int threads
    int count
    void *blocks[MOST_BLOCKS]


cdef inline Studio open_studio(int threads) noexcept nogil:
    cdef Studio s
    s.status, s.threads, s.count = PYCARTOON_OK, threads, 0
    return s


cdef inline int close_studio(Studio *s) noexcept nogil:
    keep_only(s, 0, nothing())
    return s.status


cdef inline void require(Studio *s, bint condition, int status) noexcept nogil:
    if not (s.status or condition):
        s.status = status


cdef inline Layer nothing() noexcept nogil:
    """For an optional image."""
    return pycartoon_image(NULL, 0, 0, 0, 0, 0, 0)


cdef inline Layer given(Image optional) noexcept nogil:
    return optional[0] if optional else nothing()


cdef inline Layer grid(Py_ssize_t width, Py_ssize_t height) noexcept nogil:
    """The form of a plane of bytes."""
    return pycartoon_image(NULL, PYCARTOON_U8, 1, width, height, width, 0)


cdef inline Layer bytes_on(Layer model, int channels) noexcept nogil:
    return pycartoon_image(
        NULL, PYCARTOON_U8, channels, model.width, model.height, model.width * channels, 0
    )


cdef inline Layer fields_on(Layer model, int channels) noexcept nogil:
    cdef Py_ssize_t stride = aligned(model.width * sizeof(float))
    return pycartoon_image(
        NULL, PYCARTOON_F32, channels, model.width, model.height, stride, stride * model.height
    )


cdef inline Layer like(Layer model) noexcept nogil:
    if model.type == PYCARTOON_U8:
        return bytes_on(model, model.channels)
    return fields_on(model, model.channels)


cdef inline Layer planes(Layer fields, int first, int count) noexcept nogil:
    if fields.data:
        fields.data = <char *>fields.data + first * fields.plane_stride
    fields.channels = count
    return fields


cdef inline Layer plane(Layer fields, int index) noexcept nogil:
    return planes(fields, index, 1)


cdef inline Layer made(Studio *s, Layer form) noexcept nogil:
    """With memory, unless it has some or the studio has failed."""
    require(s, s.count < MOST_BLOCKS, PYCARTOON_NO_MEMORY)
    if not (s.status or form.data):
        form.data = take_block(max(form.stride * form.height, form.plane_stride * form.channels))
        require(s, form.data != NULL, PYCARTOON_NO_MEMORY)
        s.blocks[s.count] = form.data
        s.count += 1
    return form


cdef inline Layer filled(Studio *s, Layer form, uint8_t value) noexcept nogil:
    form = made(s, form)
    if not s.status:
        memset(form.data, value, form.stride * form.height)
    return form


cdef inline Layer keep_only(Studio *s, int mark, Layer result) noexcept nogil:
    """Gives back all that was made since `s.count` was `mark`, but for `result`."""
    cdef int i, end = s.count
    s.count = mark
    for i in range(mark, end):
        if s.blocks[i] and s.blocks[i] == result.data:
            s.blocks[s.count] = result.data
            s.count += 1
        else:
            give_back(s.blocks[i])
    return result
