# How a drawn style calls back into Python, to steady what it has worked out by the frame before.


cdef class Fields:
    """A style's own planes, as a C×H×W buffer. It is good only until the callback returns."""

    cdef void *data
    cdef Py_ssize_t[3] shape
    cdef Py_ssize_t[3] strides

    def __getbuffer__(self, Py_buffer *buffer, int flags):
        buffer.readonly, buffer.suboffsets, buffer.internal = False, NULL, NULL
        buffer.buf, buffer.obj, buffer.format, buffer.itemsize = self.data, self, "f", sizeof(float)
        buffer.ndim, buffer.shape, buffer.strides = 3, self.shape, self.strides
        buffer.len = self.shape[0] * self.shape[1] * self.shape[2] * sizeof(float)


cdef class Callback:
    cdef object function
    cdef object error  # it cannot pass through the style, so it waits here


cdef int call_back(void *context, const char *name, abi.pycartoon_image *image) noexcept with gil:
    cdef Callback callback = <Callback>context
    cdef Fields fields
    try:
        fields = Fields()
        fields.data, fields.shape = image.data, [image.channels, image.height, image.width]
        fields.strides = [image.plane_stride, image.stride, sizeof(float)]
        callback.function(name.decode(), fields)
    except BaseException as error:
        callback.error = error
        return abi.PYCARTOON_BAD_ARGUMENT
    return abi.PYCARTOON_OK


cdef int read_pc_history(function, abi.pc_history *out, list held) except -1:
    cdef Callback callback = Callback()
    callback.function = function
    held.append(callback)
    out.steady, out.context = call_back, <void *>callback
    return 0


cdef int raise_from_callbacks(list held) except -1:
    for each in held:
        if isinstance(each, Callback) and (<Callback>each).error is not None:
            raise (<Callback>each).error
    return 0
