# Rank selection for large windows: a histogram that slides along the row.

from kernels.rank.windows cimport RADII, Windows, rank_in, reach_of
from libc.stdint cimport uint8_t
from libc.string cimport memset


cdef struct Histogram:
    # Two tables, so that in a flat area entering and leaving do not queue for one counter.
    unsigned[256] entered
    unsigned[256] left
    int value  # the last answer
    int below  # how many of the window are less than it


cdef inline void resize_window(
    Histogram *h, const Windows *w, const uint8_t *centre, int old, int new
) noexcept nogil:
    """From radius `old` (-1 for empty) to `new`."""
    cdef int dx, dy, value, small = min(old, new), large = max(old, new), below = 0
    cdef unsigned *table = &h.entered[0] if new > old else &h.left[0]
    cdef const uint8_t *row
    for dy in range(-large, large + 1):
        row = centre + dy * w.pitch
        for dx in range(reach_of(w, small, dy) + 1, reach_of(w, large, dy) + 1):
            value = row[dx * w.step]
            table[value] += 1
            below += value < h.value
            if dx:
                value = row[-dx * w.step]
                table[value] += 1
                below += value < h.value
    h.below += below if new > old else -below


cdef inline void slide_window(
    Histogram *h, const uint8_t *centre, const int *leading, const int *trailing, int rows
) noexcept nogil:
    cdef int i, entering, leaving, value = h.value, below = h.below
    for i in range(rows):
        entering, leaving = centre[leading[i]], centre[trailing[i]]
        h.entered[entering] += 1
        h.left[leaving] += 1
        below += (entering < value) - (leaving < value)
    h.below = below


cdef inline int find_rank(Histogram *h, int rank) noexcept nogil:
    while h.below > rank:
        h.value -= 1
        h.below -= <int>(h.entered[h.value] - h.left[h.value])
    while h.below + <int>(h.entered[h.value] - h.left[h.value]) <= rank:
        h.below += <int>(h.entered[h.value] - h.left[h.value])
        h.value += 1
    return h.value


cdef inline void histogram_row(
    const Windows *w, const uint8_t *row, const uint8_t *radii, Py_ssize_t width, int rank,
    uint8_t *out,
) noexcept nogil:
    """One channel. With `radii`, only the pixels whose windows are over w.vector_radius."""
    cdef Histogram h
    cdef int[2 * RADII] leading
    cdef int[2 * RADII] trailing
    cdef int dy, wanted, radius = -1
    cdef Py_ssize_t x
    for x in range(width):
        wanted = min(<int>radii[x], w.radius) if radii else w.radius
        if radii and wanted <= w.vector_radius:
            radius = -1
            continue
        if radius < 0:
            memset(&h, 0, sizeof(h))
        else:
            slide_window(&h, row + x * w.step, leading, trailing, 2 * radius + 1)
        if wanted != radius:
            resize_window(&h, w, row + x * w.step, radius, wanted)
            radius = wanted
            for dy in range(-radius, radius + 1):
                leading[dy + radius] = <int>(dy * w.pitch + reach_of(w, radius, dy) * w.step)
                trailing[dy + radius] = <int>(dy * w.pitch - (reach_of(w, radius, dy) + 1) * w.step)
        out[x * w.step] = find_rank(&h, rank_in(w, radius, rank))
