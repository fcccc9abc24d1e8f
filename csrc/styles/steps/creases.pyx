"""Creases: thin dark lines such as lids, brows, folds and strands, each drawn once.

They are sought on both grids, and the two responses are added before any is cut.
"""

from abi cimport pycartoon_image
from kernels.color.spans cimport (
    Span,
    get,
    get_bytes,
    get_color,
    nth_span,
    put,
    put_bytes,
    spans_across,
)
from kernels.color.srgb cimport Color
from kernels.edges.stencil cimport (
    Curvature,
    Direction,
    Edge,
    Patch,
    curvature_of,
    direction_of,
    gradient_of,
)
from kernels.resample.doubling cimport Doubling, check_halved, doubled, doubling_at
from runtime.image cimport Image, check_values
from runtime.tiles cimport Tile, pointwise_grid, run_tiles
from simd.maths cimport mix
from simd.vectors cimport if_less, lanes_less, load, quick_root, splat, vf, vmax, vmin
from styles.steps.measures cimport (
    around,
    between,
    check_cues,
    check_halved_cues,
    check_input,
    check_output,
    flow_at,
    if_kept,
    over,
    rough_at,
    skin_at,
    squared_across,
    under,
)
from styles.steps.planes cimport (
    CUE_FACE,
    CUE_FINE,
    CUE_LETTERING,
    CUE_NEAR_FACE,
    CUE_RESIDUAL,
    CUE_SKIN,
    CUE_SMALL_FACE,
    CUE_TEXTURE,
    STROKE_CLAIM,
    STROKE_INK,
    STROKE_OPACITY,
    STROKE_PLANES,
)
from tuning cimport Step


cdef extern from *:
    const float GLINT_MARGIN "1.5f"  # L* above the median; what is lighter gets no ring of ink
    const float LEAST_LIP "1.5f"  # a* − b*/2, above that of the skin around


cdef inline vf rosiness(vf a, vf b) noexcept nogil:
    return a - b * 0.5


cdef struct Lightness:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image lab
    pycartoon_image median
    pycartoon_image tint
    pycartoon_image cues
    pycartoon_image out
    float lip_depth


cdef inline void crease_lightness_at(const Lightness *job, Span at) noexcept nogil:
    """Lips count as darker than they are, since they may be as light as the skin."""
    cdef Color lab = get_color(&job.lab, at)
    cdef Doubling d = doubling_at(&job.tint, at)
    cdef vf lip = rosiness(lab.y - doubled(&job.tint, 0, d), lab.z - doubled(&job.tint, 1, d))
    lip = vmax(lip - LEAST_LIP, splat(0)) * get(&job.cues, CUE_NEAR_FACE, at) * job.lip_depth
    put(&job.out, 0, at, vmin(lab.x, get(&job.median, 0, at) + GLINT_MARGIN) - lip)
    put(&job.out, 1, at, lip)


cdef void crease_lightness_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Lightness job = (<const Lightness *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            crease_lightness_at(&job, nth_span(tile, span, y))


cdef public int pc_crease_lightness(
    Image lab, Image median, Image tint, Image cues, double lip_depth, pycartoon_image *out,
    int threads,
) noexcept nogil:
    cdef int status = check_output(out, 2) or check_input(lab, 3, out)
    status = status or check_input(median, 1, out) or check_halved(tint, 2, out)
    status = status or check_cues(cues, CUE_NEAR_FACE, out) or check_values(0 <= lip_depth <= 10)
    if status:
        return status
    cdef Lightness job = Lightness(lab[0], median[0], tint[0], cues[0], out[0], lip_depth)
    return run_tiles(crease_lightness_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const float CREASE_GAIN "70.0f"  # L*: a curvature is multiplied by this over (L* + the floor)
    const float CREASE_FLOOR "25.0f"  # L*
    const float EDGE_LOSS "0.06f"  # per px, × the slope: the foot of an edge is the outline's
    const float SMALL_LOSS "0.6f"  # share, on small faces and lettering, which it would blot
    const Step SKIN_GAIN "STEP(.35, 1.3)"  # ×, from elsewhere to skin


cdef inline vf relative(vf curvature, vf lightness, float gain) noexcept nogil:
    return curvature * gain / (vmax(lightness, splat(0)) + CREASE_FLOOR)


cdef struct Broad:
    pycartoon_image lightness
    pycartoon_image flow
    pycartoon_image cues
    pycartoon_image out


cdef inline void broad_creases_at(const Broad *job, Span at) noexcept nogil:
    cdef Edge edge
    cdef Patch p = around(&job.lightness, 0, at, &edge)
    cdef Direction d = flow_at(&job.flow, at)
    cdef vf slope = quick_root(squared_across(gradient_of(p), d))
    cdef vf bend = curvature_of(p, d).across - slope * EDGE_LOSS
    cdef vf small = vmax(get(&job.cues, CUE_SMALL_FACE, at), get(&job.cues, CUE_LETTERING, at))
    bend *= between(SKIN_GAIN, vmax(skin_at(&job.cues, at), get(&job.cues, CUE_NEAR_FACE, at)))
    put(&job.out, 0, at, relative(bend * (1 - small * SMALL_LOSS), load(p.centre), CREASE_GAIN))


cdef void broad_creases_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Broad job = (<const Broad *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            broad_creases_at(&job, nth_span(tile, span, y))


cdef public int pc_broad_creases(
    Image lightness, Image flow, Image cues, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 1) or check_input(lightness, 1, out)
    status = status or check_input(flow, 2, out) or check_cues(cues, CUE_SKIN, out)
    if status:
        return status
    cdef Broad job = Broad(lightness[0], flow[0], cues[0], out[0])
    return run_tiles(broad_creases_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const float FINE_GLINT_MARGIN "4.0f"  # L*


cdef struct FineLightness:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image lightness
    pycartoon_image median
    pycartoon_image lips
    pycartoon_image out


cdef inline void fine_crease_lightness_at(const FineLightness *job, Span at) noexcept nogil:
    cdef Doubling d = doubling_at(&job.median, at)
    cdef vf most = doubled(&job.median, 0, d) + FINE_GLINT_MARGIN
    put(&job.out, 0, at, vmin(get(&job.lightness, 0, at), most) - doubled(&job.lips, 0, d))


cdef void fine_crease_lightness_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef FineLightness job = (<const FineLightness *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            fine_crease_lightness_at(&job, nth_span(tile, span, y))


cdef public int pc_fine_crease_lightness(
    Image lightness, Image median, Image lips, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 1) or check_input(lightness, 1, out)
    status = status or check_halved(median, 1, out) or check_halved(lips, 1, out)
    if status:
        return status
    cdef FineLightness job = FineLightness(lightness[0], median[0], lips[0], out[0])
    return run_tiles(fine_crease_lightness_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const float FINE_CREASE_GAIN "280.0f"  # as CREASE_GAIN, for pixels of half the size
    const float SPOT_WEIGHT "0.9f"  # × of what curves both ways in a face: a pupil, a nostril
    const Step FINE_EDGE_LOSS "STEP(0.2, 0.08)"  # as EDGE_LOSS, from elsewhere to a face
    const Step FINE_GAIN "STEP(.25, .6)"  # ×, from elsewhere to where it is drawn finely


cdef struct Fine:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image lightness
    pycartoon_image flow
    pycartoon_image broad
    pycartoon_image cues
    pycartoon_image out
    float gain


cdef inline void fine_creases_at(const Fine *job, Span at) noexcept nogil:
    cdef Edge edge
    cdef Patch p = around(&job.lightness, 0, at, &edge)
    cdef Doubling d = doubling_at(&job.flow, at)
    cdef Direction way = direction_of(doubled(&job.flow, 0, d), doubled(&job.flow, 1, d))
    cdef Curvature bend = curvature_of(p, way)
    cdef vf face = doubled(&job.cues, CUE_FACE, d)
    cdef vf spot = vmax(vmin(bend.across, bend.along), splat(0))
    # On a small face, the flow follows the cheeks, and may run straight across the mouth.
    cdef vf crosswise = vmax(bend.along - bend.across, splat(0))
    cdef vf crease = bend.across + crosswise * doubled(&job.cues, CUE_SMALL_FACE, d)
    crease += spot * face * SPOT_WEIGHT
    cdef vf slope = quick_root(squared_across(gradient_of(p), way))
    cdef vf fine = doubled(&job.cues, CUE_FINE, d)
    crease -= slope * between(FINE_EDGE_LOSS, face)
    crease *= between(Step(FINE_GAIN.start, FINE_GAIN.end * job.gain), fine)
    crease = relative(crease, load(p.centre), FINE_CREASE_GAIN) + doubled(&job.broad, 0, d)
    put(&job.out, 0, at, crease)
    put(&job.out, 1, at, vmax(crease, splat(0)) * crease)


cdef void fine_creases_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Fine job = (<const Fine *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            fine_creases_at(&job, nth_span(tile, span, y))


cdef public int pc_fine_creases(
    Image lightness, Image flow, Image broad, Image cues, double gain, pycartoon_image *out,
    int threads,
) noexcept nogil:
    cdef int status = check_output(out, 2) or check_input(lightness, 1, out)
    status = status or check_halved(flow, 2, out) or check_halved(broad, 1, out)
    status = status or check_halved_cues(cues, out) or check_values(0 <= gain <= 10)
    if status:
        return status
    cdef Fine job = Fine(lightness[0], flow[0], broad[0], cues[0], out[0], gain)
    return run_tiles(fine_creases_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const float CREASE_BAR "0.3f"  # crease
    const float ROUGH_BAR "1.2f"  # crease, added
    const float TEXTURE_BAR "0.1f"  # crease, added for each L*
    const float RINGING_RESIDUAL "3.0f"  # L*; sharpening leaves a dark halo beside bolder details
    const float RINGING_BAR "0.15f"  # crease, added for each L* beyond that
    const float FACE_BAR "0.4f"  # crease, in place of all those
    const Step SURROUND_BAR "STEP(.75, 1)"  # × the creases nearby, added; more on a small face
    const float FINE_CLAIM "2.5f"  # ×, added
    const float SMALL_FACE_CLAIM "14.0f"  # ×, added: an eye is short
    const Step IS_FIRM "STEP(0.2, 0.8)"  # crease, nearby
    const float DEPTH_PER_CREASE "8.0f"  # L*
    const Step IS_PALE "STEP(52, 78)"  # L* at the crease's bottom: a wrinkle, or a cloud
    const Step OPACITY "STEP(0.35, 0.85)"  # share, from a faint or pale crease to a firm one
    const float SMALL_FACE_OPACITY_LOSS "0.3f"  # share


cdef struct Planning:
    pycartoon_image energy
    pycartoon_image lightness
    pycartoon_image cues
    pycartoon_image out
    float bar
    float surround_bar


cdef inline void plan_creases_at(const Planning *job, Span at) noexcept nogil:
    """Strong neighbours raise the bar, which thins bold strokes and hides faint ones."""
    cdef vf energy = doubled(&job.energy, 0, doubling_at(&job.energy, at))
    cdef vf surround = quick_root(vmax(energy, splat(0)))
    cdef vf face = get(&job.cues, CUE_FACE, at), small = get(&job.cues, CUE_SMALL_FACE, at)
    cdef vf bar = rough_at(&job.cues, at) * ROUGH_BAR + CREASE_BAR
    bar += vmax(get(&job.cues, CUE_RESIDUAL, at) - RINGING_RESIDUAL, splat(0)) * RINGING_BAR
    bar = mix(bar + get(&job.cues, CUE_TEXTURE, at) * TEXTURE_BAR, splat(FACE_BAR), face)
    bar *= job.bar
    cdef vf fine = get(&job.cues, CUE_FINE, at)
    cdef vf bottom = get(&job.lightness, 0, at) - surround * DEPTH_PER_CREASE
    cdef vf opacity = between(OPACITY, over(surround, IS_FIRM) * under(bottom, IS_PALE))
    bar += surround * between(SURROUND_BAR, small) * between(Step(1, job.surround_bar), fine)
    put(&job.out, STROKE_INK, at, 1 / bar)
    put(&job.out, STROKE_CLAIM, at, 1 + fine * FINE_CLAIM + small * SMALL_FACE_CLAIM)
    put(&job.out, STROKE_OPACITY, at, opacity * (1 - small * SMALL_FACE_OPACITY_LOSS))


cdef void plan_creases_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Planning job = (<const Planning *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            plan_creases_at(&job, nth_span(tile, span, y))


cdef public int pc_plan_creases(
    Image energy, Image lightness, Image cues, double bar, double surround_bar,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef int status = check_output(out, STROKE_PLANES) or check_halved(energy, 1, out)
    status = status or check_input(lightness, 1, out) or check_cues(cues, CUE_FINE, out)
    status = status or check_values(0.1 <= bar <= 10 and 0 <= surround_bar <= 10)
    if status:
        return status
    cdef Planning job = Planning(energy[0], lightness[0], cues[0], out[0], bar, surround_bar)
    return run_tiles(plan_creases_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const float MOST_INK_CLAIM "4.8f"  # claim, of the square of the ink


cdef struct Claims:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image creases
    pycartoon_image plan
    pycartoon_image out


cdef inline void crease_claims_at(const Claims *job, Span at) noexcept nogil:
    cdef Doubling d = doubling_at(&job.plan, at)
    cdef vf ink = get(&job.creases, 0, at) * doubled(&job.plan, STROKE_INK, d), claim = splat(0)
    if lanes_less(splat(1), ink):
        claim = vmin(ink * ink, splat(MOST_INK_CLAIM)) * doubled(&job.plan, STROKE_CLAIM, d)
    put_bytes(&job.out, at, if_less(splat(1), ink, claim, splat(0)))


cdef void crease_claims_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Claims job = (<const Claims *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            crease_claims_at(&job, nth_span(tile, span, y))


cdef public int pc_crease_claims(
    Image creases, Image plan, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 0) or check_input(creases, 1, out)
    status = status or check_halved(plan, STROKE_PLANES, out)
    if status:
        return status
    cdef Claims job = Claims(creases[0], plan[0], out[0])
    return run_tiles(crease_claims_tile, &job, pointwise_grid(out), 0, threads)


cdef struct Adding:
    pycartoon_image ink
    pycartoon_image creases
    pycartoon_image plan
    pycartoon_image kept
    pycartoon_image nearby
    pycartoon_image out


cdef inline void add_creases_at(const Adding *job, Span at) noexcept nogil:
    cdef vf ink = get(&job.ink, 0, at), nearby = get_bytes(&job.nearby, at), crease
    if lanes_less(splat(0), nearby):
        crease = doubled(&job.plan, STROKE_INK, doubling_at(&job.plan, at))
        crease *= get(&job.creases, 0, at)
        ink = vmax(ink, if_kept(crease, get_bytes(&job.kept, at), nearby))
    put(&job.out, 0, at, ink)


cdef void add_creases_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Adding job = (<const Adding *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            add_creases_at(&job, nth_span(tile, span, y))


cdef public int pc_add_creases(
    Image ink, Image creases, Image plan, Image kept, Image nearby, pycartoon_image *out,
    int threads,
) noexcept nogil:
    cdef int status = check_output(out, 1) or check_input(ink, 1, out)
    status = status or check_input(creases, 1, out) or check_halved(plan, STROKE_PLANES, out)
    status = status or check_input(kept, 0, out) or check_input(nearby, 0, out)
    if status:
        return status
    cdef Adding job = Adding(ink[0], creases[0], plan[0], kept[0], nearby[0], out[0])
    return run_tiles(add_creases_tile, &job, pointwise_grid(out), 0, threads)
