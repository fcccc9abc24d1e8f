# The engine of both bilateral filters: a row of weighted means, on padded rows of floats.
#
# Two pixels weigh each other alike, so each weight is worked out once, for the earlier of the
# two, and recalled for the later. A row is three lines, one for each channel.

from kernels.color.srgb cimport Color, scaled
from libc.math cimport exp
from runtime.tiles cimport take
from simd.maths cimport falloff, falloff_end
from simd.vectors cimport LANES, load, splat, store, store_n, vabs, vf


cdef enum:  # constants, so that a channel's place costs no instruction
    WIDEST = 256
    LEAD = 32  # the largest radius
    LINE = WIDEST + 2 * LEAD + 16
    ROW = 3 * LINE
    WAYS = 4  # vectors in step: a weight is a long chain of dependent instructions
    RUN = WAYS * LANES


cdef enum Metric:
    GREY
    EUCLIDEAN
    CITY_BLOCK


cdef struct Pair:  # the first four are offsets, in floats
    Py_ssize_t ahead
    Py_ssize_t behind
    Py_ssize_t kept
    Py_ssize_t recalled
    float room  # for falloff(), once their distance in the image is paid for
    float nearness  # the spatial weight


cdef struct Row:
    const float *pixels
    const Pair *pairs
    Py_ssize_t count
    float color_scale
    float *weights
    const float *steering  # NULL, or lines of each pixel's own colour scale and leak


cdef inline vf peak_weight() noexcept nogil:
    cdef vf peak = splat(falloff_end())
    falloff(&peak, 1)
    return peak


cdef inline Color color_at(const float *p) noexcept nogil:
    return Color(load(p), load(p + LINE), load(p + 2 * LINE))


cdef inline vf squared_distance(Color centre, const float *p, Metric metric) noexcept nogil:
    cdef vf x = centre.x - load(p), y = centre.y - load(p + LINE), z = centre.z - load(p + 2 * LINE)
    if metric == EUCLIDEAN:
        return x * x + y * y + z * z
    if metric == CITY_BLOCK:
        x = vabs(x) + vabs(y) + vabs(z)
    return x * x


cdef inline Color plus(Color sums, Color color, vf weight) noexcept nogil:
    return Color(sums.x + color.x * weight, sums.y + color.y * weight, sums.z + color.z * weight)


cdef inline void weigh(Row row, Py_ssize_t x, int ways, Metric metric) noexcept nogil:
    """Steered pixels weigh each other differently, and share only their distance."""
    cdef const Pair *pair = row.pairs
    cdef const float *other
    cdef float *kept
    cdef Color[WAYS] centres
    cdef vf[WAYS] weights
    cdef int j
    for j in range(ways):
        centres[j] = color_at(row.pixels + x + j * LANES)
    while pair != row.pairs + row.count:
        other, kept = row.pixels + x + pair.ahead, row.weights + x + pair.kept
        for j in range(ways):
            weights[j] = squared_distance(centres[j], other + j * LANES, metric)
        if row.steering == NULL:
            for j in range(ways):
                weights[j] = pair.room - weights[j] * row.color_scale
            falloff(weights, ways)
        for j in range(ways):
            store(kept + j * LANES, weights[j])
        pair += 1


cdef inline void weigh_row(Row row, Py_ssize_t start, Py_ssize_t end, Metric metric) noexcept nogil:
    cdef Py_ssize_t x = start
    while x + RUN - LANES < end:
        weigh(row, x, WAYS, metric)
        x += RUN
    while x < end:
        weigh(row, x, 1, metric)
        x += LANES


cdef inline void average(
    Row row, Py_ssize_t x, Py_ssize_t width, Metric metric, float *out, Py_ssize_t out_line
) noexcept nogil:
    """Two vectors, once their own weights and those of the pixels behind them are there."""
    cdef const Pair *pair = row.pairs
    cdef const float *pixels = row.pixels + x
    cdef const float *kept = row.weights + x
    cdef Color[2] sums
    cdef vf[2] totals, scales, leaks
    cdef vf[4] weights
    cdef int j
    for j in range(2):
        totals[j] = peak_weight()
        if row.steering:
            scales[j] = load(row.steering + x + j * LANES)
            leaks[j] = load(row.steering + LINE + x + j * LANES) * peak_weight()
            totals[j] += leaks[j]
        sums[j] = scaled(color_at(pixels + j * LANES), totals[j])
    while pair != row.pairs + row.count:
        for j in range(2):
            weights[j] = load(kept + pair.kept + j * LANES)
            weights[j + 2] = load(kept + pair.recalled + j * LANES)
        if row.steering:
            for j in range(4):
                weights[j] = pair.room - weights[j] * scales[j & 1]
            falloff(weights, 4)
            for j in range(4):
                weights[j] += leaks[j & 1] * pair.nearness
        for j in range(2):
            sums[j] = plus(sums[j], color_at(pixels + pair.ahead + j * LANES), weights[j])
            totals[j] += weights[j] + weights[j + 2]
        for j in range(2):
            sums[j] = plus(sums[j], color_at(pixels + pair.behind + j * LANES), weights[j + 2])
        pair += 1
    for j in range(2):
        if x < width:
            sums[j] = scaled(sums[j], 1 / totals[j])
            store_n(out + x, sums[j].x, width - x)
            if metric != GREY:
                store_n(out + x + out_line, sums[j].y, width - x)
                store_n(out + x + 2 * out_line, sums[j].z, width - x)
        x += LANES


cdef inline void average_row(
    Row row, Py_ssize_t start, Py_ssize_t end, Metric metric, float *out, Py_ssize_t out_line
) noexcept nogil:
    cdef Py_ssize_t x
    for x from start <= x < end by 2 * LANES:
        average(row, x, end, metric, out, out_line)


cdef inline Pair pair_at(int dx, int dy, Py_ssize_t pitch, double sigma_space) noexcept nogil:
    """The caller says where its weights are kept."""
    cdef double exponent = (dx * dx + dy * dy) / (2 * sigma_space * sigma_space)
    cdef Py_ssize_t offset = dy * pitch + dx
    return Pair(offset, -offset, 0, 0, falloff_end() - exponent, exp(-exponent))


cdef inline float *take_lines(char **scratch, Py_ssize_t count) noexcept nogil:
    return <float *>take(scratch, lines_size(count)) + LEAD


cdef inline size_t lines_size(Py_ssize_t count) noexcept nogil:
    return count * LINE * sizeof(float)
