"""The creases that the pen follows. Where they are too intricate for that, they are filled in."""

from abi cimport pycartoon_image
from kernels.color.spans cimport Span, get, nth_span, put, spans_across
from kernels.edges.stencil cimport Curvature, Edge, Patch, curvature_of, direction_of
from kernels.resample.doubling cimport Doubling, check_halved, doubled, doubling_at
from runtime.image cimport Image, check_values
from runtime.tiles cimport Tile, pointwise_grid, run_tiles
from simd.maths cimport clamp
from simd.vectors cimport load, quick_root, splat, vf, vmax
from styles.steps.measures cimport (
    around,
    between,
    check_cues,
    check_input,
    check_output,
    laplacian_of,
    over,
    under,
)
from styles.steps.planes cimport (
    AREAS,
    AREA_CHEEKS,
    AREA_CLAIM,
    AREA_HAIR,
    AREA_INTRICATE,
    AREA_PORTRAIT,
    AREA_SMALL_FACE,
    CUE_FACE,
    CUE_RESIDUAL,
    CUE_ROUGHNESS,
    CUE_SKIN_COLOR_NEARBY,
    GUIDES,
    GUIDE_BROAD,
    GUIDE_CEILING,
    GUIDE_CROSSWISE,
    PEN_BAR,
    PEN_PLANES,
    STROKE_CLAIM,
    STROKE_INK,
)
from tuning cimport Step


cdef extern from *:
    const float CREASE_FLOOR "33.0f"  # L*, added to the lightness by which a curvature is divided
    const float GLINT_MARGIN "2.0f"  # L* above the median, added to the usual margin
    const float LETTER_MARGIN "30.0f"  # the same, added: a light letter is ringed
    const Step BROAD_GAIN "STEP(30, 140)"  # L*, from elsewhere to a portrait
    const float HAIR_BROAD_SHARE "0.5f"  # share of that way
    const float INTRICATE_BROAD_LOSS "0.85f"  # share: it would be a blot


cdef struct Guiding:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image lightness
    pycartoon_image median
    pycartoon_image cues
    pycartoon_image areas
    pycartoon_image out


cdef inline void crease_guides_at(const Guiding *job, Span at) noexcept nogil:
    cdef Edge edge
    cdef Patch p = around(&job.lightness, 0, at, &edge)
    cdef Doubling d = doubling_at(&job.areas, at)
    cdef vf intricate = doubled(&job.areas, AREA_INTRICATE, d)
    cdef vf margin = intricate * (1 - get(&job.cues, CUE_FACE, at)) * LETTER_MARGIN + GLINT_MARGIN
    intricate = vmax(intricate, doubled(&job.areas, AREA_SMALL_FACE, d))
    cdef vf bend = laplacian_of(p) / (vmax(load(p.centre), splat(0)) + CREASE_FLOOR)
    cdef vf hair = doubled(&job.areas, AREA_HAIR, d) * HAIR_BROAD_SHARE
    bend *= between(BROAD_GAIN, vmax(doubled(&job.areas, AREA_PORTRAIT, d), hair))
    put(&job.out, GUIDE_CEILING, at, get(&job.median, 0, at) + margin)
    put(&job.out, GUIDE_BROAD, at, bend * (1 - intricate * INTRICATE_BROAD_LOSS))
    put(&job.out, GUIDE_CROSSWISE, at, intricate)


cdef void crease_guides_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Guiding job = (<const Guiding *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            crease_guides_at(&job, nth_span(tile, span, y))


cdef public int pc_crease_guides(
    Image lightness, Image median, Image cues, Image areas, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, GUIDES) or check_input(lightness, 1, out)
    status = status or check_input(median, 1, out) or check_cues(cues, CUE_FACE, out)
    status = status or check_halved(areas, AREAS, out)
    if status:
        return status
    cdef Guiding job = Guiding(lightness[0], median[0], cues[0], areas[0], out[0])
    return run_tiles(crease_guides_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const float FINE_GAIN "205.0f"  # L*
    const float MOST_SURROUND "5.0f"  # crease: or a bold edge would hide the eye beside it
    const float CROSSWISE_WEIGHT "0.85f"  # ×


cdef struct Creases:
    pycartoon_image lightness
    pycartoon_image flow
    pycartoon_image guides
    pycartoon_image out


cdef inline void pen_creases_at(const Creases *job, Span at) noexcept nogil:
    cdef Edge edge
    cdef Patch p = around(&job.lightness, 0, at, &edge)
    cdef Doubling d = doubling_at(&job.flow, at)
    cdef Curvature bend = curvature_of(
        p, direction_of(doubled(&job.flow, 0, d), doubled(&job.flow, 1, d))
    )
    cdef vf crease = vmax(bend.along, splat(0)) * doubled(&job.guides, GUIDE_CROSSWISE, d)
    crease = (bend.across + crease * CROSSWISE_WEIGHT) * FINE_GAIN
    crease /= vmax(load(p.centre), splat(0)) + CREASE_FLOOR
    crease += doubled(&job.guides, GUIDE_BROAD, d)
    put(&job.out, 0, at, crease)
    crease = clamp(crease, 0, MOST_SURROUND)
    put(&job.out, 1, at, crease * crease)


cdef void pen_creases_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Creases job = (<const Creases *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            pen_creases_at(&job, nth_span(tile, span, y))


cdef public int pc_pen_creases(
    Image lightness, Image flow, Image guides, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 2) or check_input(lightness, 1, out)
    status = status or check_halved(flow, 2, out) or check_halved(guides, GUIDES, out)
    if status:
        return status
    cdef Creases job = Creases(lightness[0], flow[0], guides[0], out[0])
    return run_tiles(pen_creases_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const float CREASE_BAR "0.35f"  # crease
    const Step ROUGH_BAR "STEP(0.75, 0.4)"  # crease for each L*, from elsewhere to a portrait
    const float FEATURE_BAR_LOSS "0.3f"  # share of those
    const float SMALL_FACE_BAR_LOSS "0.15f"  # the same
    const float HAIR_BAR_LOSS "0.5f"  # the same
    const Step SURROUND_BAR "STEP(.8, .6)"  # × the creases nearby, from elsewhere to a portrait
    const float RINGING_RESIDUAL "2.0f"  # L*; JPEG and sharpening leave ripples by bolder details
    const float RINGING_BAR "0.1f"  # crease, added for each L* beyond that
    const float PORE_BAR "1.3f"  # crease, added
    const Step IS_AMID_SKIN "STEP(.6, .9)"  # share
    const Step IS_MOSTLY_SKIN "STEP(.25, .5)"  # share
    const Step HAS_PORES "STEP(.6, 1.1)"  # L* of roughness: a sheen brings them out
    const Step IS_DEEPER_THAN_PORES "STEP(.08, .18)"  # share of the lightness around
    const Step IS_FILLED "STEP(.1, .7)"  # share of intricacy


cdef struct Planning:
    pycartoon_image energy
    pycartoon_image lightness
    pycartoon_image broad
    pycartoon_image cues
    pycartoon_image areas
    pycartoon_image out
    float bar


cdef inline void plan_pen_at(const Planning *job, Span at) noexcept nogil:
    cdef Doubling d = doubling_at(&job.areas, at)
    cdef vf roughness = get(&job.cues, CUE_ROUGHNESS, at)
    cdef vf portrait = doubled(&job.areas, AREA_PORTRAIT, d)
    cdef vf bar = roughness * between(ROUGH_BAR, portrait) + CREASE_BAR
    bar *= 1 - portrait * get(&job.cues, CUE_FACE, at) * FEATURE_BAR_LOSS
    cdef vf small = doubled(&job.areas, AREA_SMALL_FACE, d)
    bar *= 1 - small * SMALL_FACE_BAR_LOSS
    cdef vf broad = vmax(get(&job.broad, 0, at), splat(0))
    cdef vf depth = (broad - get(&job.lightness, 0, at)) / (broad + CREASE_FLOOR)
    cdef vf pores = over(get(&job.cues, CUE_SKIN_COLOR_NEARBY, at), IS_AMID_SKIN)
    pores *= over(roughness, HAS_PORES) * under(depth, IS_DEEPER_THAN_PORES)
    pores *= over(doubled(&job.areas, AREA_CHEEKS, d), IS_MOSTLY_SKIN)
    bar += vmax(get(&job.cues, CUE_RESIDUAL, at) - RINGING_RESIDUAL, splat(0)) * RINGING_BAR
    bar = (bar + pores * PORE_BAR) * job.bar
    cdef vf filled = over(vmax(small, doubled(&job.areas, AREA_INTRICATE, d)), IS_FILLED)
    cdef vf surround = quick_root(vmax(doubled(&job.energy, 0, d), splat(0)))
    surround *= between(SURROUND_BAR, vmax(portrait, filled))
    put(&job.out, STROKE_INK, at, filled / (bar + surround))
    put(&job.out, STROKE_CLAIM, at, doubled(&job.areas, AREA_CLAIM, d))
    bar *= 1 - doubled(&job.areas, AREA_HAIR, d) * HAIR_BAR_LOSS
    put(&job.out, PEN_BAR, at, bar + surround)


cdef void plan_pen_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Planning job = (<const Planning *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            plan_pen_at(&job, nth_span(tile, span, y))


cdef public int pc_plan_pen(
    Image energy, Image lightness, Image broad, Image cues, Image areas, double bar,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef int status = check_output(out, PEN_PLANES) or check_halved(energy, 1, out)
    status = status or check_input(lightness, 1, out) or check_input(broad, 1, out)
    status = status or check_cues(cues, CUE_FACE, out) or check_halved(areas, AREAS, out)
    status = status or check_values(0.1 <= bar <= 10)
    if status:
        return status
    cdef Planning job = Planning(energy[0], lightness[0], broad[0], cues[0], areas[0], out[0], bar)
    return run_tiles(plan_pen_tile, &job, pointwise_grid(out), 0, threads)
