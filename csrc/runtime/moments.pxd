# Mean and standard deviation from integer sums, which do not depend on the order of tiles.

from libc.math cimport sqrt
from libc.stdint cimport int64_t
from runtime.image cimport Image
from runtime.tiles cimport atomic_add


cdef struct Moments:
    int64_t total
    int64_t squares


cdef inline void add_row(Moments *moments, const int *values, Py_ssize_t count) noexcept nogil:
    """For up to 8192 values, each below 2^16 in size."""
    cdef int total = 0
    cdef int64_t squares = 0
    cdef Py_ssize_t i
    for i in range(count):
        total += values[i]
        squares += <unsigned>values[i] * <unsigned>values[i]
    moments.total += total
    moments.squares += squares


cdef inline void merge(Moments *shared, Moments part) noexcept nogil:
    atomic_add(&shared.total, part.total)
    atomic_add(&shared.squares, part.squares)


cdef inline double mean_of(Moments moments, Image image) noexcept nogil:
    return moments.total / (<double>image.width * image.height)


cdef inline double deviation_of(Moments moments, Image image) noexcept nogil:
    cdef double mean = mean_of(moments, image)
    return sqrt(max(moments.squares / (<double>image.width * image.height) - mean * mean, 0.0))
