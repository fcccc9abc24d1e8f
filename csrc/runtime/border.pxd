# Copies of a tile with a margin, so that window filters need no border cases.

from abi cimport PYCARTOON_U8
from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset
from runtime.image cimport Image, bytes_at, floats_at
from runtime.tiles cimport CACHE_LINE, Grid, Tile, aligned, take
from simd.vectors cimport LANES, load_rgb_n, prefetch, splat, store, to_float, widen_n


cdef enum Border:
    REPLICATE
    MIRROR


cdef inline Py_ssize_t inside(Py_ssize_t i, Py_ssize_t size, Border border) noexcept nogil:
    """The index that stands in for i."""
    if 0 <= i < size:
        return i
    if border == REPLICATE or size == 1:
        return 0 if i < 0 else size - 1
    i = -i if i < 0 else i
    if i > 2 * size - 2:  # seldom, and division is slow
        i %= 2 * size - 2
    return i if i < size else 2 * size - 2 - i


cdef inline Py_ssize_t byte_pitch(Grid grid, Py_ssize_t margin, int channels) noexcept nogil:
    """Bytes from one padded row to the next. A vector may start at any pixel of a row."""
    return aligned((grid.tile_width + 2 * margin) * channels) + CACHE_LINE


cdef inline size_t padded_bytes(Grid grid, Py_ssize_t margin, int channels) noexcept nogil:
    return byte_pitch(grid, margin, channels) * (grid.tile_height + 2 * margin)


cdef inline uint8_t *pad_bytes(
    Image image, Tile tile, Py_ssize_t margin, Border border, void *memory, Py_ssize_t pitch
) noexcept nogil:
    """Fills `memory` and returns the place of the tile's first pixel in it."""
    cdef int channel, step = image.channels
    cdef Py_ssize_t left = tile.x - margin, right = tile.x + tile.width + margin
    cdef Py_ssize_t first = max(left, 0), last = min(right, image.width)
    cdef Py_ssize_t x, y, stand_in
    cdef const uint8_t *source
    cdef uint8_t *row
    for y in range(tile.height + 2 * margin):
        source = bytes_at(image, 0, inside(tile.y - margin + y, image.height, border))
        row = <uint8_t *>memory + y * pitch
        memcpy(row + (first - left) * step, source + first * step, (last - first) * step)
        memset(row + (right - left) * step, 0, CACHE_LINE)
        x = left if left < first else last
        while x < right:
            stand_in = inside(x, image.width, border)
            for channel in range(step):
                row[(x - left) * step + channel] = source[stand_in * step + channel]
            x = last if x + 1 == first else x + 1
    return <uint8_t *>memory + margin * (pitch + step)


cdef inline Py_ssize_t lead_of(Py_ssize_t margin) noexcept nogil:
    """The left margin rounded up, so that a padded row's first pixel is aligned."""
    return aligned(margin * sizeof(float)) // sizeof(float)


cdef inline Py_ssize_t lanes_before(Py_ssize_t margin) noexcept nogil:
    """Where the aligned vector starts that holds the margin's first pixel."""
    return -((margin + LANES - 1) // LANES * LANES)


cdef inline Py_ssize_t float_pitch(Grid grid, Py_ssize_t margin) noexcept nogil:
    """Floats from one padded row to the next: an odd count of cache lines, to spread the sets."""
    cdef Py_ssize_t line = CACHE_LINE // sizeof(float)
    return ((lead_of(grid.tile_width) + 2 * lead_of(margin)) // line + 4 | 1) * line


cdef inline size_t padded_floats(Grid grid, Py_ssize_t margin) noexcept nogil:
    """The size in bytes of one padded plane."""
    return padded_rows(grid, margin, grid.tile_height + 2 * margin)


cdef inline size_t padded_rows(Grid grid, Py_ssize_t margin, Py_ssize_t count) noexcept nogil:
    return float_pitch(grid, margin) * count * sizeof(float)


cdef inline void prefetch_bytes(const void *start, Py_ssize_t size) noexcept nogil:
    """A tile's rows are too short for the processor to see the next one coming."""
    cdef Py_ssize_t i
    for i from 0 <= i < size by CACHE_LINE:
        prefetch(<const char *>start + i)


cdef inline void prefetch_row(
    Image image, int plane, Py_ssize_t x, Py_ssize_t y, Py_ssize_t count
) noexcept nogil:
    if not 0 <= y < image.height:
        return
    if image.type != PYCARTOON_U8:
        prefetch_bytes(floats_at(image, x, y, plane), count * sizeof(float))
    elif plane == 0:
        prefetch_bytes(bytes_at(image, x, y), count * image.channels)


cdef inline void prefetch_block(const void *top, Py_ssize_t stride) noexcept nogil:
    """A cache line in each of four rows. Asked for amid arithmetic, memory costs little time."""
    cdef int i
    for i in range(4):
        prefetch(<const char *>top + i * stride)


cdef inline void read_values(
    Image image, int plane, Py_ssize_t x, Py_ssize_t y, Py_ssize_t count, float *out
) noexcept nogil:
    """Part of a row as floats, interleaved channels and all. `out` has room for whole vectors."""
    cdef Py_ssize_t i
    cdef const uint8_t *values
    if image.type != PYCARTOON_U8:
        memcpy(out, floats_at(image, x, y, plane), count * sizeof(float))
        return
    values = bytes_at(image, x, y)
    for i from 0 <= i < count by LANES:
        store(out + i, to_float(widen_n(values + i, count - i)))


cdef inline float value_at(Image image, int channel, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    if image.type == PYCARTOON_U8:
        return bytes_at(image, x, y)[channel]
    return floats_at(image, x, y, channel)[0]


cdef inline void pad_row(
    Image image, int channel, Tile tile, Py_ssize_t y, Py_ssize_t margin, Border border, float *row
) noexcept nogil:
    """Fills row[-margin : tile.width + margin], and a vector more, from line y of the tile."""
    cdef Py_ssize_t first = max(-margin, -tile.x)
    cdef Py_ssize_t last = min(tile.width + margin, image.width - tile.x)
    cdef Py_ssize_t x, line = inside(tile.y + y, image.height, border)
    cdef const uint8_t *pixels
    if image.type != PYCARTOON_U8 or image.channels == 1:
        read_values(image, channel, tile.x + first, line, last - first, row + first)
    else:
        pixels = bytes_at(image, tile.x, line)
        for x from first <= x < last by LANES:
            store(row + x, to_float((load_rgb_n(pixels + 3 * x, last - x) >> 8 * channel) & 255))
    store(row + tile.width + margin, splat(0))
    for x in range(-margin, first):
        row[x] = value_at(image, channel, inside(tile.x + x, image.width, border), line)
    for x in range(last, tile.width + margin):
        row[x] = value_at(image, channel, inside(tile.x + x, image.width, border), line)


cdef inline void mirror_margins(
    float *row, Tile tile, Py_ssize_t width, Py_ssize_t margin
) noexcept nogil:
    """Fills what a padded row has outside an image of that width, from what it has inside."""
    cdef Py_ssize_t x
    store(row + tile.width + margin, splat(0))
    for x in range(-margin, -tile.x):
        row[x] = row[inside(tile.x + x, width, MIRROR) - tile.x]
    for x in range(width - tile.x, tile.width + margin):
        row[x] = row[inside(tile.x + x, width, MIRROR) - tile.x]


cdef inline float *take_rows(
    char **scratch, Py_ssize_t count, Py_ssize_t margin, Py_ssize_t pitch
) noexcept nogil:
    """Scratch for padded rows, as the place of the first one's first pixel."""
    return <float *>take(scratch, count * pitch * sizeof(float)) + lead_of(margin)


cdef inline float *pad_floats(
    Image image, int channel, Tile tile, Grid grid, Py_ssize_t margin, Border border,
    char **scratch,
) noexcept nogil:
    """Takes padded_floats() of scratch for one channel, and returns the tile's first pixel."""
    cdef Py_ssize_t y, pitch = float_pitch(grid, margin)
    cdef float *origin = take_rows(scratch, grid.tile_height + 2 * margin, margin, pitch)
    origin += margin * pitch
    for y in range(-margin, tile.height + margin):
        pad_row(image, channel, tile, y, margin, border, origin + y * pitch)
        prefetch_row(image, channel, tile.x, tile.y + y + 2, tile.width)
    return origin
