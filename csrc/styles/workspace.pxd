# Where a style is composed: the owner of its scratch memory, and of its one status.
#
# The build writes a function for each kernel (workspace_kernels.pxd), which takes the workspace,
# the kernel's inputs and the form of its output, and returns that output. After the first failure
# nothing more is allocated or run, so a composition checks nothing until it closes the workspace.

from abi cimport PYCARTOON_F32, PYCARTOON_NO_MEMORY, PYCARTOON_OK, PYCARTOON_U8, pycartoon_image
from runtime.image cimport Image
from runtime.spares cimport give_back, take_block
from runtime.tiles cimport CACHE_LINE, aligned


ctypedef pycartoon_image Layer  # an image, or with no data, the form of one that is to be made


cdef extern from "runtime/no_python.h":
    """
    /* A composition only calls kernels, so forcing it inline would add size and no speed. */
    #undef CYTHON_INLINE
    #define CYTHON_INLINE
    """


cdef enum:
    MOST_BLOCKS = 96


cdef struct Workspace:
    int status
    int threads
    int count
    void *blocks[MOST_BLOCKS]


cdef inline Workspace open_workspace(int threads) noexcept nogil:
    cdef Workspace w
    w.status, w.threads, w.count = PYCARTOON_OK, threads, 0
    return w


cdef inline int close_workspace(Workspace *w) noexcept nogil:
    keep_only(w, 0, nothing())
    return w.status


cdef inline void require(Workspace *w, bint condition, int status) noexcept nogil:
    if not (w.status or condition):
        w.status = status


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
    cdef Py_ssize_t plane_stride = stride * model.height | CACHE_LINE  # odd, to spread the sets
    return pycartoon_image(
        NULL, PYCARTOON_F32, channels, model.width, model.height, stride, plane_stride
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


cdef inline Layer made(Workspace *w, Layer form) noexcept nogil:
    """With memory, unless it has some or the workspace has failed."""
    require(w, w.count < MOST_BLOCKS, PYCARTOON_NO_MEMORY)
    if not (w.status or form.data):
        form.data = take_block(max(form.stride * form.height, form.plane_stride * form.channels))
        require(w, form.data != NULL, PYCARTOON_NO_MEMORY)
        w.blocks[w.count] = form.data
        w.count += 1
    return form


cdef inline void fill(Workspace *w, Layer field, float value) noexcept nogil:
    """One that the workspace made."""
    cdef Py_ssize_t i
    for i in range(0 if w.status else field.stride // sizeof(float) * field.height):
        (<float *>field.data)[i] = value


cdef inline void discard(Workspace *w, Layer layer) noexcept nogil:
    """Gives back one that is no longer needed, however early it was made."""
    cdef int i
    for i in range(w.count):
        if w.blocks[i] == layer.data:
            give_back(w.blocks[i])
            w.blocks[i] = NULL


cdef inline Layer keep_only(Workspace *w, int mark, Layer result) noexcept nogil:
    """Gives back all that was made since `w.count` was `mark`, but for `result`."""
    cdef int i, end = w.count
    w.count = mark
    for i in range(mark, end):
        if w.blocks[i] and w.blocks[i] == result.data:
            w.blocks[w.count] = result.data
            w.count += 1
        else:
            give_back(w.blocks[i])
    return result
