# Gaussian blur of one row of a padded tile.

from border cimport lanes_before
from libc.math cimport ceil, exp
from simd cimport LANES, load, store, vf


cdef struct Gaussian:
    int radius
    float[97] weights  # from the centre outwards, for sigma up to 32


cdef inline Gaussian gaussian_of(double sigma) noexcept nogil:
    cdef Gaussian g
    cdef double total = -1
    cdef int k
    g.radius = <int>ceil(3 * sigma)
    for k in range(g.radius + 1):
        total += 2 * exp(-k * k / (2 * sigma * sigma))
    for k in range(g.radius + 1):
        g.weights[k] = <float>(exp(-k * k / (2 * sigma * sigma)) / total)
    return g


cdef inline void convolve(
    const Gaussian *g, const float *row, Py_ssize_t step, Py_ssize_t start, Py_ssize_t end,
    float *out,
) noexcept nogil:
    """Four vectors at a time, to keep the adders busy. Padded rows have room for the excess."""
    cdef Py_ssize_t x, k, radius = g.radius
    cdef const float *p
    cdef vf[4] totals
    cdef int j
    for x from start <= x < end by 4 * LANES:
        for j in range(4):
            totals[j] = load(row + x + j * LANES) * g.weights[0]
        for k in range(1, radius + 1):
            for j in range(4):
                p = row + x + j * LANES
                totals[j] += (load(p - k * step) + load(p + k * step)) * g.weights[k]
        for j in range(4):
            store(out + x + j * LANES, totals[j])


cdef inline void blur_row(
    const Gaussian *g, const float *row, Py_ssize_t pitch, Py_ssize_t width, float *spare,
    float *out,
) noexcept nogil:
    """`spare` and `out` are padded rows too, and point at their first pixel."""
    convolve(g, row, pitch, lanes_before(g.radius), width + g.radius, spare)
    convolve(g, spare, 1, 0, width, out)
