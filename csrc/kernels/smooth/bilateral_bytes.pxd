# The full bilateral filter in integers, for range sigmas that are narrow enough.
#
# A colour distance is then a byte, and a weight comes from a table that vectors can look up. As in
# bilateral_rows.pxd, each weight is worked out for the earlier of two pixels and recalled for the
# later. A row is three lines, one for each channel, kept both as bytes and as words.

from abi cimport PYCARTOON_NO_MEMORY
from kernels.color.srgb cimport Color, scaled, store_color
from kernels.smooth.bilateral_pairs cimport Slot, list_pairs
from kernels.smooth.bilateral_rows cimport pair_at, peak_weight
from libc.stdint cimport uint8_t, uint16_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy
from runtime.border cimport MIRROR, inside
from runtime.image cimport Image, bytes_at
from runtime.tiles cimport CACHE_LINE, Grid, Tile, aligned, grid_of, run_tiles, take
from simd.integers cimport (
    LOOKUP_PAGE,
    LOOKUP_SIZE,
    WORD_LANES,
    Lookup,
    Sums,
    add_products,
    add_words,
    badd_saturating,
    bdistance,
    bload_once,
    fill_lookup,
    look_up,
    no_sums,
    store_sums,
    vw,
    wadd,
    wload,
    wzero,
)
from simd.maths cimport falloff, to_byte
from simd.vectors cimport (
    BYTE_LANES,
    LANES,
    load,
    load_ints,
    load_rgb_n,
    narrow_n,
    prefetch,
    store,
    to_float,
    vb,
    vf,
    vi,
    widen,
)


cdef enum:
    FULL_WEIGHT = 8191  # rounding to this keeps the polynomial within its stated error
    LARGEST_RADIUS = 15  # at which a weighted sum fits 31 bits
    MOST_PAIRS = 354  # at that radius
    TILE_WIDTH = 1024  # long lines stream best, while the weights that wait fit the cache
    WIDE_TILE_RADIUS = 5  # beyond which they do not
    TILE_HEIGHT = 72
    LEAD = 2 * CACHE_LINE  # of a line: room for a vector and the radius
    SPAN = TILE_WIDTH + 2 * LEAD + CACHE_LINE  # an odd count of cache lines, to spread the sets


cdef struct ByteJob:
    Image image
    Image out
    int radius
    int pages  # of a table, after which all weights are 0
    Py_ssize_t pairs
    Py_ssize_t weight_lines
    Slot[MOST_PAIRS] slots
    const Lookup *tables  # one for each squared distance in the image


cdef struct Link:  # from a pixel of the current row to a pair's other pixels and their weights
    const uint16_t *ahead
    const uint16_t *behind
    uint16_t *kept
    const uint16_t *recalled


cdef inline int pages_for(double sigma_color) noexcept nogil:
    cdef double sigmas_to_zero = 4.13  # where even the nearest pixel's weight is rounded away
    return <int>(sigmas_to_zero * sigma_color) // LOOKUP_PAGE + 1


cdef inline int wide_pages(int pages) noexcept nogil:
    """Weights fit a byte from two thirds of the way to 0 on."""
    return (2 * pages + 2) // 3


cdef inline bint fits_bytes(int radius, double sigma_color) noexcept nogil:
    return radius <= LARGEST_RADIUS and pages_for(sigma_color) * LOOKUP_PAGE <= LOOKUP_SIZE


cdef inline void tabulate(Lookup *table, float room, float color_scale) noexcept nogil:
    cdef float[LOOKUP_SIZE] weights
    cdef uint16_t[LOOKUP_SIZE] entries
    cdef vf weight
    cdef int i
    for i in range(LOOKUP_SIZE):
        weights[i] = room - i * i * color_scale
    for i from 0 <= i < LOOKUP_SIZE by LANES:
        weight = load(&weights[i])
        falloff(&weight, 1)
        store(&weights[i], weight / peak_weight() * <float>FULL_WEIGHT + 0.5)
    for i in range(LOOKUP_SIZE):
        entries[i] = <uint16_t>weights[i]
    fill_lookup(table, entries)


cdef inline void split_row(
    Image image, Tile tile, Py_ssize_t y, int radius, int channels, uint8_t *lines, uint16_t *words
) noexcept nogil:
    cdef const uint8_t *pixels = bytes_at(image, tile.x, inside(tile.y + y, image.height, MIRROR))
    cdef Py_ssize_t x, first = max(-radius, -tile.x), end = tile.width + radius
    cdef Py_ssize_t last = min(end, image.width - tile.x)
    cdef uint8_t *line
    cdef int channel
    cdef vi packed
    if channels == 1:
        memcpy(lines + first, pixels + first, last - first)
    else:
        for x from first <= x < last by LANES:
            packed = load_rgb_n(pixels + 3 * x, last - x)
            for channel in range(3):
                narrow_n(lines + channel * SPAN + x, packed >> 8 * channel & 255, LANES)
    for channel in range(channels):
        line = lines + channel * SPAN
        for x in range(-radius, first):
            line[x] = line[inside(tile.x + x, image.width, MIRROR) - tile.x]
        for x in range(last, end):
            line[x] = line[inside(tile.x + x, image.width, MIRROR) - tile.x]
        for x in range(-LARGEST_RADIUS - 1, end):
            words[channel * SPAN + x] = line[x]


cdef inline void weigh_span(
    const uint8_t *own, const uint8_t *other, Py_ssize_t start, Py_ssize_t end, int channels,
    const Lookup *table, int pages, uint16_t *kept,
) noexcept nogil:
    cdef Py_ssize_t x, at
    cdef int channel
    cdef vb distance
    cdef Lookup copy = table[0]  # which no store can change
    for x from start <= x < end by BYTE_LANES:
        distance = bdistance(bload_once(own + x), bload_once(other + x))
        for channel in range(1, channels):
            at = x + channel * SPAN
            distance = badd_saturating(
                distance, bdistance(bload_once(own + at), bload_once(other + at))
            )
        look_up(kept + x, distance, &copy, pages, wide_pages(pages))


cdef inline void weigh_pairs(
    const ByteJob *job, const uint8_t **rows, const Link *links, Py_ssize_t y, Py_ssize_t width,
    int channels, int pages,
) noexcept nogil:
    """Also for the pixels in the margin whose weights the tile's own will recall."""
    cdef Py_ssize_t i
    cdef Slot slot
    for i in range(job.pairs):
        slot = job.slots[i]
        if y + slot.dy >= 0:
            weigh_span(
                rows[0], rows[slot.dy] + slot.dx,
                -((max(slot.dx, 0) + BYTE_LANES - 1) // BYTE_LANES * BYTE_LANES),
                width - min(slot.dx, 0), channels,
                job.tables + slot.dx * slot.dx + slot.dy * slot.dy, pages, links[i].kept,
            )


cdef inline void sum_pairs(
    const Link *links, Py_ssize_t pairs, Py_ssize_t width, int channels, int *out
) noexcept nogil:
    """Lines of the total weight and of each channel's sum, without the pixel itself."""
    cdef Sums[3] sums
    cdef Sums total
    cdef vw kept, recalled, four_weights
    cdef Py_ssize_t x, i, at
    cdef const Link *link
    cdef int j, channel
    for x from 0 <= x < width by WORD_LANES:
        total = sums[0] = sums[1] = sums[2] = no_sums()
        for i in range(0, pairs, 2):  # a disc has an even number
            four_weights = wzero()
            for j in range(2):
                link = links + i + j
                kept, recalled = wload(link.kept + x), wload(link.recalled + x)
                four_weights = wadd(four_weights, wadd(kept, recalled))
                prefetch(link.kept + x + CACHE_LINE)
                prefetch(link.recalled + x + CACHE_LINE)
                for channel in range(channels):
                    at = x + channel * SPAN
                    sums[channel] = add_products(
                        sums[channel], wload(link.ahead + at), kept, wload(link.behind + at),
                        recalled,
                    )
            total = add_words(total, four_weights)
        store_sums(out + x, total)
        for channel in range(channels):
            store_sums(out + (1 + channel) * SPAN + x, sums[channel])


cdef inline vf with_own(const int *sums, const uint8_t *own, int channel) noexcept nogil:
    cdef vf others = to_float(load_ints(sums + (1 + channel) * SPAN))
    return others + to_float(widen(own + channel * SPAN)) * <float>FULL_WEIGHT


cdef inline void write_means(
    const int *sums, const uint8_t *own, Py_ssize_t width, int channels, uint8_t *out
) noexcept nogil:
    cdef Py_ssize_t x
    cdef vf share
    cdef Color color
    for x from 0 <= x < width by LANES:
        share = 1 / (to_float(load_ints(sums + x)) + <float>FULL_WEIGHT)
        color.x = with_own(sums + x, own + x, 0)
        if channels == 1:
            narrow_n(out + x, to_byte(color.x * share), width - x)
        else:
            color.y, color.z = with_own(sums + x, own + x, 1), with_own(sums + x, own + x, 2)
            store_color(out + 3 * x, scaled(color, share), width - x)


cdef inline void filter_bytes(
    const ByteJob *job, Tile tile, int channels, char *scratch
) noexcept nogil:
    cdef int radius = job.radius, size = 2 * radius + 1
    cdef Py_ssize_t i, y
    cdef int *sums = <int *>take(&scratch, 4 * SPAN * sizeof(int))
    cdef uint8_t *byte_ring = <uint8_t *>take(&scratch, size * 3 * SPAN) + LEAD
    cdef uint16_t *word_ring = <uint16_t *>take(&scratch, size * 3 * SPAN * 2) + LEAD
    cdef uint16_t *weights = <uint16_t *>scratch + LEAD
    cdef uint8_t *byte_rows[2 * LARGEST_RADIUS + 1]  # of the window, from the top
    cdef uint16_t *word_rows[2 * LARGEST_RADIUS + 1]
    cdef const uint8_t **later_rows = <const uint8_t **>byte_rows + radius
    cdef Link[MOST_PAIRS] links
    cdef Slot slot
    cdef Py_ssize_t[LARGEST_RADIUS + 1] kept_at, recalled_at  # in the rings of each dy
    cdef unsigned turn
    for y in range(-2 * radius, tile.height):
        turn = <unsigned>(y + 2 * radius)
        for i in range(size):
            byte_rows[i] = byte_ring + (turn + <unsigned>i) % <unsigned>size * 3 * SPAN
            word_rows[i] = word_ring + (byte_rows[i] - byte_ring)
        split_row(
            job.image, tile, y + radius, radius, channels, byte_rows[size - 1], word_rows[size - 1]
        )
        for i in range(radius + 1):
            kept_at[i] = turn % <unsigned>(i + 1)
            recalled_at[i] = kept_at[i] + 1 if kept_at[i] < i else 0
        for i in range(job.pairs):
            slot = job.slots[i]
            links[i] = Link(
                word_rows[radius + slot.dy] + slot.dx, word_rows[radius - slot.dy] - slot.dx,
                weights + (slot.first_line + kept_at[slot.dy]) * SPAN,
                weights + (slot.first_line + recalled_at[slot.dy]) * SPAN - slot.dx,
            )
        if job.pages <= 2:  # spelt out so that a table stays in registers
            weigh_pairs(job, later_rows, links, y, tile.width, channels, 2)
        elif job.pages == 3:
            weigh_pairs(job, later_rows, links, y, tile.width, channels, 3)
        elif job.pages == 4:
            weigh_pairs(job, later_rows, links, y, tile.width, channels, 4)
        elif job.pages <= 6:
            weigh_pairs(job, later_rows, links, y, tile.width, channels, 6)
        else:
            weigh_pairs(job, later_rows, links, y, tile.width, channels, 8)
        if y >= 0:
            sum_pairs(links, job.pairs, tile.width, channels, sums)
            write_means(
                sums, byte_rows[radius], tile.width, channels, bytes_at(job.out, tile.x, tile.y + y)
            )


cdef inline void bytes_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const ByteJob *job = <const ByteJob *>data
    if job.image.channels == 1:  # spelt out so that the compiler drops the tests
        filter_bytes(job, tile, 1, scratch)
    else:
        filter_bytes(job, tile, 3, scratch)


cdef inline int bilateral_in_bytes(
    Image image, int radius, double sigma_color, double sigma_space, Image out, int threads
) noexcept nogil:
    cdef void *memory = malloc((radius * radius + 1) * sizeof(Lookup) + CACHE_LINE)
    if memory == NULL:
        return PYCARTOON_NO_MEMORY
    cdef Lookup *tables = <Lookup *>aligned(<size_t>memory)
    cdef ByteJob job
    cdef Slot slot
    cdef Py_ssize_t i
    job.image, job.out = image, out
    job.radius, job.pages, job.tables = radius, pages_for(sigma_color), tables
    job.pairs = list_pairs(radius, job.slots, &job.weight_lines)
    for i in range(job.pairs):
        slot = job.slots[i]
        if slot.dx >= slot.dy:  # the others are as far away as one of these
            tabulate(
                tables + slot.dx * slot.dx + slot.dy * slot.dy,
                pair_at(slot.dx, slot.dy, 0, sigma_space).room, 0.5 / (sigma_color * sigma_color),
            )
    cdef size_t column = 4 * sizeof(int) + job.weight_lines * sizeof(uint16_t)
    column += (2 * radius + 1) * 3 * (sizeof(uint8_t) + sizeof(uint16_t))
    cdef Py_ssize_t widest = TILE_WIDTH if radius <= WIDE_TILE_RADIUS else TILE_WIDTH // 4
    cdef Grid grid = grid_of(out, widest, TILE_HEIGHT)
    cdef int status = run_tiles(bytes_tile, &job, grid, SPAN * column, threads)
    free(memory)
    return status
