# Gaussian blur of one row of a padded tile.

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
    """Two vectors at a time, which halves the loop's overhead. Rows have room for the excess."""
    cdef Py_ssize_t x, k
    cdef const float *p
    cdef vf first, second
    for x from start <= x < end by 2 * LANES:
        p = row + x
        first, second = load(p) * g.weights[0], load(p + LANES) * g.weights[0]
        for k in range(1, g.radius + 1):
            first += (load(p - k * step) + load(p + k * step)) * g.weights[k]
            second += (load(p + LANES - k * step) + load(p + LANES + k * step)) * g.weights[k]
        store(out + x, first)
        store(out + x + LANES, second)


cdef inline void blur_row(
    const Gaussian *g, const float *row, Py_ssize_t pitch, Py_ssize_t width, float *spare,
    float *out,
) noexcept nogil:
    """`spare` and `out` are padded rows too, and point at their first pixel."""
    convolve(g, row, pitch, -((g.radius + LANES - 1) // LANES * LANES), width + g.radius, spare)
    convolve(g, spare, 1, 0, width, out)
