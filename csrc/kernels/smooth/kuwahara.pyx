"""The anisotropic Kuwahara filter (Kyprianidis, Kang and Döllner), with polynomial weights.

A point and its mirror image have the same weights, four sectors apart. So each pair of points is
weighed once, and a pair of opposite sectors gathers only their sum and their difference.
"""

from abi cimport pycartoon_image
from kernels.color.srgb cimport Color, scaled, store_color
from kernels.edges.stencil cimport Gradient, Patch, gradient_of
from libc.string cimport memset
from runtime.border cimport MIRROR, float_pitch, pad_floats, padded_floats
from runtime.image cimport Image, bytes_at, check, check_pair, has_fields, is_rgb
from runtime.spans cimport Span, get, get_color, nth_span, put_color, spans_across
from runtime.tiles cimport Grid, Tile, grid_of, run_tiles, window_grid
from simd.maths cimport clamp, exp2
from simd.vectors cimport (
    LANES,
    if_less,
    lanes_less,
    load,
    rough_inverse,
    splat,
    vabs,
    vf,
    vmax,
    vmin,
    vsqrt,
)
from styles.steps.measures cimport check_values, minus, plus_scaled, squared_length
from tuning cimport FINE_BRUSH_LOSS, SECTOR_BEND, SECTOR_OVERLAP, WINDOW_FALLOFF


cdef enum:
    LARGEST_RADIUS = 32
    MOMENTS = 4  # of the colour less the centre's: its three channels, and its squared length


cdef struct Job:
    Image rgb
    Image tensor
    Image delicate
    Image out
    Grid grid
    int margin
    float radius


cdef struct Ellipse:  # takes an offset to the unit disc, with x along the flow
    vf xx
    vf xy
    vf yx
    vf yy
    int half_width  # of the widest in any lane
    int half_height


cdef struct Sectors:  # two opposite ones
    vf weight  # of each
    vf[MOMENTS] sums
    vf[MOMENTS] differences


cdef void tensor_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef Py_ssize_t span, y, pitch = float_pitch(job.grid, 1)
    cdef float *padded[3]
    cdef const float *p
    cdef Gradient g
    cdef vf xx, xy, yy
    cdef int i
    for i in range(3):
        padded[i] = pad_floats(job.rgb, i, tile, job.grid, 1, MIRROR, &scratch)
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            xx = xy = yy = splat(0)
            for i in range(3):
                p = padded[i] + y * pitch + span * LANES
                g = gradient_of(Patch(p - pitch, p, p + pitch))
                xx, xy, yy = xx + g.x * g.x, xy + g.x * g.y, yy + g.y * g.y
            put_color(job.out, nth_span(tile, span, y), Color(xx - yy, xy * 2, xx + yy))


cdef public int pc_color_tensor(Image rgb, pycartoon_image *out, int threads) noexcept nogil:
    cdef int status = check_pair(is_rgb(rgb) and has_fields(out, 3), out, rgb)
    if status:
        return status
    cdef Job job = Job(rgb, NULL, NULL, out, window_grid(out, 1), 1, 0)
    return run_tiles(tensor_tile, &job, job.grid, 3 * padded_floats(job.grid, 1), threads)


cdef inline int largest(vf values, int most) noexcept nogil:
    cdef int whole = most
    while whole and not lanes_less(splat(whole - 1e-3), values):
        whole -= 1
    return whole


cdef inline Ellipse ellipse_at(const Job *job, Span at) noexcept nogil:
    cdef Color t = get_color(job.tensor, at)
    cdef vf radius = splat(job.radius), size = vsqrt(t.x * t.x + t.y * t.y)
    if job.delicate:
        radius *= 1 - vmax(get(job.delicate, 0, at), get(job.delicate, 1, at)) * FINE_BRUSH_LOSS
    cdef vf stretch = 1 + vmin(size / (vabs(t.z) + splat(1e-6)), splat(1))
    # The flow is square to the gradient, whose angle is half that of (t.x, t.y).
    cdef vf cosine = clamp(t.x / (size + splat(1e-12)), -1, 1)
    cdef vf x = vsqrt((1 - cosine) * 0.5), y = vsqrt((1 + cosine) * 0.5)
    y = if_less(t.y, splat(0), y, -y)
    cdef vf length = radius * stretch, width = radius / stretch
    return Ellipse(
        x / length, y / length, -y / width, x / width,
        largest(vsqrt(squared_length(Color(length * x, width * y, splat(0)))), job.margin),
        largest(vsqrt(squared_length(Color(length * y, width * x, splat(0)))), job.margin),
    )


cdef inline void weigh_opposites(vf ahead, vf aside, vf *total, vf *difference) noexcept nogil:
    cdef vf base = splat(SECTOR_OVERLAP) - aside * aside * SECTOR_BEND
    cdef vf one = vmax(base + ahead, splat(0)), other = vmax(base - ahead, splat(0))
    one, other = one * one, other * other
    total[0], difference[0] = one + other, one - other


cdef inline void moments_at(
    const float *p, Py_ssize_t plane, Color centre, vf *moments
) noexcept nogil:
    cdef Color c = minus(Color(load(p), load(p + plane), load(p + 2 * plane)), centre)
    moments[0], moments[1], moments[2], moments[3] = c.x, c.y, c.z, squared_length(c)


cdef inline void add_pair(
    Sectors *sectors, vf x, vf y, vf nearness, const vf *one, const vf *other
) noexcept nogil:
    cdef vf[4] totals, differences
    cdef vf rising = (x + y) * splat(0.70710678), falling = (y - x) * splat(0.70710678)
    cdef int i, k
    weigh_opposites(x, y, &totals[0], &differences[0])
    weigh_opposites(y, x, &totals[1], &differences[1])
    weigh_opposites(rising, falling, &totals[2], &differences[2])
    weigh_opposites(falling, rising, &totals[3], &differences[3])
    nearness *= rough_inverse(totals[0] + totals[1] + totals[2] + totals[3] + splat(1e-9))
    for k in range(4):
        totals[k], differences[k] = totals[k] * nearness, differences[k] * nearness
        sectors[k].weight += totals[k]
    for i in range(MOMENTS):
        for k in range(4):
            sectors[k].sums[i] += totals[k] * (one[i] + other[i])
            sectors[k].differences[i] += differences[k] * (one[i] - other[i])


cdef inline Color calmest_mean(const Sectors *sectors) noexcept nogil:
    cdef Color mean, total = Color(splat(0), splat(0), splat(0))
    cdef vf[MOMENTS] moments
    cdef vf variance, weight, weights = splat(0)
    cdef int i, k
    cdef float side
    for k in range(8):
        side, weight = 1 if k < 4 else -1, splat(0.5) / sectors[k & 3].weight
        for i in range(MOMENTS):
            moments[i] = (sectors[k & 3].sums[i] + sectors[k & 3].differences[i] * side) * weight
        mean = Color(moments[0], moments[1], moments[2])
        variance = moments[3] - squared_length(mean)
        weight = 1 / (1 + (variance * variance) * (variance * variance))
        total, weights = plus_scaled(total, mean, weight), weights + weight
    return scaled(total, 1 / weights)


cdef inline Color filtered(
    const float *p, Py_ssize_t pitch, Py_ssize_t plane, Ellipse e
) noexcept nogil:
    cdef Color centre = Color(load(p), load(p + plane), load(p + 2 * plane))
    cdef Sectors[4] sectors
    cdef vf[MOMENTS] one, other
    cdef vf x, y, square
    cdef int dx, dy
    memset(sectors, 0, sizeof(sectors))
    for dx in range(4):
        sectors[dx].weight = splat(0.125)  # the centre's
    for dy in range(e.half_height + 1):
        for dx in range(-e.half_width if dy else 1, e.half_width + 1):
            x, y = e.xx * splat(dx) + e.xy * splat(dy), e.yx * splat(dx) + e.yy * splat(dy)
            square = x * x + y * y
            if not lanes_less(square, splat(1)):
                continue
            moments_at(p + dy * pitch + dx, plane, centre, one)
            moments_at(p - dy * pitch - dx, plane, centre, other)
            square = if_less(
                square, splat(1),
                exp2(vmin(square, splat(1)) * splat(-WINDOW_FALLOFF / 0.69314718)), splat(0),
            )
            add_pair(sectors, x, y, square, one, other)
    return plus_scaled(centre, calmest_mean(sectors), splat(1))


cdef void kuwahara_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef Py_ssize_t span, y, pitch = float_pitch(job.grid, job.margin)
    cdef float *padded[3]
    cdef Span at
    cdef Color color
    cdef int i
    for i in range(3):
        padded[i] = pad_floats(job.rgb, i, tile, job.grid, job.margin, MIRROR, &scratch)
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            color = filtered(
                padded[0] + y * pitch + span * LANES, pitch, padded[1] - padded[0],
                ellipse_at(job, at),
            )
            store_color(bytes_at(job.out, at.x, at.y), color, at.left)


cdef public int pc_kuwahara(
    Image rgb, Image tensor, double radius, Image delicate, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_rgb(rgb) and has_fields(tensor, 3) and is_rgb(out)
    well_formed = well_formed and (delicate == NULL or has_fields(delicate, 2))
    cdef int status = check(well_formed, out, rgb, tensor, delicate)
    status = status or check_values(1 <= radius <= LARGEST_RADIUS)
    if status:
        return status
    cdef Job job = Job(rgb, tensor, delicate, out, grid_of(out, 128, 48), <int>(2 * radius), radius)
    cdef size_t scratch = 3 * padded_floats(job.grid, job.margin)
    return run_tiles(kuwahara_tile, &job, job.grid, scratch, threads)
