"""Choosing among candidate strokes, and laying those of each kind into one field of ink."""

from abi cimport pycartoon_image
from kernels.color.spans cimport Span, get, get_bytes, nth_span, put, put_bytes, spans_across
from runtime.image cimport Image, check_values
from runtime.tiles cimport Tile, pointwise_grid, run_tiles
from simd.vectors cimport if_less, splat, vf, vmax
from styles.steps.measures cimport check_input, check_output, if_kept, over
from tuning cimport Step


cdef struct Claims:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image ink
    pycartoon_image claim
    pycartoon_image out


cdef inline void stroke_claims_at(const Claims *job, Span at) noexcept nogil:
    cdef vf claim = vmax(get(&job.claim, 0, at), splat(1))
    put_bytes(&job.out, at, if_less(splat(1), get(&job.ink, 0, at), claim, splat(0)))


cdef void stroke_claims_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Claims job = (<const Claims *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            stroke_claims_at(&job, nth_span(tile, span, y))


cdef public int pc_stroke_claims(
    Image ink, Image claim, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 0) or check_input(ink, 1, out) or check_input(claim, 1, out)
    if status:
        return status
    cdef Claims job = Claims(ink[0], claim[0], out[0])
    return run_tiles(stroke_claims_tile, &job, pointwise_grid(out), 0, threads)


cdef struct Sifting:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image ink
    pycartoon_image kept
    pycartoon_image nearby
    pycartoon_image out


cdef inline void sift_strokes_at(const Sifting *job, Span at) noexcept nogil:
    cdef vf kept = get_bytes(&job.kept, at), nearby = get_bytes(&job.nearby, at)
    put(&job.out, 0, at, if_kept(get(&job.ink, 0, at), kept, nearby))


cdef void sift_strokes_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Sifting job = (<const Sifting *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            sift_strokes_at(&job, nth_span(tile, span, y))


cdef public int pc_sift_strokes(
    Image ink, Image kept, Image nearby, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 1) or check_input(ink, 1, out) or check_input(kept, 0, out)
    status = status or check_input(nearby, 0, out)
    if status:
        return status
    cdef Sifting job = Sifting(ink[0], kept[0], nearby[0], out[0])
    return run_tiles(sift_strokes_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const Step IS_BY_OUTLINE "STEP(0.03, 0.25)"  # ink, blurred


cdef struct Opacity:
    pycartoon_image outlines_nearby
    pycartoon_image of_outlines
    pycartoon_image of_creases
    pycartoon_image out


cdef inline void stroke_opacity_at(const Opacity *job, Span at) noexcept nogil:
    cdef vf share = over(get(&job.outlines_nearby, 0, at), IS_BY_OUTLINE)
    put(&job.out, 0, at, vmax(get(&job.of_outlines, 0, at) * share, get(&job.of_creases, 0, at)))


cdef void stroke_opacity_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Opacity job = (<const Opacity *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            stroke_opacity_at(&job, nth_span(tile, span, y))


cdef public int pc_stroke_opacity(
    Image outlines_nearby, Image of_outlines, Image of_creases, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 1) or check_input(outlines_nearby, 1, out)
    status = status or check_input(of_outlines, 1, out) or check_input(of_creases, 1, out)
    if status:
        return status
    cdef Opacity job = Opacity(outlines_nearby[0], of_outlines[0], of_creases[0], out[0])
    return run_tiles(stroke_opacity_tile, &job, pointwise_grid(out), 0, threads)


cdef struct Maximum:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image first
    pycartoon_image second
    pycartoon_image out
    float gain


cdef inline void maximum_at(const Maximum *job, Span at) noexcept nogil:
    put(&job.out, 0, at, vmax(get(&job.first, 0, at), get(&job.second, 0, at) * job.gain))


cdef void maximum_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Maximum job = (<const Maximum *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            maximum_at(&job, nth_span(tile, span, y))


cdef public int pc_maximum(
    Image first, Image second, double gain, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 1) or check_input(first, 1, out)
    status = status or check_input(second, 1, out) or check_values(0 <= gain <= 1000)
    if status:
        return status
    cdef Maximum job = Maximum(first[0], second[0], out[0], gain)
    return run_tiles(maximum_tile, &job, pointwise_grid(out), 0, threads)
