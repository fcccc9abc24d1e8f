# The engine of both bilateral filters: a row of weighted means, on padded rows of floats.
#
# Two pixels weigh each other alike, so each weight is worked out once, looking ahead, and
# recalled when the later pixel looks behind. A row is three lines, one for each channel.

from libc.math cimport exp
from simd cimport LANES, load, splat, store, vabs, vf
from srgb cimport Color, scaled
from tiling cimport take
from vmath cimport falloff, falloff_end


cdef enum:  # constants, so that a channel's place costs no instruction
    WIDEST = 256
    LEAD = 32  # the largest radius
    LINE = WIDEST + 2 * LEAD + 16
    ROW = 3 * LINE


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
    float *sums  # a row, and a line more for the sum of weights


cdef inline vf peak_weight() noexcept nogil:
    return falloff(splat(falloff_end()))


cdef inline Color color_at(const float *p) noexcept nogil:
    return Color(load(p), load(p + LINE), load(p + 2 * LINE))


cdef inline Color step_from(const float *p, Color centre) noexcept nogil:
    return Color(centre.x - load(p), centre.y - load(p + LINE), centre.z - load(p + 2 * LINE))


cdef inline vf squared_length(Color step, Metric metric) noexcept nogil:
    if metric == EUCLIDEAN:
        return step.x * step.x + step.y * step.y + step.z * step.z
    cdef vf length = step.x if metric == GREY else vabs(step.x) + vabs(step.y) + vabs(step.z)
    return length * length


cdef inline Color plus(Color sums, Color color, vf weight) noexcept nogil:
    return Color(sums.x + color.x * weight, sums.y + color.y * weight, sums.z + color.z * weight)


cdef inline void store_channels(float *p, Color color, Metric metric) noexcept nogil:
    store(p, color.x)
    if metric != GREY:
        store(p + LINE, color.y)
        store(p + 2 * LINE, color.z)


cdef inline void look_ahead(
    Row row, Py_ssize_t start, Py_ssize_t end, Metric metric
) noexcept nogil:
    cdef Py_ssize_t x, at
    cdef const Pair *pair
    cdef const Pair *last = row.pairs + row.count
    cdef Color[2] centres, step, steps
    cdef vf[2] weights, totals
    cdef int j, ways = 2 if LANES == 16 else 1  # as many as the registers hold
    for x from start <= x < end by ways * LANES:
        for j in range(ways):
            centres[j], totals[j] = color_at(row.pixels + x + j * LANES), peak_weight()
            steps[j] = Color(splat(0), splat(0), splat(0))
        pair = row.pairs
        while pair != last:
            for j in range(ways):
                step[j] = step_from(row.pixels + x + j * LANES + pair.ahead, centres[j])
                weights[j] = pair.room - squared_length(step[j], metric) * row.color_scale
            for j in range(ways):
                weights[j] = falloff(weights[j])
            for j in range(ways):
                store(row.weights + x + j * LANES + pair.kept, weights[j])
                steps[j], totals[j] = plus(steps[j], step[j], -weights[j]), totals[j] + weights[j]
            pair += 1
        for j in range(ways):
            at = x + j * LANES
            store_channels(row.sums + at, plus(steps[j], centres[j], totals[j]), metric)
            store(row.sums + at + ROW, totals[j])


cdef inline void look_behind(Row row, Py_ssize_t width, Metric metric, float *out) noexcept nogil:
    """Finishes what look_ahead() began, two vectors at a time."""
    cdef Py_ssize_t x, at
    cdef const Pair *pair
    cdef const Pair *last = row.pairs + row.count
    cdef Color[2] sums
    cdef vf[2] totals
    cdef vf weight
    cdef int j
    for x from 0 <= x < width by 2 * LANES:
        for j in range(2):
            at = x + j * LANES
            sums[j], totals[j] = color_at(row.sums + at), load(row.sums + at + ROW)
        pair = row.pairs
        while pair != last:
            for j in range(2):
                at = x + j * LANES
                weight = load(row.weights + at + pair.recalled)
                sums[j] = plus(sums[j], color_at(row.pixels + at + pair.behind), weight)
                totals[j] += weight
            pair += 1
        for j in range(2):
            store_channels(out + x + j * LANES, scaled(sums[j], 1 / totals[j]), metric)


cdef inline void look_both_ways(
    Row row, Py_ssize_t width, const float *scales, const float *leaks, Metric metric, float *out
) noexcept nogil:
    """Where each pixel has its own range weight, and so nothing can be shared."""
    cdef Py_ssize_t x
    cdef const Pair *pair
    cdef const Pair *last = row.pairs + row.count
    cdef Color centre, step, steps
    cdef vf scale, leak, weight, total
    cdef int side
    for x from 0 <= x < width by LANES:
        centre, steps = color_at(row.pixels + x), Color(splat(0), splat(0), splat(0))
        scale, leak = load(scales + x), load(leaks + x) * peak_weight()
        total, pair = peak_weight() + leak, row.pairs
        while pair != last:
            for side in range(2):
                step = step_from(row.pixels + x + (pair.behind if side else pair.ahead), centre)
                weight = falloff(pair.room - squared_length(step, metric) * scale)
                weight += leak * pair.nearness
                steps, total = plus(steps, step, weight), total + weight
            pair += 1
        store_channels(out + x, plus(centre, steps, splat(-1) / total), metric)


cdef inline Pair pair_at(int dx, int dy, double sigma_space) noexcept nogil:
    """In rows that follow each other. The caller says where its weights are kept."""
    cdef double exponent = (dx * dx + dy * dy) / (2 * sigma_space * sigma_space)
    cdef Py_ssize_t offset = dy * ROW + dx
    return Pair(offset, -offset, 0, 0, falloff_end() - exponent, exp(-exponent))


cdef inline float *take_lines(char **scratch, Py_ssize_t count) noexcept nogil:
    return <float *>take(scratch, lines_size(count)) + LEAD


cdef inline size_t lines_size(Py_ssize_t count) noexcept nogil:
    return count * LINE * sizeof(float)
