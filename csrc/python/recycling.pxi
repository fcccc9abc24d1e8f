# Memory for arrays that is used again once they are gone.

from cpython.buffer cimport PyBuffer_FillInfo
from runtime.spares cimport give_back, take_block


cdef class Block:
    """A writable buffer of `size` bytes."""

    cdef void *start
    cdef size_t size

    def __cinit__(self, size_t size):
        self.start, self.size = take_block(size), size
        if self.start == NULL:
            raise MemoryError

    def __dealloc__(self):
        give_back(self.start)

    def __getbuffer__(self, Py_buffer *buffer, int flags):
        PyBuffer_FillInfo(buffer, self, self.start, self.size, False, flags)
