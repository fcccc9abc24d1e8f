# Gaussian blur, BLOCK rows at a time: down, straight from the image, and then across.

from abi cimport PYCARTOON_U8
from libc.math cimport ceil, exp
from libc.stdint cimport uint8_t
from runtime.border cimport MIRROR, inside, lanes_before, mirror_margins
from runtime.image cimport Image, start_of, values_at
from runtime.tiles cimport Tile, take
from simd.vectors cimport LANES, load, splat, store, store_n, vf


cdef enum:
    BLOCK = 4
    REACH = 100  # the radius for a sigma of 32, and BLOCK more
    WIDEST = 1024
    LEAD = 96
    PITCH = WIDEST + 2 * LEAD + 16  # a constant, so that a row's place costs no instruction
    ROWS_SIZE = 4 * BLOCK * PITCH  # in bytes


cdef struct Gaussian:
    int radius
    float[2 * REACH] weights  # with the centre at REACH, and 0 past the radius


cdef inline Gaussian gaussian_of(double sigma) noexcept nogil:
    cdef Gaussian g
    cdef double total = -1
    cdef int k
    g.radius = <int>ceil(3 * sigma)
    for k in range(g.radius + 1):
        total += 2 * exp(-k * k / (2 * sigma * sigma))
    for k in range(-REACH, REACH):
        g.weights[REACH + k] = 0
    for k in range(-g.radius, g.radius + 1):
        g.weights[REACH + k] = <float>(exp(-k * k / (2 * sigma * sigma)) / total)
    return g


cdef inline float *take_block(char **scratch) noexcept nogil:
    return <float *>take(scratch, ROWS_SIZE) + LEAD


cdef inline void weigh_rows(
    const Gaussian *g, const uint8_t **rows, bint is_bytes, Py_ssize_t x, Py_ssize_t count,
    int ways, float *out,
) noexcept nogil:
    """Each value is loaded once for all BLOCK rows, of `ways` vectors."""
    cdef const float *weights = &g.weights[REACH - g.radius]
    cdef vf[BLOCK][2] totals
    cdef vf value
    cdef Py_ssize_t k
    cdef int y, j
    for y in range(BLOCK):
        totals[y][0] = totals[y][1] = splat(0)
    for k in range(2 * g.radius + BLOCK):
        for j in range(ways):
            value = values_at(rows[k], is_bytes, x + j * LANES, count)
            for y in range(BLOCK):
                totals[y][j] += value * weights[k - y]
    for y in range(BLOCK):
        for j in range(ways):
            store(out + y * PITCH + x + j * LANES, totals[y][j])


cdef inline void blur_down(
    const Gaussian *g, Image image, int plane, Tile tile, Py_ssize_t y, float *out
) noexcept nogil:
    """From line y of the tile on, into padded rows, margins and all."""
    cdef Py_ssize_t first = max(lanes_before(g.radius), -tile.x)
    cdef Py_ssize_t x, last = min(tile.width + g.radius, image.width - tile.x)
    cdef Py_ssize_t whole = last - (last - first) % (2 * LANES)
    cdef bint is_bytes = image.type == PYCARTOON_U8
    cdef const uint8_t *rows[2 * REACH]
    cdef int k
    for k in range(2 * g.radius + BLOCK):
        rows[k] = start_of(
            image, plane, tile.x, inside(tile.y + y + k - g.radius, image.height, MIRROR)
        )
    for x from first <= x < whole by 2 * LANES:
        if is_bytes:  # spelt out so that the compiler drops the test
            weigh_rows(g, rows, True, x, LANES, 2, out)
        else:
            weigh_rows(g, rows, False, x, LANES, 2, out)
    for x from whole <= x < last by LANES:
        weigh_rows(g, rows, is_bytes, x, last - x, 1, out)
    for k in range(BLOCK):
        mirror_margins(out + k * PITCH, tile, image.width, g.radius)


cdef inline const uint8_t *next_block(
    Image image, int plane, Tile tile, Py_ssize_t y
) noexcept nogil:
    """The rows after those from line y of the tile, or the image's last."""
    return start_of(image, plane, tile.x, max(min(tile.y + y + BLOCK, image.height - BLOCK), 0))


cdef inline void store_block(
    float *top, Py_ssize_t stride, const vf *block, Py_ssize_t width, Py_ssize_t height
) noexcept nogil:
    cdef int i
    if width >= LANES and height >= BLOCK:
        for i in range(BLOCK):
            store(<float *>(<char *>top + i * stride), block[i])
    else:
        for i in range(BLOCK):
            if i < height:
                store_n(<float *>(<char *>top + i * stride), block[i], width)


cdef inline void blur_across(const Gaussian *g, const float *p, vf *totals) noexcept nogil:
    """One vector of each row that blur_down() made."""
    cdef Py_ssize_t k
    cdef int y
    for y in range(BLOCK):
        totals[y] = load(p + y * PITCH) * g.weights[REACH]
    for k in range(1, g.radius + 1):
        for y in range(BLOCK):
            totals[y] += (load(p + y * PITCH - k) + load(p + y * PITCH + k)) * g.weights[REACH + k]
