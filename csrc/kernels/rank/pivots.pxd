# The median of large discs of one radius, after Weiss, "Fast Isotropic Median Filtering".
#
# A row of windows moves down the tile. Each keeps its last median as a pivot, and how many of its
# pixels are below and above that: vectors count those that join and leave. Where the pivot is no
# longer the median it walks there value by value, through an index of the tile's pixels by value.

from kernels.rank.histogram cimport histogram_row
from kernels.rank.windows cimport MEDIAN, RADII, Windows, reach_of
from libc.stdint cimport UINT8_MAX, uint8_t
from libc.string cimport memcpy, memset
from runtime.tiles cimport Grid, aligned, take
from simd.integers cimport bcount_less, bload_once, count_near, sum_lanes
from simd.vectors cimport (
    BYTE_LANES,
    LANES,
    bload,
    bsplat,
    bstore,
    load_ints,
    splat_int,
    store_ints,
    vb,
    vi,
    widen,
)


cdef enum:
    VALUES = 256
    PIVOTS = 64  # in a row: whole vectors on every level
    STRIDE = 2 * LANES  # points that are tested at once
    NOWHERE = 0x40004000  # a point in no window
    STEP_COST = 64  # of a walk, beyond its points, in points
    BUDGET = 12  # likewise, for each row of a window: half of what a sliding histogram costs


cdef struct Index:
    int *points  # y << 16 | x, by value and then by row, with STRIDE of NOWHERE after each value
    int *starts  # [y][value]: its first point in that row or later


cdef struct Pivots:
    uint8_t[PIVOTS] value
    int[PIVOTS] below
    int[PIVOTS] above


cdef inline size_t points_size(Py_ssize_t width, Py_ssize_t height) noexcept nogil:
    return aligned((width * height + VALUES * STRIDE) * sizeof(int))


cdef inline size_t pivots_scratch(const Windows *w, Grid grid) noexcept nogil:
    cdef Py_ssize_t height = grid.tile_height + 2 * w.radius
    return points_size(grid.tile_width + 2 * w.radius, height) + (height + 1) * VALUES * sizeof(int)


cdef inline Index index_pixels(
    const uint8_t *corner, Py_ssize_t pitch, int width, int height, char *scratch
) noexcept nogil:
    """A counting sort."""
    cdef int *points = <int *>take(&scratch, points_size(width, height))
    cdef int *starts = <int *>scratch
    cdef int[4][VALUES] counts  # several, so that equal neighbours do not queue for one
    cdef int[VALUES] ends
    cdef const uint8_t *row
    cdef int i, x, y, value, total = 0
    memset(counts, 0, sizeof(counts))
    for y in range(height):
        row = corner + y * pitch
        for x in range(0, width - 3, 4):
            for i in range(4):
                counts[i][row[x + i]] += 1
        for x in range(width - width % 4, width):
            counts[0][row[x]] += 1
    for value in range(VALUES):
        ends[value] = total
        total += counts[0][value] + counts[1][value] + counts[2][value] + counts[3][value]
        for i in range(STRIDE):
            points[total + i] = NOWHERE
        total += STRIDE
    for y in range(height):
        memcpy(starts + y * VALUES, ends, sizeof(ends))
        row = corner + y * pitch
        for x in range(width):
            value = row[x]
            i = ends[value]
            points[i], ends[value] = y << 16 | x, i + 1
    memcpy(starts + height * VALUES, ends, sizeof(ends))
    return Index(points, starts)


cdef inline void add_bytes(int *totals, vb counts, int sign) noexcept nogil:
    cdef uint8_t[BYTE_LANES] lanes
    cdef int i
    bstore(lanes, counts)
    for i from 0 <= i < BYTE_LANES by LANES:
        store_ints(totals + i, load_ints(totals + i) + widen(&lanes[i]) * sign)


cdef inline void count_taps(
    Pivots *p, const uint8_t *row, Py_ssize_t width, const int *taps, int count, int sign
) noexcept nogil:
    """The pixels at these offsets join each window of the row, or with a `sign` of -1, leave it."""
    cdef vb pivots, pixels, below, above
    cdef int first, tap
    cdef Py_ssize_t x
    for x from 0 <= x < width by BYTE_LANES:
        pivots = bload(&p.value[x])
        for first from 0 <= first < count by UINT8_MAX:
            below = above = bsplat(0)
            for tap in range(first, min(first + UINT8_MAX, count)):
                pixels = bload_once(row + x + taps[tap])
                below = bcount_less(below, pixels, pivots)
                above = bcount_less(above, pivots, pixels)
            add_bytes(&p.below[x], below, sign)
            add_bytes(&p.above[x], above, sign)


cdef inline void start_pivots(
    Pivots *p, const Windows *w, const uint8_t *row, Py_ssize_t width
) noexcept nogil:
    cdef int[2 * RADII] run
    cdef int i, dy, reach
    memset(p, 0, sizeof(Pivots))
    histogram_row(w, row, NULL, width, MEDIAN, &p.value[0])
    for i in range(2 * w.radius + 1):
        run[i] = i
    for dy in range(-w.radius, w.radius + 1):
        reach = reach_of(w, w.radius, dy)
        count_taps(p, row + dy * w.pitch - reach, width, run, 2 * reach + 1, 1)


cdef inline int count_in_disc(const int *points, int count, int centre, int radius) noexcept nogil:
    """It may read on, since the points that follow are in lower rows or nowhere."""
    cdef vi inside = splat_int(0), limit = splat_int(radius * radius + radius + 1)
    cdef int i, j
    for i from 0 <= i < count by STRIDE:
        for j from 0 <= j < STRIDE by LANES:
            inside = count_near(inside, load_ints(points + i + j), splat_int(centre), limit)
    return sum_lanes(inside)


cdef inline Py_ssize_t walk_to_medians(
    Pivots *p, const Windows *w, Index index, int width, int y
) noexcept nogil:
    """Returns the cost. Pivots take a step each in turn, which leaves few branches to guess."""
    cdef const int *starts = index.starts + y * VALUES
    cdef const int *ends = starts + (2 * w.radius + 1) * VALUES
    cdef int radius = w.radius, area = w.area[radius], half = area // 2
    cdef int i, x, value, count, falls, behind, ahead, walkers, left = 0
    cdef int[PIVOTS] walking
    cdef Py_ssize_t cost = 0
    for x in range(width):
        walking[left] = x
        left += max(p.below[x], p.above[x]) > half
    while left:
        walkers, left = left, 0
        for i in range(walkers):
            x = walking[i]
            falls = p.below[x] > half
            value = p.value[x] + 1 - 2 * falls
            count = ends[value] - starts[value]
            ahead = max(p.below[x], p.above[x])
            behind = area - ahead
            ahead -= count_in_disc(
                index.points + starts[value], count, (y + radius) << 16 | x + radius, radius
            )
            p.value[x] = value
            p.below[x] = behind + (ahead - behind) * falls
            p.above[x] = ahead + behind - p.below[x]
            walking[left] = x
            left += ahead > half
            cost += count + STEP_COST
    return cost


cdef inline int median_by_pivots(
    const Windows *w, const uint8_t *padded, int width, int height, uint8_t *out,
    Py_ssize_t out_pitch, char *scratch,
) noexcept nogil:
    """At most PIVOTS wide. Returns how many rows it did before walking grew too costly.

    That happens in dithering, where medians keep flipping between two common values.
    """
    cdef int i, y, reach, radius = w.radius, size = 2 * radius + 1
    cdef Py_ssize_t budget = <Py_ssize_t>width * height * size * BUDGET
    cdef int[2 * RADII] joining
    cdef int[2 * RADII] leaving
    cdef const uint8_t *row
    cdef Pivots pivots
    cdef Index index = index_pixels(
        padded - radius * (w.pitch + 1), w.pitch, width + 2 * radius, height + 2 * radius, scratch
    )
    for i in range(size):
        reach = reach_of(w, radius, i - radius)
        joining[i] = <int>(i - radius + reach * w.pitch)
        leaving[i] = <int>(i - radius - (reach + 1) * w.pitch)
    start_pivots(&pivots, w, padded, width)
    memcpy(out, &pivots.value[0], width)
    for y in range(1, height):
        row = padded + y * w.pitch
        if budget < 0:
            return y
        count_taps(&pivots, row, width, joining, size, 1)
        count_taps(&pivots, row, width, leaving, size, -1)
        budget -= walk_to_medians(&pivots, w, index, width, y)
        memcpy(out + y * out_pitch, &pivots.value[0], width)
    return height
