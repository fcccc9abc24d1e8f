"""Where the pen's paths start, and laying its strokes into a field of ink."""

from abi cimport PYCARTOON_BAD_IMAGE, pycartoon_image
from kernels.color.spans cimport Span, get, nth_span, put, put_bytes, spans_across
from kernels.edges.stencil cimport Edge, Gradient, Patch, gradient_of
from kernels.resample.doubling cimport check_halved, doubled, doubling_at
from libc.math cimport sqrtf
from runtime.image cimport Image, check_values, floats_at, share_memory
from runtime.tiles cimport Tile, grid_of, pointwise_grid, run_tiles
from simd.maths cimport clamp
from simd.vectors cimport (
    LANES,
    if_less,
    lanes_less,
    load,
    load_n,
    quick_root,
    splat,
    store_n,
    vf,
    vmax,
)
from styles.steps.measures cimport (
    around,
    between,
    check_cues,
    check_input,
    check_output,
    over,
    range_at,
    squared,
)
from styles.steps.planes cimport (
    CUE_NEAR_FACE,
    CUE_SKIN_NEARBY,
    POINT_REST,
    POINT_SIZE,
    POINT_X,
    POINT_Y,
)
from styles.tracing.paths cimport Point, check_paths, within
from tuning cimport CHROMA_CONTRAST, IS_ON_FACE


cdef extern from *:
    const float DARK_SHIFT "0.6f"  # px to the darker side, so that a stroke eats into no face


cdef struct Contrast:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image lab
    pycartoon_image cues
    pycartoon_image out


cdef inline void contrast_at(const Contrast *job, Span at) noexcept nogil:
    cdef vf on_face = over(get(&job.cues, CUE_SKIN_NEARBY, at), IS_ON_FACE)
    cdef vf chroma = between(CHROMA_CONTRAST, on_face * get(&job.cues, CUE_NEAR_FACE, at))
    cdef vf total = splat(0)
    cdef Edge edge
    cdef Patch p
    cdef int plane
    for plane in range(2, -1, -1):
        p = around(&job.lab, plane, at, &edge)
        total += squared(gradient_of(p)) * (chroma * chroma if plane else splat(1))
    cdef vf bend = load(p.centre - 1) + load(p.centre + 1) + load(p.above) + load(p.below)
    put(&job.out, 0, at, quick_root(total) + (bend - load(p.centre) * 4) * DARK_SHIFT)


cdef void contrast_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Contrast job = (<const Contrast *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            contrast_at(&job, nth_span(tile, span, y))


cdef public int pc_contrast(Image lab, Image cues, pycartoon_image *out, int threads) noexcept nogil:
    cdef int status = check_output(out, 1) or check_input(lab, 3, out)
    status = status or check_cues(cues, CUE_SKIN_NEARBY, out)
    if status:
        return status
    cdef Contrast job = Contrast(lab[0], cues[0], out[0])
    return run_tiles(contrast_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const float PEAK_SLACK "1.02f"  # ×: a level crest has no true peak
    const float LEVELS_PER_ROOT "40.0f"  # of a peak's height


cdef struct Peaks:
    pycartoon_image strength
    pycartoon_image bar
    pycartoon_image out
    float least
    float gain


cdef inline void peaks_at(const Peaks *job, Span at) noexcept nogil:
    cdef vf height = get(&job.strength, 0, at), level = splat(0)
    cdef vf bar = doubled(&job.bar, 0, doubling_at(&job.bar, at)) * job.gain + job.least
    if lanes_less(bar, height):
        bar = vmax(bar, range_at(&job.strength, 0, at).y * splat(1 / PEAK_SLACK))
        level = if_less(bar, height, quick_root(height) * LEVELS_PER_ROOT, level)
    put_bytes(&job.out, at, level)


cdef void peaks_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Peaks job = (<const Peaks *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            peaks_at(&job, nth_span(tile, span, y))


cdef public int pc_peaks(
    Image strength, Image bar, double least, double gain, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 0) or check_input(strength, 1, out)
    status = status or check_halved(bar, 1, out) or check_values(least >= 0 and gain >= 0)
    if status:
        return status
    cdef Peaks job = Peaks(strength[0], bar[0], out[0], least, gain)
    return run_tiles(peaks_tile, &job, pointwise_grid(out), 0, threads)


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
    float width


cdef inline Point place_of(const Laying *job, Py_ssize_t i) noexcept nogil:
    return Point(
        (floats_at(&job.strokes, i, 0, POINT_X)[0] + <float>0.5) * job.scale - <float>0.5,
        (floats_at(&job.strokes, i, 0, POINT_Y)[0] + <float>0.5) * job.scale - <float>0.5,
    )


cdef inline void lay_segment(const Laying *job, Tile band, Point a, Point b, float r) noexcept nogil:
    """A parabola across, which cubic enlargement reproduces however thin the stroke is."""
    cdef float[16] lanes = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]
    cdef float fall = INK_SLOPE / (2 * r), peak = 1 + r * r * fall, reach = sqrtf(peak / fall)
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
                radius = within((size[first] + size[last]) * job.width, LEAST_RADIUS, MOST_RADIUS)
                lay_segment(&job, band, a, place_of(&job, last), radius)
        first = last


cdef public int pc_lay_strokes(
    Image strokes, double scale, double width, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 1) or check_paths(strokes)
    status = status or (PYCARTOON_BAD_IMAGE if share_memory(strokes, out) else 0)
    status = status or check_values(0 < scale <= 4 and 0 < width <= 10)
    if status:
        return status
    cdef Laying job = Laying(strokes[0], out[0], scale, width / 2)
    return run_tiles(lay_strokes_tile, &job, grid_of(out, out.width, BAND_ROWS), 0, threads)
