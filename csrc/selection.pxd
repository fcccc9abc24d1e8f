# The k-th smallest value in each pixel's window: the engine of every median and rank filter.
#
# Small windows take a vector of pixels at a time and bisect on the value, counting the window's
# values below each trial. Large ones slide a histogram along the row. Both are exact.

from fives cimport fifth_extremes
from libc.stdint cimport uint8_t
from libc.stdlib cimport abs, malloc
from libc.string cimport memset
from simd cimport (
    BYTE_LANES,
    LANES,
    badd,
    ball_equal,
    baverage,
    bcount_less,
    bif_less,
    bkey,
    bload,
    bload_n,
    bmax,
    bmin,
    bsplat,
    bstore,
    bstore_n,
    bsub,
    vb,
)


cdef enum:
    MEDIAN = -1  # as a rank
    RADII = 256
    MOST_TAPS = 1400  # an upper bound on vector_taps()
    SELECTION_SCRATCH = MOST_TAPS * 64


cdef struct Windows:  # lookup tables for the discs, or squares, of every radius up to one
    Py_ssize_t pitch
    int step  # from a pixel to the next: the number of channels
    int radius
    int vector_radius  # the largest that bisection handles
    int[RADII] area
    int[MOST_TAPS] offsets  # ring by ring; each stands for its opposite too
    uint8_t[RADII][RADII] reach  # [r][|dy|]: how far the window extends to each side


cdef inline int vector_taps() noexcept nogil:
    """The window area at which the histogram becomes the faster way, roughly."""
    return 40 if LANES == 1 else 260 if BYTE_LANES == 16 else 760 if BYTE_LANES == 32 else 1300


cdef inline Windows *new_windows(
    int radius, bint square, Py_ssize_t pitch, int step
) noexcept nogil:
    """The caller checks for NULL, and frees it."""
    cdef Windows *w = <Windows *>malloc(sizeof(Windows))
    cdef int r, dx, dy, reach, count = 0
    if w == NULL:
        return w
    w.pitch, w.step, w.radius = pitch, step, radius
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


cdef inline void count_four(const uint8_t *keys, vb key, vb *even, vb *odd) noexcept nogil:
    even[0] = bcount_less(even[0], bload(keys), key)
    odd[0] = bcount_less(odd[0], bload(keys + BYTE_LANES), key)
    even[0] = bcount_less(even[0], bload(keys + 2 * BYTE_LANES), key)
    odd[0] = bcount_less(odd[0], bload(keys + 3 * BYTE_LANES), key)


cdef inline vb count_below(const uint8_t *keys, int count, vb key) noexcept nogil:
    """For a count that is a multiple of 4, as every ring's is, and below 256."""
    cdef vb even = bsplat(0), odd = bsplat(0)
    cdef const uint8_t *end = keys + count * BYTE_LANES
    if count & 4:
        count_four(keys, key, &even, &odd)
        keys += 4 * BYTE_LANES
    while keys < end:
        count_four(keys, key, &even, &odd)
        count_four(keys + 4 * BYTE_LANES, key, &even, &odd)
        keys += 8 * BYTE_LANES
    return badd(even, odd)


cdef inline vb more_below(const uint8_t *keys, int count, int rank, vb key) noexcept nogil:
    """1 where more than `rank` of any number of keys are below `key`, and 0 elsewhere."""
    # A two-byte counter that starts at -(rank + 1): its sign is the answer.
    cdef vb low = bsplat(~rank & 255), high = bsplat((~rank >> 8) & 255)
    cdef vb part = bcount_less(bsplat(0), bload(keys), key)
    cdef int i
    for i in range(1, count, 252):
        part = badd(part, count_below(keys + i * BYTE_LANES, min(252, count - i), key))
        low = badd(low, part)
        high = bif_less(low, part, badd(high, bsplat(1)), high)
        part = bsplat(0)
    return bif_less(high, bsplat(128), bsplat(1), bsplat(0))


cdef inline vb bisect(const uint8_t *keys, int count, int rank, vb low, vb high) noexcept nogil:
    cdef vb trial, key, below
    cdef vb limit = bsplat(rank if count < 256 else 0)
    while not ball_equal(low, high):
        trial = baverage(low, high)
        key = bkey(trial)
        if count < 256:
            below = bcount_less(count_below(keys + BYTE_LANES, count - 1, key), bload(keys), key)
        else:
            below = more_below(keys, count, rank, key)
        low = bif_less(limit, below, low, trial)
        high = bif_less(limit, below, bsub(trial, bsplat(1)), high)
    return low


cdef inline vb vector_median(
    const Windows *w, const uint8_t *centre, int radius, const vb *radii, uint8_t *keys
) noexcept nogil:
    """Each lane's radius is `radius`, or its own smaller one where `radii` is given."""
    cdef vb ahead, behind, low = bload(centre), high = bload(centre)
    cdef int i, ring
    bstore(keys, bkey(low))
    for ring in range(1, radius + 1):
        for i in range(w.area[ring - 1] // 2, w.area[ring] // 2):
            ahead, behind = bload(centre + w.offsets[i]), bload(centre - w.offsets[i])
            if radii:  # a lane whose window has ended takes a 0 and a 255, which move no median
                ahead = bif_less(radii[0], bsplat(ring), bsplat(0), ahead)
                behind = bif_less(radii[0], bsplat(ring), bsplat(255), behind)
            bstore(keys + (2 * i + 1) * BYTE_LANES, bkey(ahead))
            bstore(keys + (2 * i + 2) * BYTE_LANES, bkey(behind))
            # The centre and one of each pair are over half the window, so they bound its median.
            # Opposite pixels straddle it on a slope, which makes the bounds tight.
            low, high = bmin(low, bmax(ahead, behind)), bmax(high, bmin(ahead, behind))
    return bisect(keys, w.area[radius], w.area[radius] // 2, low, high)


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
    """One channel, and only the pixels whose windows are too large for bisection."""
    cdef Histogram h
    cdef int[2 * RADII] leading
    cdef int[2 * RADII] trailing
    cdef int dy, wanted, radius = -1
    cdef Py_ssize_t x
    for x in range(width):
        wanted = min(<int>radii[x], w.radius) if radii else w.radius
        if wanted <= w.vector_radius:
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
        out[x * w.step] = find_rank(&h, w.area[radius] // 2 if rank == MEDIAN else rank)


cdef inline void median_row(
    const Windows *w, const uint8_t *row, Py_ssize_t width, uint8_t *keys, uint8_t *out
) noexcept nogil:
    cdef Py_ssize_t x, size = width * w.step
    cdef int channel
    if w.radius > w.vector_radius:
        for channel in range(w.step):
            histogram_row(w, row + channel, NULL, width, MEDIAN, out + channel)
        return
    for x from 0 <= x < size by BYTE_LANES:
        bstore_n(out + x, vector_median(w, row + x, w.radius, NULL, keys), size - x)


cdef inline void varying_median_row(
    const Windows *w, const uint8_t *row, const uint8_t *radii, Py_ssize_t width, uint8_t *keys,
    uint8_t *out,
) noexcept nogil:
    cdef Py_ssize_t x
    cdef vb wanted, small
    cdef int radius
    cdef bint any_large = False
    for x from 0 <= x < width by BYTE_LANES:
        wanted = bmin(bload_n(radii + x, width - x), bsplat(w.radius))
        small = bif_less(bsplat(w.vector_radius), wanted, bsplat(0), wanted)
        any_large |= not ball_equal(small, wanted)
        radius = 0
        while not ball_equal(bmin(small, bsplat(radius)), small):
            radius += 1
        bstore_n(out + x, vector_median(w, row + x, radius, &small, keys), width - x)
    if any_large:
        histogram_row(w, row, radii, width, MEDIAN, out)


cdef inline void bisect_extremes(
    const uint8_t *corner, Py_ssize_t pitch, int side, uint8_t *keys, vb *low, vb *high
) noexcept nogil:
    cdef int dx, dy, area = side * side
    cdef vb value, line_min, line_max
    cdef vb least = bsplat(255), high_at_least = least, most = bsplat(0), low_at_most = most
    for dy in range(side):
        line_min, line_max = bsplat(255), bsplat(0)
        for dx in range(side):
            value = bload(corner + dy * pitch + dx)
            bstore(keys + (dy * side + dx) * BYTE_LANES, bkey(value))
            line_min, line_max = bmin(line_min, value), bmax(line_max, value)
        # The k lines' minima are k values, so the greatest bounds the k-th smallest.
        least, low_at_most = bmin(least, line_min), bmax(low_at_most, line_min)
        most, high_at_least = bmax(most, line_max), bmin(high_at_least, line_max)
    low[0] = bisect(keys, area, side - 1, least, low_at_most)
    high[0] = bisect(keys, area, area - side, high_at_least, most)


cdef inline void extremes_row(
    const Windows *w, const uint8_t *row, Py_ssize_t width, uint8_t *keys, uint8_t *lows,
    uint8_t *highs,
) noexcept nogil:
    """The k-th smallest and k-th largest of each k×k square of a plane."""
    cdef int side = 2 * w.radius + 1
    cdef const uint8_t *corner = row - w.radius * (w.pitch + 1)
    cdef Py_ssize_t x
    cdef vb low, high
    if w.radius > w.vector_radius:
        histogram_row(w, row, NULL, width, side - 1, lows)
        histogram_row(w, row, NULL, width, side * side - side, highs)
        return
    for x from 0 <= x < width by BYTE_LANES:
        if side == 5:
            fifth_extremes(corner + x, w.pitch, &low, &high)
        else:
            bisect_extremes(corner + x, w.pitch, side, keys, &low, &high)
        bstore_n(lows + x, low, width - x)
        bstore_n(highs + x, high, width - x)
