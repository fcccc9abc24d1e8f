# Separable resampling. Columns are filtered in place as vectors. Rows are filtered LANES at a
# time, transposed, so that any scale and any channel layout is plain vector arithmetic too.

from abi cimport (
    PYCARTOON_CUBIC,
    PYCARTOON_LINEAR,
    PYCARTOON_PYRAMID_DOWN,
    PYCARTOON_PYRAMID_UP,
    PYCARTOON_U8,
)
from border cimport MIRROR, inside
from image cimport Image, bytes_at, floats_at
from libc.math cimport M_PI, ceil, fabs, floor, sin
from libc.stdint cimport uint8_t
from libc.stdlib cimport calloc, free
from simd cimport (
    LANES,
    load,
    load_n,
    narrow_n,
    splat,
    store,
    store_n,
    to_float,
    transpose,
    vf,
    widen_n,
)
from tiling cimport Grid, Tile, aligned
from vmath cimport to_byte


cdef struct Axis:  # output i is the sum of weights[i * taps + k] * input[first[i] + k]
    Py_ssize_t taps
    Py_ssize_t *first
    float *weights


cdef struct Resampler:
    Axis across
    Axis down
    Py_ssize_t span  # the most source values that a row of a tile reads, rounded up


cdef inline double response(int kind, double x) noexcept nogil:
    x = fabs(x)
    if kind == PYCARTOON_LINEAR:
        return max(1 - x, 0.0)
    if kind == PYCARTOON_CUBIC:  # Catmull-Rom
        if x < 1:
            return (1.5 * x - 2.5) * x * x + 1
        return ((2.5 - 0.5 * x) * x - 4) * x + 2 if x < 2 else 0
    if x < 1e-9:
        return 1
    return 3 * sin(M_PI * x) * sin(M_PI * x / 3) / (M_PI * M_PI * x * x) if x < 3 else 0


cdef inline void pyramid_weights(Axis axis, Py_ssize_t i, Py_ssize_t size, bint up) noexcept nogil:
    """The binomial [1 4 6 4 1], with OpenCV's borders."""
    cdef Py_ssize_t k, source
    cdef Py_ssize_t centre = inside(i, 2 * size, MIRROR) if up else 2 * i
    cdef float weight
    axis.first[i] = max(min(centre // 2 - 1 if up else centre - 2, size - axis.taps), 0)
    for k in range(-2, 3):
        weight = 6 if k == 0 else 4 if k * k == 1 else 1
        source = inside(centre + k, 2 * size if up else size, MIRROR)
        if not up:
            axis.weights[i * axis.taps + source - axis.first[i]] += weight / 16
        elif source % 2 == 0:
            axis.weights[i * axis.taps + source // 2 - axis.first[i]] += weight / 8


cdef inline Axis new_axis(int kind, Py_ssize_t size, Py_ssize_t out_size) noexcept nogil:
    cdef double scale = <double>size / out_size, stretch = max(scale, 1.0), centre, total
    cdef double support = stretch * (kind - PYCARTOON_LINEAR + 1)
    cdef Py_ssize_t i, k
    cdef float *weights
    cdef Axis axis
    axis.taps = 5 if kind == PYCARTOON_PYRAMID_DOWN else 3
    if kind < PYCARTOON_PYRAMID_DOWN:
        axis.taps = <Py_ssize_t>ceil(2 * support)
    axis.taps = min(axis.taps, size)
    axis.first = <Py_ssize_t *>calloc(out_size, sizeof(Py_ssize_t))
    axis.weights = <float *>calloc(out_size * axis.taps, sizeof(float))
    if axis.first == NULL or axis.weights == NULL:
        return axis
    for i in range(out_size):
        if kind >= PYCARTOON_PYRAMID_DOWN:
            pyramid_weights(axis, i, size, kind == PYCARTOON_PYRAMID_UP)
            continue
        # Taps that would fall outside are dropped, and the rest scaled up to make good.
        centre, weights, total = (i + 0.5) * scale, axis.weights + i * axis.taps, 0
        axis.first[i] = max(min(<Py_ssize_t>floor(centre - support + 0.5), size - axis.taps), 0)
        for k in range(axis.taps):
            weights[k] = <float>response(kind, (axis.first[i] + k + 0.5 - centre) / stretch)
            total += weights[k]
        for k in range(axis.taps):
            weights[k] = <float>(weights[k] / total)
    return axis


cdef inline int values_per_pixel(Image image) noexcept nogil:
    return image.channels if image.type == PYCARTOON_U8 else 1


cdef inline bint open_resampler(Resampler *r, Image image, int kind, Grid grid) noexcept nogil:
    """Prepares to fill the tiles of `grid`. False if memory ran out. Close it either way."""
    r.across = new_axis(kind, image.width, grid.width)
    r.down = new_axis(kind, image.height, grid.height)
    if not (r.across.first and r.across.weights and r.down.first and r.down.weights):
        return False
    cdef Py_ssize_t x, last, widest = 0
    for x from 0 <= x < grid.width by grid.tile_width:
        last = min(x + grid.tile_width, grid.width) - 1
        widest = max(widest, r.across.first[last] - r.across.first[x] + r.across.taps)
    r.span = aligned(widest * values_per_pixel(image)) + 16
    return True


cdef inline void close_resampler(Resampler *r) noexcept nogil:
    free(r.across.first)
    free(r.across.weights)
    free(r.down.first)
    free(r.down.weights)


cdef inline size_t resampler_scratch(const Resampler *r) noexcept nogil:
    return aligned(2 * LANES * r.span * sizeof(float))


cdef inline void filter_down(
    Axis down, Image image, int plane, Py_ssize_t x, Py_ssize_t y, Py_ssize_t count, float *out
) noexcept nogil:
    cdef const float *weights = down.weights + y * down.taps
    cdef Py_ssize_t i, k, stride = image.stride
    cdef const uint8_t *top
    cdef vf total
    if image.type == PYCARTOON_U8:
        top = bytes_at(image, x, down.first[y])
        for i from 0 <= i < count by LANES:
            total = splat(0)
            for k in range(down.taps):
                total += to_float(widen_n(top + k * stride + i, count - i)) * weights[k]
            store(out + i, total)
    else:
        top = <const uint8_t *>floats_at(image, x, down.first[y], plane)
        for i from 0 <= i < count by LANES:
            total = splat(0)
            for k in range(down.taps):
                total += load_n(<const float *>(top + k * stride) + i, count - i) * weights[k]
            store(out + i, total)


cdef inline void resample_strip(
    const Resampler *r, Image image, int plane, Tile strip, float *scratch, void *out,
    Py_ssize_t out_stride,
) noexcept nogil:
    """Writes up to LANES rows of one tile, of the image's own type, starting at `out`."""
    cdef Axis across = r.across
    cdef int step = values_per_pixel(image), channel = 0
    cdef Py_ssize_t origin = across.first[strip.x], span = r.span, size = strip.width * step
    cdef Py_ssize_t count = (across.first[strip.x + strip.width - 1] + across.taps - origin) * step
    cdef Py_ssize_t i, k, lane, x = strip.x
    cdef float *columns = scratch + LANES * span
    cdef const float *weights
    cdef const float *column
    cdef vf[16] square
    cdef vf total
    for lane in range(strip.height):
        filter_down(r.down, image, plane, origin, strip.y + lane, count, scratch + lane * span)
    for i from 0 <= i < count by LANES:
        for lane in range(LANES):
            square[lane] = load(scratch + min(lane, strip.height - 1) * span + i)
        transpose(square)
        for lane in range(LANES):
            store(columns + (i + lane) * LANES, square[lane])
    for i from 0 <= i < size by LANES:
        for lane in range(min(<Py_ssize_t>LANES, size - i)):
            weights = across.weights + x * across.taps
            column = columns + ((across.first[x] - origin) * step + channel) * LANES
            total = splat(0)
            for k in range(across.taps):
                total += load(column + k * step * LANES) * weights[k]
            square[lane] = total
            channel += 1
            if channel == step:
                x, channel = x + 1, 0
        transpose(square)
        for lane in range(strip.height):
            if image.type == PYCARTOON_U8:
                narrow_n(<uint8_t *>out + lane * out_stride + i, to_byte(square[lane]), size - i)
            else:
                store_n(<float *>(<char *>out + lane * out_stride) + i, square[lane], size - i)


cdef inline Tile strip_of(Tile tile, Py_ssize_t y) noexcept nogil:
    """The LANES rows, or fewer, from line y of the tile."""
    return Tile(0, tile.x, tile.y + y, tile.width, min(<Py_ssize_t>LANES, tile.height - y))
