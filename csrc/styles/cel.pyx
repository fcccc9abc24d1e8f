"""The cel style: flat colour under outlines. pc_draw_cel tells its stages in order."""

from abi cimport (
    PC_FIELD,
    PC_OR_NULL,
    PYCARTOON_BAD_IMAGE,
    pc_stages,
    pc_subject,
    pycartoon_cel_settings,
    pycartoon_image,
)
from dispatch cimport pc_expect_image, pc_expect_range
from libc.string cimport memset
from runtime.image cimport Image, is_rgb
from styles.canvas cimport Canvas, canvas_for, finish
from styles.flat_color cimport flat_tones, softness_at, with_features, with_skin
from styles.one_call cimport Call, close_call, open_drawing
from styles.scene cimport Scene, show_fineness, study
from styles.steps.measures cimport scalar_over
from styles.strokes cimport Creases, Outlines, Pen, creases_of, inked, outline_pen, outlines_of
from styles.workspace cimport (
    Layer,
    Workspace,
    close_workspace,
    given,
    nothing,
    open_workspace,
    require,
)
from tuning cimport Step


cdef extern from *:
    const Step IS_SMALL "STEP(1, 0.3)"  # shrinkage
    const float SMALL_CREASE_SIGMA "1.15f"  # fine px; the pen says what these are
    const float SMALL_FINE_GAIN "1.3f"  # ×
    const float SMALL_SURROUND_BAR "0.9f"  # ×
    const float SMALL_CLAIM "0.6f"  # ×


cdef inline Pen sharpened(Pen pen, double shrinkage) noexcept nogil:
    """On a small picture's grid, the same strokes are thinner and shorter."""
    cdef double small = scalar_over(shrinkage, IS_SMALL), claim = 1 + (SMALL_CLAIM - 1) * small
    pen.swell *= (1 - small) * (1 - small)
    pen.crease_sigma += (SMALL_CREASE_SIGMA - pen.crease_sigma) * small
    pen.fine_gain += (SMALL_FINE_GAIN - pen.fine_gain) * small
    pen.surround_bar += (SMALL_SURROUND_BAR - pen.surround_bar) * small
    pen.outline_claim = <int>(pen.outline_claim * claim)
    pen.crease_claim = <int>(pen.crease_claim * claim)
    return pen


cdef public int pc_draw_cel(
    const pc_subject *subject, const pycartoon_cel_settings *o, const pc_stages *stages,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef Workspace workspace = open_workspace(threads)
    cdef Workspace *w = &workspace
    cdef Canvas c = canvas_for(w, subject, o.detail)
    require(w, is_rgb(out), PYCARTOON_BAD_IMAGE)
    w.status = (
        w.status
        or pc_expect_range("line_width", o.line_width, 0.25, 3)
        or pc_expect_range("line_strength", o.line_strength, 0, 2)
        or pc_expect_range("levels", o.levels, 2, 32)
        or pc_expect_range("saturation", o.saturation, 0, 3)
        or pc_expect_image("saliency", o.saliency, PC_FIELD | PC_OR_NULL)
    )
    if w.status:
        return w.status

    cdef Scene scene = study(w, c, given(o.saliency), o.detail)
    cdef Pen pen = sharpened(outline_pen(o.detail, o.line_width), c.shrinkage)
    cdef Layer color = flat_tones(w, &scene, o.levels)
    cdef Outlines outlines = outlines_of(w, &scene, color, pen)
    cdef Creases creases = creases_of(w, &scene, pen)
    cdef Layer strokes = inked(w, &scene, outlines, creases, pen)
    color = with_skin(w, &scene, color, softness_at(o.levels))
    color = with_features(w, &scene, color, 1, o.saturation)

    show_fineness(w, &scene, stages)
    finish(w, &c, color, strokes, o.line_strength, out[0])
    if stages and stages.lines:
        finish(w, &c, nothing(), strokes, o.line_strength, stages.lines[0])
    if stages and stages.color:
        finish(w, &c, color, nothing(), 0, stages.color[0])
    return close_workspace(w)


cdef public void pycartoon_cel_defaults(pycartoon_cel_settings *settings) noexcept nogil:
    if settings:
        memset(settings, 0, sizeof(settings[0]))
        settings.detail, settings.line_width, settings.line_strength = 0.5, 1, 1
        settings.levels, settings.saturation = 8, 1.2


cdef public int pycartoon_cel(
    Image image, const pycartoon_cel_settings *settings, pycartoon_image *out, int threads
) noexcept nogil:
    cdef pycartoon_cel_settings o
    cdef Call call
    pycartoon_cel_defaults(&o)
    if settings:
        o = settings[0]
    if open_drawing(&call, image, out, o.channel_order, threads):
        call.workspace.status = pc_draw_cel(&call.subject, &o, NULL, &call.cartoon, threads)
    return close_call(&call)
