# Strokes: outlines between regions, and creases within them. Both are fields of "ink", which is
# above 1 inside a stroke, so that they can be enlarged first and cut last.

from abi cimport PC_CLAIMS, PC_INK, PYCARTOON_CUBIC, PYCARTOON_LINEAR
from libc.math cimport ceil, fabs, pow
from styles.canvas cimport steadied
from styles.scene cimport Scene, reduced_blur
from styles.steps.planes cimport STROKE_CLAIM, STROKE_INK, STROKE_OPACITY, STROKE_PLANES
from styles.workspace cimport (
    Layer,
    Workspace,
    bytes_on,
    discard,
    fields_on,
    keep_only,
    like,
    made,
    nothing,
    plane,
    planes,
)
from workspace_kernels cimport (
    add_creases,
    broad_creases,
    crease_claims,
    crease_lightness,
    dilate,
    edge_strength,
    fine_crease_lightness,
    fine_creases,
    gaussian,
    grow,
    keep_components,
    outline_strokes,
    plan_creases,
    resize,
    ridges,
    sift_strokes,
    smooth_along,
    stroke_claims,
    stroke_opacity,
)


cdef struct Pen:  # what differs between the styles. private.h says more of the factors.
    double width  # ×
    double outline_gain  # ×, of an edge's salience
    double swell  # ×
    int outline_claim  # what a stroke's pixels must add up to
    double crease_bar  # ×
    double surround_bar  # ×
    int crease_claim
    double crease_sigma  # fine px
    double fine_gain  # ×
    double lip_depth  # L* by which a lip counts as darker, for each unit of red


cdef struct Outlines:  # on the coarse grid
    Layer ink
    Layer opacity


cdef struct Creases:  # on the fine grid
    Layer response
    Layer plan  # on the coarse
    Layer kept


cdef extern from *:
    const float BAR_SPAN "2.0f"  # ×, from a detail of 1 to one of 0
    const float OUTLINE_GAIN "1.25f"  # ×
    const int OUTLINE_CLAIM "1300"  # claim
    const int CREASE_CLAIM "1000"  # claim
    const float FINE_CREASE_SIGMA "1.5f"  # fine px
    const float LIP_DEPTH "0.4f"  # L* for each unit of red


cdef inline double bar_at(double detail) noexcept nogil:
    return pow(BAR_SPAN, 0.5 - detail)


cdef inline Pen outline_pen(double detail, double width) noexcept nogil:
    return Pen(
        width=width, outline_gain=OUTLINE_GAIN / bar_at(detail), swell=1,
        outline_claim=OUTLINE_CLAIM, crease_bar=bar_at(detail), surround_bar=1,
        crease_claim=CREASE_CLAIM, crease_sigma=FINE_CREASE_SIGMA, fine_gain=1, lip_depth=LIP_DEPTH,
    )


cdef extern from *:
    const int STROKE_REACH "5"  # pixels: the side of the square around a stroke that is left alone


cdef inline Layer sifted(
    Workspace *w, Layer ink, Layer claim, int least_claim, Layer out
) noexcept nogil:
    """Without the strokes that are both short and faint."""
    out = made(w, out)
    cdef int mark = w.count
    cdef Layer mask = bytes_on(ink, 1)
    cdef Layer kept = keep_components(w, stroke_claims(w, ink, claim, mask), least_claim, mask)
    sift_strokes(w, ink, kept, dilate(w, kept, STROKE_REACH, mask), out)
    keep_only(w, mark, nothing())
    return out


cdef extern from *:
    const float WIDE_SIGMA "3.2f"  # px
    const float EDGE_SIGMA "1.0f"  # px
    const int EDGE_STEPS "8"  # of smoothing along the flow, before the crest is found
    const int RIDGE_STEPS "8"  # and after
    const float OUTLINE_SIGMA "0.45f"  # px


cdef inline Outlines outlines_of(
    Workspace *w, const Scene *scene, Layer regions, Pen pen
) noexcept nogil:
    """Along the edges at which the L*a*b* of `regions` changes too."""
    cdef Layer field = like(scene.broad), flow = scene.flow, cues = scene.cues
    cdef Layer strokes = made(w, fields_on(field, STROKE_PLANES))
    cdef int index, mark = w.count
    cdef Layer wide = gaussian(w, regions, WIDE_SIGMA, like(regions))
    cdef Layer edges = edge_strength(w, scene.soft, wide, flow, cues, fields_on(field, 2))
    discard(w, wide)
    cdef Layer spare = gaussian(w, plane(edges, 0), EDGE_SIGMA, field)
    cdef Layer strength = smooth_along(w, spare, flow, EDGE_STEPS, field)
    cdef Layer crests = ridges(
        w, strength, plane(edges, 1), plane(scene.soft, 0), flow, cues, pen.outline_gain,
        like(edges),
    )
    for index in range(2):
        smooth_along(w, plane(crests, index), flow, RIDGE_STEPS, plane(edges, index))
    outline_strokes(w, edges, cues, pen.swell, strokes)
    cdef Layer ink = gaussian(w, plane(strokes, STROKE_INK), OUTLINE_SIGMA, spare)
    cdef Layer claims = steadied(w, &scene.canvas, PC_CLAIMS, plane(strokes, STROKE_CLAIM))
    sifted(w, ink, claims, pen.outline_claim, plane(strokes, STROKE_INK))
    keep_only(w, mark, nothing())
    return Outlines(plane(strokes, STROKE_INK), plane(strokes, STROKE_OPACITY))


cdef extern from *:
    const float LIP_SIGMA "3.0f"  # pixels of the half grid, over which the skin's colour is taken
    const float CREASE_SIGMA "1.3f"  # px
    const int CREASE_STEPS "10"  # of smoothing along the flow


cdef inline Layer lightness_for_creases(
    Workspace *w, const Scene *scene, double lip_depth
) noexcept nogil:
    """See pc_crease_lightness."""
    cdef int mark = w.count
    cdef Layer tint = reduced_blur(w, planes(scene.lab, 1, 2), scene.canvas.half, LIP_SIGMA)
    cdef Layer out = crease_lightness(
        w, scene.lab, scene.median, tint, scene.cues, lip_depth, fields_on(scene.lab, 2)
    )
    return keep_only(w, mark, out)


cdef inline Layer crease_response(Workspace *w, const Scene *scene, Pen pen) noexcept nogil:
    """On the fine grid, with its square."""
    cdef int mark = w.count
    cdef Layer field = like(scene.broad), cues = scene.cues
    cdef Layer coarse = lightness_for_creases(w, scene, pen.lip_depth)
    cdef Layer sharp = fine_crease_lightness(
        w, scene.fine_lightness, scene.median, plane(coarse, 1), like(scene.fine_lightness)
    )
    cdef Layer lightness = gaussian(w, sharp, pen.crease_sigma, like(sharp))
    discard(w, sharp)
    cdef Layer broad = gaussian(w, plane(coarse, 0), CREASE_SIGMA, field)
    broad = broad_creases(w, broad, scene.flow, cues, plane(coarse, 0))
    broad = smooth_along(w, broad, scene.flow, CREASE_STEPS, plane(coarse, 1))
    cdef Layer out = fine_creases(
        w, lightness, scene.fine_flow, broad, cues, pen.fine_gain, fields_on(sharp, 2)
    )
    return keep_only(w, mark, out)


cdef extern from *:
    const float SURROUND_SIGMA "1.7f"  # pixels of the half grid


cdef inline Creases creases_of(Workspace *w, const Scene *scene, Pen pen) noexcept nogil:
    cdef Layer response = crease_response(w, scene, pen), mask = bytes_on(response, 1)
    cdef Layer plan = made(w, fields_on(scene.broad, STROKE_PLANES))
    cdef Creases creases = Creases(plane(response, 0), plan, made(w, mask))
    cdef int mark = w.count
    cdef Layer energy = reduced_blur(w, plane(response, 1), scene.canvas.half, SURROUND_SIGMA)
    plan_creases(
        w, energy, plane(scene.soft, 0), scene.cues, pen.crease_bar, pen.surround_bar, creases.plan
    )
    steadied(w, &scene.canvas, PC_CLAIMS, plane(creases.plan, STROKE_CLAIM))
    cdef Layer claims = crease_claims(w, creases.response, creases.plan, mask)
    keep_components(w, claims, pen.crease_claim, creases.kept)
    keep_only(w, mark, nothing())
    return creases


cdef extern from *:
    const float HALF_STROKE "1.7f"  # fine px that a stroke's edge moves for each 1 of the width
    const int DUST "25"  # claim, where it is the ink: what thinning leaves of a faint stroke


cdef inline void widen(Workspace *w, Layer ink, double width, Layer out) noexcept nogil:
    cdef int mark = w.count
    cdef double growth = HALF_STROKE * (width - 1)
    cdef int _, steps = <int>ceil(fabs(growth))  # of at most a pixel
    for _ in range(steps):
        ink = keep_only(w, mark, grow(w, ink, growth / steps, like(ink)))
    sifted(w, ink, ink, DUST, out)
    keep_only(w, mark, nothing())


cdef extern from *:
    const float OUTLINE_REACH "2.0f"  # px, as a sigma, over which an outline's opacity holds


cdef inline Layer with_creases(Workspace *w, Layer ink, Creases creases, Layer out) noexcept nogil:
    cdef Layer nearby = dilate(w, creases.kept, STROKE_REACH, like(creases.kept))
    return add_creases(w, ink, creases.response, creases.plan, creases.kept, nearby, out)


cdef inline Layer inked(
    Workspace *w, const Scene *scene, Outlines outlines, Creases creases, Pen pen
) noexcept nogil:
    """On the fine grid: the ink of them all, then its opacity.

    The outlines and the creases are given back.
    """
    cdef Layer out = made(w, fields_on(creases.kept, 2)), fine = like(creases.response)
    cdef int mark = w.count
    cdef Layer ink = resize(w, outlines.ink, PYCARTOON_CUBIC, fine), field = like(outlines.ink)
    ink = with_creases(w, ink, creases, plane(out, 0) if pen.width == 1 else fine)
    if pen.width != 1:
        widen(w, ink, pen.width, plane(out, 0))
    steadied(w, &scene.canvas, PC_INK, plane(out, 0))
    cdef Layer opacity = stroke_opacity(
        w, gaussian(w, outlines.ink, OUTLINE_REACH, field), outlines.opacity,
        plane(creases.plan, STROKE_OPACITY), field,
    )
    resize(w, opacity, PYCARTOON_LINEAR, plane(out, 1))
    keep_only(w, mark, nothing())
    discard(w, creases.response)
    discard(w, creases.plan)
    discard(w, outlines.ink)
    return out
