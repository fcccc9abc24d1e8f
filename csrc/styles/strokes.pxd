# Strokes: bold ones from the coarse grid, which turn thin where the scene is drawn finely.

from abi cimport PYCARTOON_LINEAR
from libc.math cimport ceil, fabs, pow
from studio_kernels cimport (
    cel_creases,
    cel_ink,
    cel_strokes,
    color_tensor,
    dilate,
    fill_shadows,
    fine_creases,
    fine_lightness,
    gaussian,
    grow,
    ink_features,
    keep_components,
    merge_ink,
    plan_pen,
    resize,
    sift_strokes,
    smooth_along,
    stroke_claims,
)
from styles.scene cimport Scene, near_faces
from styles.steps.planes cimport PEN_OPACITY, PEN_PLANES
from styles.studio cimport (
    Layer,
    Studio,
    bytes_on,
    fields_on,
    filled,
    keep_only,
    like,
    made,
    nothing,
    plane,
    planes,
)
from tuning cimport (
    FEATURE_FLOW_SIGMA,
    FEATURE_INK_SIGMA,
    FINE_GLINT_MARGIN,
    FINE_SIGMA,
    FINE_STROKE_CLAIM,
    HALF_STROKE,
    INK_SIGMA,
    LINE_ART_CLAIM,
    LINE_ART_SIGMA,
    LINE_ART_STEPS,
    STROKE_CLAIM,
    STROKE_REACH,
    STROKE_STEPS,
    STROKE_THRESHOLD,
    SURROUND_SIGMA,
    THRESHOLD_SPAN,
)


cdef struct Pen:
    double threshold
    double width
    double feature_ink  # for styles whose colour does not show a small face
    bint is_line_art
    double shadow_level  # 0 for none


cdef inline double threshold_at(double detail, double usual) noexcept nogil:
    return usual * pow(THRESHOLD_SPAN, 0.5 - detail)


cdef inline Pen outline_pen(double detail, double line_width) noexcept nogil:
    return Pen(threshold_at(detail, STROKE_THRESHOLD), line_width, 0, False, 0)


cdef inline int claim_for(Pen pen, int usual) noexcept nogil:
    return <int>(usual * LINE_ART_CLAIM) if pen.is_line_art else usual


cdef inline Layer pen_plan(Studio *s, const Scene *scene, Pen pen) noexcept nogil:
    cdef int mark = s.count
    cdef double threshold = pen.threshold
    cdef Layer coarse = scene.canvas.coarse, field = fields_on(coarse, 1), texture = scene.texture
    cdef Layer found = cel_creases(
        s, scene.lightness, plane(scene.tensor, 2), scene.flow, texture, scene.exposure,
        fields_on(coarse, 2),
    )
    cdef Layer creases = smooth_along(s, plane(found, 0), scene.flow, STROKE_STEPS, field)
    cdef Layer energy = gaussian(s, plane(found, 1), SURROUND_SIGMA, field)
    cdef Layer claims = cel_strokes(s, creases, energy, texture, threshold, coarse)
    cdef Layer kept = keep_components(s, claims, claim_for(pen, STROKE_CLAIM), coarse)
    # Fine strokes may lie anywhere, so the opacity is wanted everywhere.
    cdef Layer strokes = cel_ink(
        s, creases, energy, texture, threshold, kept, filled(s, coarse, 1), scene.lightness,
        scene.exposure, fields_on(coarse, 2),
    )
    cdef Layer ink = gaussian(s, plane(strokes, 0), INK_SIGMA, field)
    cdef Layer near_face = near_faces(s, scene) if pen.feature_ink else nothing()
    cdef Layer plan = plan_pen(
        s, ink, plane(strokes, 1), energy, texture, scene.median, scene.scale, near_face,
        threshold, pen.feature_ink, pen.is_line_art, fields_on(coarse, PEN_PLANES),
    )
    return keep_only(s, mark, plan)


cdef inline Layer fine_flow(Studio *s, const Scene *scene, Pen pen) noexcept nogil:
    if not pen.feature_ink:
        return scene.flow
    cdef Layer tensor = color_tensor(s, scene.small, fields_on(scene.small, 3))
    return gaussian(s, planes(tensor, 0, 2), FEATURE_FLOW_SIGMA, like(scene.flow))


cdef inline Layer merged_ink(Studio *s, const Scene *scene, Pen pen, Layer plan) noexcept nogil:
    cdef int mark = s.count
    cdef Layer form = fields_on(scene.photo, 1), flow = fine_flow(s, scene, pen)
    # With no colour, a white letter shows only by its outline.
    cdef double glint_margin = 100 if pen.is_line_art else FINE_GLINT_MARGIN
    cdef Layer sharp = fine_lightness(s, scene.photo, plan, glint_margin, form)
    cdef Layer lightness = gaussian(
        s, sharp, LINE_ART_SIGMA if pen.is_line_art else FINE_SIGMA, form
    )
    cdef Layer creases = fine_creases(s, lightness, flow, plan, scene.exposure, form)
    if pen.is_line_art:
        flow = resize(s, flow, PYCARTOON_LINEAR, fields_on(form, 2))
        creases = smooth_along(s, creases, flow, LINE_ART_STEPS, form)
    cdef Layer ink = merge_ink(s, creases, plan, form)
    if pen.feature_ink:
        sharp = gaussian(s, sharp, FEATURE_INK_SIGMA, form)
        ink = ink_features(s, scene.photo, ink, sharp, plan, scene.exposure, form)
    if pen.shadow_level:
        ink = fill_shadows(
            s, ink, lightness, scene.lightness, scene.skin, plan, pen.shadow_level, scene.exposure,
            form,
        )
    return keep_only(s, mark, ink)


cdef inline void widen_strokes(Studio *s, Layer ink, double line_width, Layer out) noexcept nogil:
    cdef int mark = s.count
    cdef double growth = HALF_STROKE * (line_width - 1)
    cdef int _, steps = <int>ceil(fabs(growth))  # of at most a pixel
    for _ in range(steps - 1):
        ink = keep_only(s, mark, grow(s, ink, growth / steps, like(ink)))
    grow(s, ink, growth / steps, out)


cdef inline Layer sift(Studio *s, Layer ink, Layer plan, int least_claim, Layer out) noexcept nogil:
    cdef Layer form = bytes_on(ink, 1)
    cdef Layer kept = keep_components(s, stroke_claims(s, ink, plan, form), least_claim, form)
    return sift_strokes(s, ink, kept, dilate(s, kept, STROKE_REACH, form), out)


cdef inline Layer strokes_of(Studio *s, const Scene *scene, Pen pen) noexcept nogil:
    """On the fine grid: a field that is above 1 inside the strokes, then their opacity."""
    cdef int mark = s.count
    cdef Layer plan = pen_plan(s, scene, pen)
    cdef Layer ink = merged_ink(s, scene, pen, plan), out = made(s, fields_on(ink, 2))
    if pen.width == 1:
        sift(s, ink, plan, FINE_STROKE_CLAIM, plane(out, 0))
    else:
        widen_strokes(s, sift(s, ink, plan, FINE_STROKE_CLAIM, like(ink)), pen.width, ink)
        # Thinning leaves dust of a faint stroke.
        sift(s, ink, plan, FINE_STROKE_CLAIM // 3, plane(out, 0))
    resize(s, plane(plan, PEN_OPACITY), PYCARTOON_LINEAR, plane(out, 1))
    return keep_only(s, mark, out)
