"""The silhouette against a plain wall or sky.

It is the border of a region, and so has none of the gaps that a ridge has where hair is fuzzy or
a shoulder is out of focus.
"""

from abi cimport pycartoon_image
from kernels.color.srgb cimport Color, minus, scaled, squared_length
from kernels.resample.doubling cimport Doubling, check_halved, doubled, doubling_at
from runtime.image cimport Image
from runtime.spans cimport (
    Span,
    get,
    get_bytes,
    get_color,
    nth_span,
    put,
    put_bytes,
    put_color,
    spans_across,
)
from runtime.tiles cimport Tile, pointwise_grid, run_tiles
from simd.vectors cimport if_less, quick_root, splat, vf, vmax
from styles.steps.measures cimport (
    check_cues,
    check_input,
    check_output,
    doubled_color,
    over,
    range_at,
    under,
)
from styles.steps.planes cimport (
    CUE_RESIDUAL,
    STROKE_CLAIM,
    STROKE_INK,
    STROKE_OPACITY,
    STROKE_PLANES,
)
from tuning cimport Step


cdef extern from *:
    const float PLAIN_SLOPE "0.35f"  # L*a*b* per px
    const float PLAIN_RESIDUAL "0.9f"  # L*
    const float CORNER_WIDTH "0.2f"  # share of the picture's
    const float CORNER_HEIGHT "0.06f"  # the same
    const int CORNER_STEP "16"  # px, the widest vector, so that every level has the same corners


cdef struct Plain:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image steepness
    pycartoon_image cues
    pycartoon_image out


cdef inline void plain_places_at(const Plain *job, Span at) noexcept nogil:
    """The steepest neighbour counts, so that a backdrop leaks through no narrow gap."""
    cdef vf slope = range_at(&job.steepness, 0, at).y * splat(1 / PLAIN_SLOPE)
    cdef vf texture = get(&job.cues, CUE_RESIDUAL, at) * splat(1 / PLAIN_RESIDUAL)
    cdef vf weight = splat(1)
    cdef Py_ssize_t x = at.x // CORNER_STEP * CORNER_STEP, width = job.out.width
    if at.y < CORNER_HEIGHT * job.out.height and min(x, width - x) < CORNER_WIDTH * width:
        weight = splat(255)
    put_bytes(&job.out, at, if_less(vmax(slope, texture), splat(1), weight, splat(0)))


cdef void plain_places_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Plain job = (<const Plain *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            plain_places_at(&job, nth_span(tile, span, y))


cdef public int pc_plain_places(
    Image steepness, Image cues, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 0) or check_input(steepness, 1, out)
    status = status or check_cues(cues, CUE_RESIDUAL, out)
    if status:
        return status
    cdef Plain job = Plain(steepness[0], cues[0], out[0])
    return run_tiles(plain_places_tile, &job, pointwise_grid(out), 0, threads)


cdef struct Masking:
    pycartoon_image lab
    pycartoon_image mask
    pycartoon_image out


cdef inline void masked_colors_at(const Masking *job, Span at) noexcept nogil:
    cdef vf weight = get_bytes(&job.mask, at)
    put_color(&job.out, at, scaled(get_color(&job.lab, at), weight))
    put(&job.out, 3, at, weight)


cdef void masked_colors_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Masking job = (<const Masking *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            masked_colors_at(&job, nth_span(tile, span, y))


cdef public int pc_masked_colors(
    Image lab, Image mask, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 4) or check_input(lab, 3, out) or check_input(mask, 0, out)
    if status:
        return status
    cdef Masking job = Masking(lab[0], mask[0], out[0])
    return run_tiles(masked_colors_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const float LEAST_WEIGHT "0.01f"  # share of the pixels around that are the backdrop
    const float BACKDROP_GAP "12.0f"  # L*a*b*
    const float SLOPE_GAP "3.0f"  # px, × the slope: an edge parts a white shirt from a white wall


cdef struct Likeness:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image lab
    pycartoon_image steepness
    pycartoon_image sums
    pycartoon_image out


cdef inline void like_backdrop_at(const Likeness *job, Span at) noexcept nogil:
    cdef Doubling d = doubling_at(&job.sums, at)
    cdef vf weight = doubled(&job.sums, 3, d)
    cdef Color backdrop = scaled(doubled_color(&job.sums, d), 1 / vmax(weight, splat(LEAST_WEIGHT)))
    cdef vf gap = quick_root(squared_length(minus(get_color(&job.lab, at), backdrop)))
    gap += get(&job.steepness, 0, at) * SLOPE_GAP
    cdef vf is_near = if_less(gap, splat(BACKDROP_GAP), splat(1), splat(0))
    put_bytes(&job.out, at, if_less(splat(LEAST_WEIGHT), weight, is_near, splat(0)))


cdef void like_backdrop_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Likeness job = (<const Likeness *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            like_backdrop_at(&job, nth_span(tile, span, y))


cdef public int pc_like_backdrop(
    Image lab, Image steepness, Image sums, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 0) or check_input(lab, 3, out)
    status = status or check_input(steepness, 1, out) or check_halved(sums, 4, out)
    if status:
        return status
    cdef Likeness job = Likeness(lab[0], steepness[0], sums[0], out[0])
    return run_tiles(like_backdrop_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const Step IS_BY_BACKDROP "STEP(0.02, 0.04)"  # as LEAST_WEIGHT; further off there is no edge
    const float SILHOUETTE_INK "1.6f"  # ink
    const float SILHOUETTE_CLAIM "4.0f"  # claim
    const Step IS_OUTSIDE "STEP(0.6, 0.95)"  # share; a ridge there would be a second silhouette


cdef struct Adding:
    pycartoon_image strokes
    pycartoon_image backdrop
    pycartoon_image sums
    pycartoon_image out


cdef inline void add_silhouette_at(const Adding *job, Span at) noexcept nogil:
    cdef vf outside = get(&job.backdrop, 0, at)
    # Squared, which moves it inwards onto the subject's own outline: they would make two lines.
    cdef vf inside = (1 - outside) * (1 - outside), border = inside * (1 - inside) * 4
    border *= border * over(doubled(&job.sums, 3, doubling_at(&job.sums, at)), IS_BY_BACKDROP)
    cdef vf ink = get(&job.strokes, STROKE_INK, at) * under(outside, IS_OUTSIDE)
    cdef vf claim = get(&job.strokes, STROKE_CLAIM, at)
    put(&job.out, STROKE_INK, at, vmax(ink, border * SILHOUETTE_INK))
    put(&job.out, STROKE_CLAIM, at, vmax(claim, border * SILHOUETTE_CLAIM))
    put(&job.out, STROKE_OPACITY, at, vmax(get(&job.strokes, STROKE_OPACITY, at), border))


cdef void add_silhouette_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Adding job = (<const Adding *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            add_silhouette_at(&job, nth_span(tile, span, y))


cdef public int pc_add_silhouette(
    Image strokes, Image backdrop, Image sums, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, STROKE_PLANES) or check_input(strokes, STROKE_PLANES, out)
    status = status or check_input(backdrop, 1, out) or check_halved(sums, 4, out)
    if status:
        return status
    cdef Adding job = Adding(strokes[0], backdrop[0], sums[0], out[0])
    return run_tiles(add_silhouette_tile, &job, pointwise_grid(out), 0, threads)
