"""Outlines: ridges of the colour gradient, where the colour differs well to both sides."""

from abi cimport pycartoon_image
from kernels.color.spans cimport Span, get, nth_span, put, spans_across
from kernels.edges.stencil cimport Direction, Edge, Gradient, Patch, curvature_of, gradient_of
from runtime.image cimport Image, check_values
from runtime.tiles cimport Tile, pointwise_grid, run_tiles
from simd.vectors cimport if_less, load, quick_root, splat, vf, vmax, vmin
from styles.steps.measures cimport (
    around,
    between,
    check_cues,
    check_input,
    check_output,
    flow_at,
    gradient_at,
    over,
    squared,
    squared_across,
    under,
)
from styles.steps.planes cimport (
    CUE_FACE,
    CUE_FINE,
    CUE_NEAR_FACE,
    CUE_RESIDUAL,
    CUE_SKIN_COLOR_NEARBY,
    CUE_SKIN_NEARBY,
    CUE_TEXTURE,
    STROKE_CLAIM,
    STROKE_INK,
    STROKE_OPACITY,
    STROKE_PLANES,
)
from tuning cimport Step


cdef extern from *:
    const float CHROMA_WEIGHT "1.55f"  # × a slope in a* or b*
    const Step IS_AMID_SKIN "STEP(0.3, 0.6)"  # share
    const float LIP_RED_LOSS "1.25f"  # of that weight in a face, or lips would be ringed in black
    const float LIP_YELLOW_LOSS "0.95f"  # the same
    const float DARK_SHIFT "0.7f"  # px to the darker side, so that a stroke eats into no face
    const float WIDE_SPAN "8.0f"  # px over which the wide blur spreads a step


cdef struct Edges:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image lab
    pycartoon_image wide
    pycartoon_image flow
    pycartoon_image cues
    pycartoon_image out


cdef inline void edge_strength_at(const Edges *job, Span at) noexcept nogil:
    """A wide blur cancels the two sides of a thin line, which so gets no outlines."""
    cdef vf in_face = over(get(&job.cues, CUE_SKIN_COLOR_NEARBY, at), IS_AMID_SKIN)
    in_face *= get(&job.cues, CUE_NEAR_FACE, at)
    cdef vf[3] weights = [
        splat(1), CHROMA_WEIGHT - in_face * LIP_RED_LOSS, CHROMA_WEIGHT - in_face * LIP_YELLOW_LOSS
    ]
    cdef Direction d = flow_at(&job.flow, at)
    cdef vf weight, across = splat(0), size = splat(1e-4), agreement = splat(0)
    cdef Gradient near, far
    cdef Edge edge
    cdef int plane
    for plane in range(3):
        near, far = gradient_at(&job.lab, plane, at), gradient_at(&job.wide, plane, at)
        weight = weights[plane] * weights[plane]
        across += squared_across(near, d) * weight
        size += squared(near) * weight
        agreement += (near.x * far.x + near.y * far.y) * weight
    cdef vf bend = curvature_of(around(&job.lab, 0, at, &edge), d).across
    put(&job.out, 0, at, quick_root(across) + bend * DARK_SHIFT)
    put(&job.out, 1, at, vmax(agreement, splat(0)) * WIDE_SPAN / quick_root(size))


cdef void edge_strength_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Edges job = (<const Edges *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            edge_strength_at(&job, nth_span(tile, span, y))


cdef public int pc_edge_strength(
    Image lab, Image wide, Image flow, Image cues, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 2) or check_input(lab, 3, out) or check_input(wide, 3, out)
    status = status or check_input(flow, 2, out) or check_cues(cues, CUE_NEAR_FACE, out)
    if status:
        return status
    cdef Edges job = Edges(lab[0], wide[0], flow[0], cues[0], out[0])
    return run_tiles(edge_strength_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const float RIDGE_REACH "3.0f"  # px from the crest
    const float LEAST_BEND "0.03f"  # L* per px³; JPEG's blocks in a blurred background have less
    const Step IS_SHARP "STEP(.01, .065)"  # per px²: the crest's bend over its height
    const float SMOOTH_SHARPNESS "0.06f"  # the same, added within skin and in a blurred background
    const Step IS_IN_FOCUS "STEP(.3, 1)"  # L* of residual
    const Step IS_WITHIN_SKIN "STEP(0.55, 0.85)"  # share
    const Step IS_WITHIN_FACE "STEP(.5, .8)"  # share
    const float MOST_BLUR "7.0f"  # px: a step counts for at most this times its slope
    const float THIN_DETAIL "4.0f"  # L* of residual, beyond which an edge is a letter's or a twig's
    const float THIN_DETAIL_LOSS "2.5f"  # × that excess, off the step
    const float STEP_BAR "4.5f"  # L*a*b*, for a salience of 1
    const float TEXTURE_BAR "1.55f"  # × the texture, added
    const float SKIN_BAR "4.0f"  # L*a*b*, added
    const float FACE_BAR "20.0f"  # L*a*b*, added
    const float FEATURE_BAR "15.0f"  # L*a*b*, added: creases draw the eyes and the mouth
    const Step IS_PALE "STEP(62, 78)"  # L*
    const Step IS_CRISP "STEP(0.12, 0.24)"  # as IS_SHARP
    const float CLOUD_BAR "9.0f"  # L*a*b*, added where it is pale and not crisp
    const float MOST_SALIENCE "3.0f"  # salience


cdef inline vf salience_at(
    Image cues, Span at, vf lightness, vf height, vf bend, vf step
) noexcept nogil:
    cdef vf in_face = over(get(cues, CUE_SKIN_COLOR_NEARBY, at), IS_WITHIN_FACE)
    cdef vf in_skin = over(get(cues, CUE_SKIN_NEARBY, at), IS_WITHIN_SKIN)
    cdef vf on_face = in_face * get(cues, CUE_NEAR_FACE, at)
    in_skin = vmax(in_skin, on_face)
    cdef vf sharpness = (bend - LEAST_BEND) / (height + splat(0.01))
    sharpness -= vmax(in_skin, under(get(cues, CUE_RESIDUAL, at), IS_IN_FOCUS)) * SMOOTH_SHARPNESS
    cdef vf thin = vmax(get(cues, CUE_RESIDUAL, at) - THIN_DETAIL, splat(0)) * THIN_DETAIL_LOSS
    cdef vf bar = get(cues, CUE_TEXTURE, at) * TEXTURE_BAR + STEP_BAR
    bar += in_skin * SKIN_BAR + on_face * FACE_BAR
    bar += over(lightness, IS_PALE) * under(sharpness, IS_CRISP) * CLOUD_BAR
    bar += in_face * get(cues, CUE_FACE, at) * FEATURE_BAR
    return vmax(vmin(step, height * MOST_BLUR) - thin, splat(0)) * over(sharpness, IS_SHARP) / bar


cdef struct Ridges:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image strength
    pycartoon_image step
    pycartoon_image lightness
    pycartoon_image flow
    pycartoon_image cues
    pycartoon_image out
    float gain


cdef inline void ridges_at(const Ridges *job, Span at) noexcept nogil:
    """The way to the crest is the slope over the bend, so a stroke's width is our own choice."""
    cdef Edge edge
    cdef Patch p = around(&job.strength, 0, at, &edge)
    cdef Direction d = flow_at(&job.flow, at)
    cdef vf height = vmax(load(p.centre), splat(0)), bend = -curvature_of(p, d).across
    cdef vf reach = (vmax(bend, splat(0)) + height * splat(0.01) + splat(0.002)) * RIDGE_REACH
    cdef vf crest = vmax(1 - squared_across(gradient_of(p), d) / (reach * reach), splat(0))
    crest = if_less(splat(0), bend, crest * crest, splat(0))
    cdef vf salience = salience_at(
        &job.cues, at, get(&job.lightness, 0, at), height, bend, get(&job.step, 0, at)
    ) * job.gain
    put(&job.out, 0, at, crest)
    put(&job.out, 1, at, crest * vmin(salience, splat(MOST_SALIENCE)))


cdef void ridges_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Ridges job = (<const Ridges *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            ridges_at(&job, nth_span(tile, span, y))


cdef public int pc_ridges(
    Image strength, Image step, Image lightness, Image flow, Image cues, double gain,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef int status = check_output(out, 2) or check_input(strength, 1, out)
    status = status or check_input(step, 1, out) or check_input(lightness, 1, out)
    status = status or check_input(flow, 2, out) or check_cues(cues, CUE_SKIN_NEARBY, out)
    status = status or check_values(0.1 <= gain <= 10)
    if status:
        return status
    cdef Ridges job = Ridges(strength[0], step[0], lightness[0], flow[0], cues[0], out[0], gain)
    return run_tiles(ridges_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const Step APPEARS "STEP(0.2, 0.7)"  # salience
    const float THIN_INK "1.9f"  # ink on the crest, by then
    const Step SWELLS "STEP(0.7, 2.8)"  # salience
    const float BOLD_INK "2.5f"  # ink, added by then
    const float FINE_INK_LOSS "0.7f"  # share of that
    const Step IS_WORTHY "STEP(0.6, 2.6)"  # salience
    const float WORTHY_CLAIM "9.0f"  # claim, added to a pixel's 1
    const Step IS_BY_SKIN "STEP(0.25, 0.5)"  # share
    const float SKIN_CLAIM_LOSS "0.8f"  # share of that: a short stroke there is a scar
    const Step DARKENS "STEP(0.5, 1.5)"  # salience
    const Step OPACITY "STEP(0.55, 0.92)"  # share, over that


cdef struct Inking:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image ridges
    pycartoon_image cues
    pycartoon_image out
    float swell


cdef inline void outline_strokes_at(const Inking *job, Span at) noexcept nogil:
    """A stroke swells and tapers with its salience."""
    cdef vf crest = get(&job.ridges, 0, at)
    cdef vf salience = get(&job.ridges, 1, at) / (vmax(crest, splat(0)) + splat(0.05))
    cdef vf bold = over(salience, SWELLS) * (1 - get(&job.cues, CUE_FINE, at) * FINE_INK_LOSS)
    bold *= job.swell
    cdef vf worth = over(salience, IS_WORTHY)
    cdef vf on_skin = over(get(&job.cues, CUE_SKIN_NEARBY, at), IS_BY_SKIN) * SKIN_CLAIM_LOSS
    put(&job.out, STROKE_INK, at, crest * (over(salience, APPEARS) * THIN_INK + bold * BOLD_INK))
    put(&job.out, STROKE_CLAIM, at, 1 + worth * quick_root(worth) * WORTHY_CLAIM * (1 - on_skin))
    put(&job.out, STROKE_OPACITY, at, between(OPACITY, over(salience, DARKENS)))


cdef void outline_strokes_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Inking job = (<const Inking *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            outline_strokes_at(&job, nth_span(tile, span, y))


cdef public int pc_outline_strokes(
    Image ridges, Image cues, double swell, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, STROKE_PLANES) or check_input(ridges, 2, out)
    status = status or check_cues(cues, CUE_SKIN_NEARBY, out)
    status = status or check_values(0 <= swell <= 10)
    if status:
        return status
    cdef Inking job = Inking(ridges[0], cues[0], out[0], swell)
    return run_tiles(outline_strokes_tile, &job, pointwise_grid(out), 0, threads)
