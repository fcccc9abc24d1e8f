# The shapes of rank filters' windows.

from libc.stdint cimport uint8_t
from libc.stdlib cimport abs, malloc
from simd.vectors cimport BIT_BYTES


cdef enum:
    MEDIAN = -1  # as a rank
    RADII = 256
    MOST_PAIRS = 1024


cdef struct Windows:  # lookup tables for the discs, or squares, of every radius up to one
    Py_ssize_t pitch
    int step  # from a pixel to the next: the number of channels
    int radius
    bint square
    int vector_radius  # the largest that is worked out bit by bit
    int[RADII] area
    int[MOST_PAIRS] offsets  # ring by ring; each stands for its opposite too
    uint8_t[RADII][RADII] reach  # [r][|dy|]: how far the window extends to each side


cdef inline int vector_taps() noexcept nogil:
    """The window area at which the histogram becomes the faster way, roughly."""
    return min(64 * <int>BIT_BYTES, 2 * <int>MOST_PAIRS)


cdef inline Windows *new_windows(
    int radius, bint square, Py_ssize_t pitch, int step
) noexcept nogil:
    """The caller checks for NULL, and frees it."""
    cdef Windows *w = <Windows *>malloc(sizeof(Windows))
    cdef int r, dx, dy, reach, count = 0
    if w == NULL:
        return w
    w.pitch, w.step, w.radius, w.square = pitch, step, radius, square
    for r in range(radius + 1):
        reach = r
        w.area[r] = 0
        for dy in range(r + 1):
            while not square and reach * reach + dy * dy > r * r + r:
                reach -= 1
            w.reach[r][dy] = reach
            w.area[r] += (2 * reach + 1) * (2 if dy else 1)
        if w.area[r] > vector_taps():
            continue
        w.vector_radius = r
        for dy in range(r + 1):
            for dx in range(-reach_of(w, r, dy) if dy else 1, reach_of(w, r, dy) + 1):
                if abs(dx) > reach_of(w, r - 1, dy):
                    w.offsets[count] = <int>(dy * pitch + dx * step)
                    count += 1
    return w


cdef inline int reach_of(const Windows *w, int radius, int dy) noexcept nogil:
    """-1 where the window has no such row."""
    return w.reach[radius][abs(dy)] if abs(dy) <= radius else -1


cdef inline int rank_in(const Windows *w, int radius, int rank) noexcept nogil:
    return w.area[radius] // 2 if rank == MEDIAN else rank
