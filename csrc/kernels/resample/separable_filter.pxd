# Separable resampling. Columns are filtered in place as vectors. Rows are filtered LANES at a
# time, transposed, so that any scale and any channel layout is plain vector arithmetic too.
# Rows cost more, so they are filtered at whichever height is the smaller.

from abi cimport (
    PYCARTOON_BAD_IMAGE,
    PYCARTOON_CUBIC,
    PYCARTOON_LINEAR,
    PYCARTOON_OK,
    PYCARTOON_OVERLAP,
    PYCARTOON_PYRAMID_DOWN,
    PYCARTOON_PYRAMID_UP,
)
from libc.math cimport M_PI, ceil, fabs, floor, sin
from libc.stdlib cimport calloc, free
from runtime.border cimport MIRROR, inside, prefetch_row, read_values
from runtime.image cimport Image, share_memory
from runtime.tiles cimport Grid, Tile, aligned
from simd.vectors cimport LANES, load, store, transpose, vf


cdef struct Axis:  # output i is the sum of weights[i * taps + k] * input[first[i] + k]
    Py_ssize_t taps
    Py_ssize_t *first
    float *weights


cdef struct Window:  # where the output lies on the input, in the input's pixels
    double left
    double top
    double pixel_width
    double pixel_height


cdef struct Resampler:
    Axis across
    Axis down
    int step  # values from one pixel to the next
    # The most that a tile takes, in floats, with room for whole vectors:
    Py_ssize_t in_pitch
    Py_ssize_t in_rows
    Py_ssize_t out_pitch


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


cdef inline int check_apart(bint well_formed, Image out, Image source) noexcept nogil:
    """As check_pair(), for a source of any size, or NULL."""
    if not well_formed:
        return PYCARTOON_BAD_IMAGE
    return PYCARTOON_OVERLAP if source and share_memory(source, out) else PYCARTOON_OK


cdef inline Window whole_of(Image image, Image out) noexcept nogil:
    return Window(0, 0, <double>image.width / out.width, <double>image.height / out.height)


cdef inline bint is_window(Window w) noexcept nogil:
    return fabs(w.left) + fabs(w.top) < 1e9 and (
        1e-9 < w.pixel_width < 1e9 and 1e-9 < w.pixel_height < 1e9
    )


cdef inline Axis new_axis(
    int kind, Py_ssize_t size, Py_ssize_t out_size, double start, double scale
) noexcept nogil:
    """Outputs that lie beyond the input repeat its end."""
    cdef double squeeze = min(1 / scale, 1.0), centre, total
    cdef double support = max(scale, 1.0) * (kind - PYCARTOON_LINEAR + 1)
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
        centre = min(max(start + (i + 0.5) * scale, 0.0), <double>size)
        weights, total = axis.weights + i * axis.taps, 0
        axis.first[i] = max(min(<Py_ssize_t>floor(centre - support + 0.5), size - axis.taps), 0)
        for k in range(axis.taps):
            weights[k] = <float>response(kind, (axis.first[i] + k + 0.5 - centre) * squeeze)
            total += weights[k]
        for k in range(axis.taps):
            weights[k] = <float>(weights[k] * (1 / total))
    return axis


cdef inline float weight_of(Axis axis, Py_ssize_t i, Py_ssize_t k) noexcept nogil:
    return axis.weights[i * axis.taps + k] if k < axis.taps else 0


cdef inline Py_ssize_t reach(Axis axis, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
    """How many inputs that many outputs read, from axis.first[start] on."""
    return axis.first[start + count - 1] + axis.taps - axis.first[start]


cdef inline Py_ssize_t longest_reach(Axis axis, Py_ssize_t size, Py_ssize_t tile) noexcept nogil:
    cdef Py_ssize_t start, longest = 0
    for start from 0 <= start < size by tile:
        longest = max(longest, reach(axis, start, min(tile, size - start)))
    return longest


cdef inline bint open_resampler(
    Resampler *r, Image image, int step, int kind, Window window, Grid grid
) noexcept nogil:
    """Prepares to fill the tiles of `grid`. False if memory ran out. Close it either way."""
    r.across = new_axis(kind, image.width, grid.width, window.left, window.pixel_width)
    r.down = new_axis(kind, image.height, grid.height, window.top, window.pixel_height)
    if not (r.across.first and r.across.weights and r.down.first and r.down.weights):
        return False
    r.step = step
    r.in_pitch = aligned(longest_reach(r.across, grid.width, grid.tile_width) * step) + 16
    r.in_rows = longest_reach(r.down, grid.height, grid.tile_height) + LANES
    r.out_pitch = aligned(grid.tile_width * step) + 16
    return True


cdef inline void close_resampler(Resampler *r) noexcept nogil:
    free(r.across.first)
    free(r.across.weights)
    free(r.down.first)
    free(r.down.weights)


cdef inline size_t strip_scratch(const Resampler *r) noexcept nogil:
    """LANES source rows, then those transposed, then the result transposed."""
    return aligned(LANES * (2 * r.in_pitch + r.out_pitch) * sizeof(float))


cdef inline vf weighted_sum(
    const float *p, Py_ssize_t pitch, const float *weights, Py_ssize_t taps
) noexcept nogil:
    cdef vf total = load(p) * weights[0]
    cdef Py_ssize_t k
    for k in range(1, taps):
        total += load(p + k * pitch) * weights[k]
    return total


cdef inline void weigh_columns(
    Axis across, Py_ssize_t taps, int step, Py_ssize_t x, Py_ssize_t width, const float *columns,
    float *out,
) noexcept nogil:
    cdef Py_ssize_t i, k, origin = across.first[x]
    cdef const float *weights
    cdef const float *p
    cdef vf[4] totals
    cdef int channel
    for i in range(width):
        p = columns + (across.first[x + i] - origin) * step * LANES
        weights = across.weights + (x + i) * taps
        for channel in range(step):
            totals[channel] = load(p + channel * LANES) * weights[0]
        for k in range(1, taps):
            for channel in range(step):
                totals[channel] += load(p + (k * step + channel) * LANES) * weights[k]
        for channel in range(step):
            store(out + (i * step + channel) * LANES, totals[channel])


cdef inline void filter_across(
    const Resampler *r, Py_ssize_t x, Py_ssize_t width, float *strip, float *out
) noexcept nogil:
    """From the LANES rows that start strip_scratch(), to LANES rows of `width` pixels from x."""
    cdef Axis across = r.across
    cdef Py_ssize_t i, in_pitch = r.in_pitch, out_pitch = r.out_pitch
    cdef Py_ssize_t count = reach(across, x, width) * r.step, size = width * r.step
    cdef float *columns = strip + LANES * in_pitch
    cdef float *filtered = columns + LANES * in_pitch
    for i from 0 <= i < count by LANES:
        transpose(strip + i, in_pitch, columns + i * LANES, LANES)
    # The usual cases are spelt out so that the compiler unrolls them.
    if r.step == 1 and across.taps == 2:
        weigh_columns(across, 2, 1, x, width, columns, filtered)
    elif r.step == 1 and across.taps == 4:
        weigh_columns(across, 4, 1, x, width, columns, filtered)
    elif r.step == 1:
        weigh_columns(across, across.taps, 1, x, width, columns, filtered)
    elif r.step == 3 and across.taps == 3:
        weigh_columns(across, 3, 3, x, width, columns, filtered)
    elif r.step == 3:
        weigh_columns(across, across.taps, 3, x, width, columns, filtered)
    else:
        weigh_columns(across, across.taps, r.step, x, width, columns, filtered)
    for i from 0 <= i < size by LANES:
        transpose(filtered + i * LANES, LANES, out + i, out_pitch)


cdef inline void filter_source_rows(
    const Resampler *r, Image image, int plane, Tile tile, float *strip, float *out
) noexcept nogil:
    """Every source row that the tile reads, at the tile's width, into r.in_rows rows."""
    cdef Py_ssize_t y, lane, top = r.down.first[tile.y], rows = reach(r.down, tile.y, tile.height)
    cdef Py_ssize_t left = r.across.first[tile.x], width = reach(r.across, tile.x, tile.width)
    for y from 0 <= y < rows by LANES:
        for lane in range(min(<Py_ssize_t>LANES, rows - y)):
            read_values(
                image, plane, left, top + y + lane, width * r.step, strip + lane * r.in_pitch
            )
            prefetch_row(image, plane, left, top + y + lane + 2, width + 15)
        filter_across(r, tile.x, tile.width, strip, out + y * r.out_pitch)
