"""Laying the pen's strokes into a field of ink."""

from abi cimport PYCARTOON_OVERLAP, pycartoon_image
from kernels.edges.stencil cimport Gradient
from libc.math cimport sqrtf
from runtime.image cimport Image, check_values, floats_at, share_memory
from runtime.tiles cimport Tile, grid_of, run_tiles
from simd.maths cimport clamp
from simd.vectors cimport LANES, load, load_n, splat, store_n, vf, vmax
from styles.steps.measures cimport check_output, squared
from styles.steps.planes cimport POINT_REST, POINT_SIZE, POINT_X, POINT_Y
from styles.tracing.paths cimport Point, check_paths, within


cdef extern from *:
    const float INK_SLOPE "0.5f"  # ink per pixel, at a stroke's edge
    const float LEAST_RADIUS "0.6f"  # pixels; a thinner stroke would break up
    const float MOST_RADIUS "32.0f"  # pixels


cdef enum:
    BAND_ROWS = 128
    SEGMENT_POINTS = 2  # a stroke is smooth, so the point between is on the way


cdef struct Laying:
    pycartoon_image strokes
    pycartoon_image out
    float scale
    float half_width


cdef inline Point place_of(const Laying *job, Py_ssize_t i) noexcept nogil:
    return Point(
        (floats_at(&job.strokes, i, 0, POINT_X)[0] + <float>0.5) * job.scale - <float>0.5,
        (floats_at(&job.strokes, i, 0, POINT_Y)[0] + <float>0.5) * job.scale - <float>0.5,
    )


cdef inline void lay_segment(
    const Laying *job, Tile band, Point a, Point b, float radius
) noexcept nogil:
    """A parabola across, which cubic enlargement reproduces however thin the stroke is."""
    cdef float[16] lanes = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]
    cdef float fall = INK_SLOPE / (2 * radius), peak = 1 + radius * radius * fall
    cdef float reach = sqrtf(peak / fall)
    cdef float end = band.y + band.height, width = job.out.width
    cdef int top = <int>within(min(a.y, b.y) - reach + 1, band.y, end)
    cdef int bottom = <int>within(max(a.y, b.y) + reach + 1, band.y, end)
    cdef int x = <int>within(min(a.x, b.x) - reach + 1, 0, width), y
    cdef int right = <int>within(max(a.x, b.x) + reach + 1, 0, width)
    cdef Point way = Point(b.x - a.x, b.y - a.y)
    cdef float inverse = 1 / (way.x * way.x + way.y * way.y + <float>1e-6)
    cdef vf share
    cdef Gradient offset
    cdef float *ink
    while x < right:
        for y in range(top, bottom):
            offset = Gradient(load(lanes) + splat(x - a.x), splat(y - a.y))
            share = clamp((offset.x * way.x + offset.y * way.y) * inverse, 0, 1)
            offset = Gradient(offset.x - share * way.x, offset.y - share * way.y)
            ink = floats_at(&job.out, x, y, 0)
            share = vmax(load_n(ink, job.out.width - x), splat(peak) - squared(offset) * fall)
            store_n(ink, share, job.out.width - x)
        x += LANES


cdef void lay_strokes_tile(const void *data, Tile band, char *_scratch) noexcept nogil:
    cdef Laying job = (<const Laying *>data)[0]
    cdef const float *rest = floats_at(&job.strokes, 0, 0, POINT_REST)
    cdef const float *size = floats_at(&job.strokes, 0, 0, POINT_SIZE)
    cdef Py_ssize_t last, first = 0
    cdef float radius
    cdef Point a
    while first + 1 < job.strokes.width:
        last = min(first + (SEGMENT_POINTS if rest[first] > 1 else 1), job.strokes.width - 1)
        if rest[first] > 0:
            a = place_of(&job, first)
            if band.y - 2 * MOST_RADIUS < a.y < band.y + band.height + 2 * MOST_RADIUS:
                radius = (size[first] + size[last]) * job.half_width
                radius = within(radius, LEAST_RADIUS, MOST_RADIUS)
                lay_segment(&job, band, a, place_of(&job, last), radius)
        first = last


cdef public int pc_lay_strokes(
    Image strokes, double scale, double width, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 1) or check_paths(strokes)
    status = status or (PYCARTOON_OVERLAP if share_memory(strokes, out) else 0)
    status = status or check_values(0 < scale <= 4 and 0 < width <= 10)
    if status:
        return status
    cdef Laying job = Laying(strokes[0], out[0], scale, width / 2)
    return run_tiles(lay_strokes_tile, &job, grid_of(out, out.width, BAND_ROWS), 0, threads)
