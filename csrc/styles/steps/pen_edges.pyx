"""The edges that the pen follows, and the peaks from which its paths start."""

from abi cimport pycartoon_image
from kernels.color.spans cimport Span, get, nth_span, put, put_bytes, spans_across
from kernels.edges.stencil cimport Edge, Patch, gradient_of
from kernels.resample.doubling cimport check_halved, doubled, doubling_at
from runtime.image cimport Image, check_values
from runtime.tiles cimport Tile, pointwise_grid, run_tiles
from simd.vectors cimport if_less, lanes_less, quick_root, splat, vf, vmax
from styles.steps.measures cimport (
    around,
    between,
    check_cues,
    check_input,
    check_output,
    laplacian_of,
    over,
    range_at,
    squared,
)
from styles.steps.planes cimport CUE_NEAR_FACE, CUE_SKIN_NEARBY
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
    put(&job.out, 0, at, quick_root(total) + laplacian_of(p) * DARK_SHIFT)


cdef void contrast_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Contrast job = (<const Contrast *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            contrast_at(&job, nth_span(tile, span, y))


cdef public int pc_contrast(
    Image lab, Image cues, pycartoon_image *out, int threads
) noexcept nogil:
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
