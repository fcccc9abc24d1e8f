# The k-th smallest value in each pixel's window: the engine of every median and rank filter.
#
# Small windows are worked out bit by bit, large squares from the histograms of their columns, and
# what is left with a sliding histogram. All are exact.

from kernels.rank.bitwise cimport select_bitwise, transpose_bits
from kernels.rank.columns cimport columns_scratch, fits_columns, select_by_columns
from kernels.rank.histogram cimport histogram_row
from kernels.rank.windows cimport Windows, rank_in
from libc.stdint cimport uint8_t
from runtime.tiles cimport CACHE_LINE, Grid, aligned, ceil_div, take
from simd.vectors cimport BIT_BYTES, prefetch, vx, xload, xload_n, xstore, xstore_n


cdef struct Rows:
    uint8_t *first
    Py_ssize_t pitch


cdef struct Selection:  # of one tile
    const Windows *windows
    const uint8_t *padded
    Py_ssize_t width
    Py_ssize_t height
    int margin  # no pixel's radius is larger
    Rows radii  # `first` is NULL where every radius is the margin


cdef inline size_t selection_scratch(const Windows *w, Grid grid) noexcept nogil:
    cdef Py_ssize_t rows = ceil_div(grid.tile_height, 8) + 2 * w.vector_radius
    cdef size_t size = aligned(w.area[w.vector_radius] * BIT_BYTES) + 8 * rows * w.pitch
    size += CACHE_LINE
    return max(size, columns_scratch(w, grid.tile_width)) if w.square else size


cdef inline bint suits_columns(int radius) noexcept nogil:
    """Whether a square is too large for going bit by bit to be the faster way."""
    return radius >= (9 if BIT_BYTES > 32 else 7)


cdef inline void slice_planes(
    Selection s, int margin, Py_ssize_t band, uint8_t *planes, Py_ssize_t plane_size
) noexcept nogil:
    cdef Py_ssize_t x, y, pitch = s.windows.pitch, side = margin * s.windows.step
    cdef const uint8_t *rows[8]
    cdef vx[8] eight
    cdef int i
    for y in range(-margin, band + margin):
        for i in range(8):
            rows[i] = s.padded + min(i * band + y, s.height + margin - 1) * pitch - side
        for x from 0 <= x < s.width * s.windows.step + 2 * side by BIT_BYTES:
            for i in range(8):
                eight[i] = xload(rows[i] + x)
            transpose_bits(eight)
            for i in range(8):
                xstore(planes + i * plane_size + (y + margin) * pitch + x, eight[i])


cdef inline void select_small(Selection s, int rank, Rows out, char *scratch) noexcept nogil:
    cdef const Windows *w = s.windows
    cdef int i, limit = min(s.margin, w.vector_radius)
    cdef Py_ssize_t x, y, line, size = s.width * w.step, band = ceil_div(s.height, 8)
    cdef Py_ssize_t plane_size = (band + 2 * limit) * w.pitch
    cdef vx *tied = <vx *>take(&scratch, w.area[limit] * BIT_BYTES)
    cdef const uint8_t *origin = <uint8_t *>scratch + limit * (w.pitch + w.step)
    cdef vx[8] radii, answer
    slice_planes(s, limit, band, <uint8_t *>scratch, plane_size)
    for x from 0 <= x < size by BIT_BYTES:  # down first, since those windows share the most
        for y in range(band):
            for i in range(8):
                prefetch(out.first + min(i * band + y, s.height - 1) * out.pitch + x)
            if s.radii.first:
                for i in range(8):
                    line = min(i * band + y, s.height - 1)
                    radii[i] = xload_n(s.radii.first + line * s.radii.pitch + x, size - x)
                transpose_bits(radii)
            select_bitwise(
                w, origin + y * w.pitch + x, plane_size, &radii[0] if s.radii.first else NULL,
                limit, rank, tied, answer,
            )
            transpose_bits(answer)
            for i in range(8):
                if i * band + y < s.height:
                    xstore_n(out.first + (i * band + y) * out.pitch + x, answer[i], size - x)


cdef inline void select_rank(Selection s, int rank, Rows out, char *scratch) noexcept nogil:
    cdef const Windows *w = s.windows
    cdef Py_ssize_t y
    cdef int channel
    if w.square and suits_columns(w.radius) and fits_columns(w, rank_in(w, w.radius, rank)):
        for channel in range(w.step):
            select_by_columns(
                w, s.padded + channel, s.width, s.height, rank_in(w, w.radius, rank),
                out.first + channel, out.pitch, scratch,
            )
        return
    if s.margin <= w.vector_radius or s.radii.first:
        select_small(s, rank, out, scratch)
    for y in range(s.height if s.margin > w.vector_radius else 0):
        for channel in range(w.step):
            histogram_row(
                w, s.padded + y * w.pitch + channel,
                s.radii.first + y * s.radii.pitch if s.radii.first else NULL, s.width, rank,
                out.first + y * out.pitch + channel,
            )
