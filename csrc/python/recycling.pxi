# Memory for arrays that is used again once they are gone. The GIL guards the spare list.
#
# The allocator hands large blocks back to the system, and each page of a fresh one costs a fault:
# a quarter of the time of the cel style, and a part that threads do not share.

from cpython.buffer cimport PyBuffer_FillInfo
from libc.stdlib cimport free, malloc
from libc.string cimport memmove


cdef enum:
    MOST_SPARES = 64
    MOST_KEPT = 80 << 20
    ALIGNMENT = 64  # a cache line, so that no aligned vector straddles two


cdef struct Memory:
    char *start
    size_t size


cdef Memory[MOST_SPARES] spares  # the oldest first
cdef int spare_count = 0
cdef size_t spare_bytes = 0


cdef Memory take_spare(int index) noexcept:
    global spare_count, spare_bytes
    cdef Memory taken = spares[index]
    spare_count -= 1
    spare_bytes -= taken.size
    memmove(&spares[index], &spares[index] + 1, (spare_count - index) * sizeof(Memory))
    return taken


cdef class Block:
    """A writable buffer of at least `size` bytes."""

    cdef Memory memory

    def __cinit__(self, size_t size):
        cdef int index
        for index in range(spare_count - 1, -1, -1):  # the latest may still be in cache
            if size <= spares[index].size <= size + size // 2:
                self.memory = take_spare(index)
                return
        self.memory = Memory(<char *>malloc(size + ALIGNMENT), size)
        if self.memory.start == NULL:
            raise MemoryError

    def __dealloc__(self):
        global spare_count, spare_bytes
        if self.memory.start == NULL:
            return
        while spare_count == MOST_SPARES or (
            spare_count and spare_bytes + self.memory.size > MOST_KEPT
        ):
            free(take_spare(0).start)
        spares[spare_count] = self.memory
        spare_count += 1
        spare_bytes += self.memory.size

    def __getbuffer__(self, Py_buffer *buffer, int flags):
        cdef char *start = self.memory.start + ALIGNMENT - <size_t>self.memory.start % ALIGNMENT
        PyBuffer_FillInfo(buffer, self, start, self.memory.size, False, flags)
