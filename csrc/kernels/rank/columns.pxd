# Rank selection for large squares, at a cost that does not grow with them.
#
# After Perreault and Hébert, "Median Filtering in Constant Time": each column has a histogram, and
# a window's is their sum. A coarse one finds the answer's high four bits, and one of sixteen fine
# ones its low four. Here all are cumulative, so that a search is one comparison of vectors.

from kernels.rank.windows cimport Windows
from libc.stdint cimport INT16_MAX, UINT8_MAX, int16_t, uint8_t
from libc.string cimport memset
from runtime.tiles cimport CACHE_LINE, aligned
from simd.integers cimport (
    BINS,
    Bins,
    add_counts,
    bins_of,
    count_value,
    drop_counts,
    negative_bins,
    store_bins,
    uncount_value,
)


cdef struct Columns:
    uint8_t *coarse  # BINS counts for each column
    uint8_t *fine  # as many again for each coarse bin
    size_t pitch  # from one coarse bin's to the next
    Py_ssize_t size  # of the window


cdef inline bint fits_columns(const Windows *w, int rank) noexcept nogil:
    """A column counts in bytes, and a window in 16 bits that start from minus the rank."""
    return 2 * w.radius < UINT8_MAX and max(rank + 1, w.area[w.radius] - rank) <= INT16_MAX


cdef inline size_t columns_pitch(const Windows *w, Py_ssize_t width) noexcept nogil:
    """An odd count of cache lines, to spread the sets. The last slide needs a spare column."""
    return aligned((width + 2 * w.radius + 1) * BINS) | CACHE_LINE


cdef inline size_t columns_scratch(const Windows *w, Py_ssize_t width) noexcept nogil:
    return (1 + BINS) * columns_pitch(w, width)


cdef inline void lower_columns(
    Columns c, const uint8_t *joining, const uint8_t *leaving, bint is_full, Py_ssize_t count,
    int step,
) noexcept nogil:
    cdef Py_ssize_t at, x = 0
    cdef size_t new, old
    for at from 0 <= at < count * BINS by BINS:
        new, old = joining[x], leaving[x]
        count_value(c.coarse + at, new // BINS)
        if is_full:
            uncount_value(c.coarse + at, old // BINS)
            uncount_value(c.fine + old // BINS * c.pitch + at, old % BINS)
        count_value(c.fine + new // BINS * c.pitch + at, new % BINS)
        x += step


cdef inline Bins add_columns(Bins bins, const uint8_t *first, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t x
    for x in range(count):
        bins = add_counts(bins, first + x * BINS)
    return bins


cdef inline Bins slide_bins(Bins bins, const uint8_t *first, Py_ssize_t size) noexcept nogil:
    return drop_counts(add_counts(bins, first + size * BINS), first)


cdef inline Bins catch_up(
    Bins bins, const uint8_t *columns, Py_ssize_t start, Py_ssize_t end, Py_ssize_t size
) noexcept nogil:
    """From the window at `start` to that at `end`, by sliding or afresh, whichever is less work."""
    cdef Py_ssize_t x
    if 2 * (end - start) > size:
        return add_columns(bins_of(0), columns + end * BINS, size)
    for x in range(start, end):
        bins = slide_bins(bins, columns + x * BINS, size)
    return bins


cdef inline void columns_row(
    Columns c, Py_ssize_t width, int rank, uint8_t *out, int step
) noexcept nogil:
    """Only the fine histogram that holds the answer slides. The others wait where they were."""
    cdef Bins[BINS] waiting
    cdef Py_ssize_t[BINS] waiting_at
    cdef int16_t[BINS + 1] before  # each coarse bin: the count, less the rank and one
    cdef Bins fine, coarse = add_columns(bins_of(-rank - 1), c.coarse, c.size)
    cdef const uint8_t *columns
    cdef Py_ssize_t x = 0
    cdef int i, high, next_high = negative_bins(coarse, 0)
    before[0] = -rank - 1
    for i in range(BINS):
        waiting[i], waiting_at[i] = bins_of(0), -c.size
    while x < width:
        high = next_high
        columns = c.fine + high * c.pitch
        fine = catch_up(waiting[high], columns, waiting_at[high], x, c.size)
        while next_high == high and x < width:
            store_bins(&before[1], coarse)
            out[x * step] = high * BINS + negative_bins(fine, before[high])
            coarse = slide_bins(coarse, c.coarse + x * BINS, c.size)
            fine = slide_bins(fine, columns + x * BINS, c.size)
            next_high = negative_bins(coarse, 0)
            x += 1
        waiting[high], waiting_at[high] = fine, x


cdef inline void select_by_columns(
    const Windows *w, const uint8_t *padded, Py_ssize_t width, Py_ssize_t height, int rank,
    uint8_t *out, Py_ssize_t out_pitch, char *scratch,
) noexcept nogil:
    """One channel."""
    cdef size_t pitch = columns_pitch(w, width)
    cdef uint8_t *counts = <uint8_t *>memset(scratch, 0, columns_scratch(w, width))
    cdef Columns c = Columns(counts, counts + pitch, pitch, 2 * w.radius + 1)
    cdef const uint8_t *top = padded - w.radius * (w.pitch + w.step)
    cdef Py_ssize_t y, count = width + 2 * w.radius
    for y in range(c.size):
        lower_columns(c, top + y * w.pitch, top, False, count, w.step)
    for y in range(height):
        columns_row(c, width, rank, out + y * out_pitch, w.step)
        if y + 1 < height:
            lower_columns(c, top + c.size * w.pitch, top, True, count, w.step)
            top += w.pitch
