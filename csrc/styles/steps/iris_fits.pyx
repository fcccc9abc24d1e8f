"""How well an iris fits each place of a face: a circle whose lower half is whiter outside."""

from abi cimport pycartoon_image
from kernels.color.spans cimport Span, get, get_color, nth_span, put, spans_across
from libc.math cimport M_PI, cos, floor, pow, sin
from runtime.image cimport Image, floats_at
from runtime.tiles cimport Tile, pointwise_grid, run_tiles
from simd.vectors cimport if_less, lanes_less, load_n, splat, vabs, vf, vmax, vsqrt
from styles.steps.measures cimport check_cues, check_input, check_output, whiteness_of
from styles.steps.planes cimport CUE_FACE, FIT_PLANES, FIT_RADIUS, FIT_STRENGTH


cdef struct Whitening:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image lab
    pycartoon_image out


cdef inline void whiteness_at(const Whitening *job, Span at) noexcept nogil:
    put(&job.out, 0, at, whiteness_of(get_color(&job.lab, at)))


cdef void whiteness_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Whitening job = (<const Whitening *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            whiteness_at(&job, nth_span(tile, span, y))


cdef public int pc_whiteness(Image lab, pycartoon_image *out, int threads) noexcept nogil:
    cdef int status = check_output(out, 1) or check_input(lab, 3, out)
    if status:
        return status
    cdef Whitening job = Whitening(lab[0], out[0])
    return run_tiles(whiteness_tile, &job, pointwise_grid(out), 0, threads)


cdef enum:
    RADII = 9
    RAYS = 5  # to each side
    IRIS_REACH = 21  # px: the largest radius, and one for the gradient


cdef extern from *:
    const float LEAST_RADIUS "6.5f"  # px; a smaller iris is a dark spot
    const float RADIUS_RATIO "1.148f"  # ×
    const float FIRST_RAY "-10.0f"  # degrees below the level: the lid hides what is higher
    const float RAY_STEP "19.4f"  # degrees
    const float ASKEW_LOSS "0.6f"  # × the slope along the rim, as of a lid or a brow
    const float LARGER_GAIN "1.02f"  # × for each next radius: a pupil or a corner fits too
    const float LEAST_FEATURE "0.02f"  # share
    const float LEAST_SKIN "0.4f"  # share


cdef struct Ray:
    Py_ssize_t x
    Py_ssize_t y
    float cosine
    float sine


cdef struct Fitting:
    pycartoon_image whiteness
    pycartoon_image skin
    pycartoon_image cues
    pycartoon_image out
    float[RADII] radii
    Ray[RADII * RAYS] rays


cdef inline vf rim_at(Image field, Span at, const Ray *rays, int side) noexcept nogil:
    """The mean root of the slope outwards, which one strong edge cannot make large."""
    cdef vf total = splat(0), across, down, outwards
    cdef Py_ssize_t x, y
    cdef int i
    for i in range(RAYS):
        x, y = at.x + side * rays[i].x, at.y + rays[i].y
        across = load_n(floats_at(field, x + side, y, 0), at.left)
        across -= load_n(floats_at(field, x - side, y, 0), at.left)
        down = load_n(floats_at(field, x, y + 1, 0), at.left)
        down -= load_n(floats_at(field, x, y - 1, 0), at.left)
        outwards = across * rays[i].cosine + down * rays[i].sine
        outwards -= vabs(across * rays[i].sine - down * rays[i].cosine) * ASKEW_LOSS
        total += vsqrt(vmax(outwards * 0.5, splat(0)))
    return total * splat(1.0 / RAYS)


cdef inline void fit_at(const Fitting *job, Span at) noexcept nogil:
    cdef vf feature = get(&job.cues, CUE_FACE, at), best = splat(0), radius = best, fit
    feature = if_less(splat(LEAST_SKIN), get(&job.skin, 0, at), feature, splat(0))
    if not lanes_less(splat(LEAST_FEATURE), feature):
        return
    cdef float gain = 1
    cdef int i
    for i in range(RADII):
        fit = rim_at(&job.whiteness, at, &job.rays[i * RAYS], -1) * gain
        gain *= LARGER_GAIN
        fit *= rim_at(&job.whiteness, at, &job.rays[i * RAYS], 1)
        fit = if_less(splat(LEAST_FEATURE), feature, fit, splat(0))
        radius, best = if_less(best, fit, splat(job.radii[i]), radius), vmax(best, fit)
    put(&job.out, FIT_STRENGTH, at, best)
    put(&job.out, FIT_RADIUS, at, radius)


cdef void fit_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Fitting job = (<const Fitting *>data)[0]
    cdef Py_ssize_t span, y
    cdef Tile inner = tile
    inner.x = max(tile.x, <Py_ssize_t>IRIS_REACH)
    inner.width = max(min(tile.x + tile.width, job.out.width - IRIS_REACH) - inner.x, 0)
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            put(&job.out, FIT_STRENGTH, nth_span(tile, span, y), splat(0))
            put(&job.out, FIT_RADIUS, nth_span(tile, span, y), splat(0))
        if IRIS_REACH <= tile.y + y < job.out.height - IRIS_REACH:
            for span in range(spans_across(inner)):
                fit_at(&job, nth_span(inner, span, y))


cdef public int pc_iris_fits(
    Image whiteness, Image skin, Image cues, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, FIT_PLANES) or check_input(whiteness, 1, out)
    status = status or check_input(skin, 1, out) or check_cues(cues, CUE_FACE, out)
    if status:
        return status
    cdef Fitting job
    job.whiteness, job.skin, job.cues, job.out = whiteness[0], skin[0], cues[0], out[0]
    cdef double angle
    cdef int i, k
    for i in range(RADII):
        job.radii[i] = <float>(LEAST_RADIUS * pow(RADIUS_RATIO, i))
        for k in range(RAYS):
            angle = (FIRST_RAY + k * RAY_STEP) * M_PI / 180
            job.rays[i * RAYS + k] = Ray(
                <Py_ssize_t>floor(job.radii[i] * cos(angle) + 0.5),
                <Py_ssize_t>floor(job.radii[i] * sin(angle) + 0.5),
                <float>cos(angle), <float>sin(angle),
            )
    return run_tiles(fit_tile, &job, pointwise_grid(out), 0, threads)
