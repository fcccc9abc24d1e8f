# How much of the neighbourhood of each pixel has one label, a row at a time.

from libc.math cimport exp
from libc.stdint cimport uint8_t
from libc.string cimport memcmp
from runtime.tiles cimport CACHE_LINE, Tile
from simd.vectors cimport LANES, load, splat, store, to_float, vf, vmax, widen
from styles.steps.ring cimport SOURCE_PITCH, SOURCE_SIDE


cdef enum:
    BLUR_RADIUS = 3
    BYTE_PITCH = SOURCE_SIDE + 2 * CACHE_LINE
    MARKED_ROWS = 8  # a ring that holds a window


cdef struct Blur:
    float[BLUR_RADIUS + 1] weights


cdef struct Bounds:  # of a label's pixels, the last included; empty if `bottom` is above `top`
    int left
    int top
    int right
    int bottom


cdef inline Blur blur_of(double sigma) noexcept nogil:
    cdef Blur blur
    cdef double total = -1
    cdef int k
    for k in range(BLUR_RADIUS + 1):
        blur.weights[k] = <float>exp(-k * k / (2 * sigma * sigma))
        total += 2 * blur.weights[k]
    for k in range(BLUR_RADIUS + 1):
        blur.weights[k] /= <float>total
    return blur


cdef inline void find_bounds(const uint8_t *padded, Tile source, Bounds *bounds) noexcept nogil:
    """Of each of the 256 labels, in a tile and its margin."""
    cdef int x, y, start, end = <int>source.width + BLUR_RADIUS
    cdef const uint8_t *row
    cdef Bounds *b
    for x in range(256):
        bounds[x] = Bounds(SOURCE_SIDE, SOURCE_SIDE, -SOURCE_SIDE, -SOURCE_SIDE)
    for y in range(-BLUR_RADIUS, source.height + BLUR_RADIUS):
        row, x = padded + y * BYTE_PITCH, -BLUR_RADIUS
        while x < end:
            start, b = x, &bounds[row[x]]
            while x + 8 < end and memcmp(row + x, row + x + 1, 8) == 0:
                x += 8
            while x < end and row[x] == row[start]:
                x += 1
            b[0] = Bounds(min(b.left, start), min(b.top, y), max(b.right, x - 1), y)


cdef inline float *marked_row(float *marks, Py_ssize_t line) noexcept nogil:
    return marks + (line & (MARKED_ROWS - 1)) * SOURCE_PITCH


cdef inline void mark_label(
    const uint8_t *row, Py_ssize_t width, int label, float *out
) noexcept nogil:
    """1 where a row and its margins have it, and else 0."""
    cdef Py_ssize_t x
    cdef vf gap
    for x from 0 <= x < width + 2 * BLUR_RADIUS + LANES by LANES:
        gap = to_float(widen(row + x - BLUR_RADIUS) - label)
        store(out + x, vmax(1 - gap * gap, splat(0)))


cdef inline void blur_marks(
    Blur blur, float *marks, Py_ssize_t line, Py_ssize_t width, float *out
) noexcept nogil:
    cdef float[SOURCE_PITCH] columns
    cdef Py_ssize_t x, k
    cdef vf total, pair
    for x from 0 <= x < width + 2 * BLUR_RADIUS + LANES by LANES:
        total = load(marked_row(marks, line) + x) * blur.weights[0]
        for k in range(1, BLUR_RADIUS + 1):
            pair = load(marked_row(marks, line - k) + x) + load(marked_row(marks, line + k) + x)
            total += pair * blur.weights[k]
        store(&columns[x], total)
    for x from BLUR_RADIUS <= x < width + BLUR_RADIUS by LANES:
        total = load(&columns[x]) * blur.weights[0]
        for k in range(1, BLUR_RADIUS + 1):
            total += (load(&columns[x - k]) + load(&columns[x + k])) * blur.weights[k]
        store(out + x - BLUR_RADIUS, total)
