"""The ink style: black line art on white."""

from abi cimport (
    PC_CLAIMS,
    PC_INK,
    PYCARTOON_BAD_IMAGE,
    PYCARTOON_CUBIC,
    PYCARTOON_LINEAR,
    pc_stages,
    pc_subject,
    pycartoon_image,
    pycartoon_ink_settings,
)
from dispatch cimport pc_expect_range
from libc.math cimport sqrt
from libc.string cimport memset
from runtime.image cimport Image, is_rgb
from styles.canvas cimport Canvas, canvas_for, finish, onto_grid, steadied
from styles.line_art cimport areas_of, crease_strokes_of, edges_of, outline_strokes_of, pen_creases_of
from styles.one_call cimport Call, alpha_for_print, close_call, open_drawing
from styles.scene cimport Scene, show_fineness, study
from styles.silhouette cimport Silhouette, silhouette_of, weigh_border
from styles.steps.planes cimport AREA_CHEEKS, FIT_PLANES
from styles.strokes cimport Creases, bar_at, widen, with_creases
from styles.workspace cimport (
    Layer,
    Workspace,
    close_workspace,
    fields_on,
    fill,
    keep_only,
    like,
    made,
    nothing,
    open_workspace,
    plane,
    require,
)
from workspace_kernels cimport (
    dark_spots,
    gaussian,
    iris_fits,
    iris_levels,
    lay_strokes,
    local_variance,
    maximum,
    resize,
    solid_blacks,
    whiteness,
)


cdef inline Layer blurred_on(
    Workspace *w, Layer fields, Layer small, double sigma, Layer out
) noexcept nogil:
    """By way of a smaller grid, in whose pixels `sigma` is."""
    out, small = made(w, out), fields_on(small, fields.channels)
    cdef int mark = w.count
    small = gaussian(w, resize(w, fields, PYCARTOON_LINEAR, small), sigma, small)
    return keep_only(w, mark, resize(w, small, PYCARTOON_LINEAR, out))


cdef extern from *:
    const float IRIS_SIGMA "3.5f"  # px
    const float EYE_SIGMA "1.9f"  # pixels of the half grid
    const float CHEEK_SIGMA "1.65f"  # pixels of the eighth grid
    const float SPOT_SIGMA "2.2f"  # px


cdef inline Layer pupils_of(Workspace *w, const Scene *scene, Layer whites) noexcept nogil:
    cdef int mark = w.count
    cdef Layer field = like(whites), half = fields_on(scene.canvas.half, 3)
    cdef Layer eye = gaussian(w, resize(w, scene.lab, PYCARTOON_LINEAR, half), EYE_SIGMA, half)
    cdef Layer spots = dark_spots(
        w, gaussian(w, scene.median, IRIS_SIGMA, field), eye,
        blurred_on(w, eye, scene.canvas.eighth, CHEEK_SIGMA, half), whites, scene.cues, field,
    )
    return keep_only(w, mark, gaussian(w, spots, SPOT_SIGMA, field))


cdef inline Layer irises_of(
    Workspace *w, const Scene *scene, Layer whites, Layer skin
) noexcept nogil:
    """A large iris is no dark spot: it has a glint and a colour of its own."""
    cdef int mark = w.count
    cdef Layer fits = iris_fits(w, whites, skin, scene.cues, fields_on(skin, FIT_PLANES))
    return keep_only(w, mark, iris_levels(w, fits, plane(scene.lab, 0), scene.cues, like(skin)))


cdef extern from *:
    const float SHADOW_LEVEL "65.0f"  # L* below which all is black, at `shadows` of 1
    const float WHITENESS_SIGMA "1.27f"  # px
    const float LIT_SIGMA "1.9f"  # pixels of the quarter grid


cdef inline Layer blacks_of(
    Workspace *w, const Scene *scene, Layer areas, Layer lightness, double shadows
) noexcept nogil:
    cdef int mark = w.count
    cdef Layer field = like(scene.broad), structure = plane(scene.structure, 0)
    cdef Layer lit = blurred_on(w, structure, scene.canvas.quarter, LIT_SIGMA, field)
    lit = maximum(w, structure, lit, 1, field)  # of the skin around, and not of the eye itself
    lit = blurred_on(w, lit, scene.canvas.quarter, LIT_SIGMA, field)
    cdef Layer skin = resize(w, plane(areas, AREA_CHEEKS), PYCARTOON_LINEAR, field)
    cdef Layer whites = gaussian(w, whiteness(w, scene.lab, field), WHITENESS_SIGMA, field)
    cdef Layer spots = pupils_of(w, scene, whites), irises = irises_of(w, scene, whites, skin)
    cdef Layer ink = solid_blacks(
        w, lightness, scene.broad, lit, skin, spots, irises, structure, scene.cues,
        SHADOW_LEVEL * shadows, like(lightness),
    )
    return keep_only(w, mark, ink)


cdef extern from *:
    const int CUT_EDGE_SIDE "7"  # fine px, of the window in which alpha must vary
    const float CUT_EDGE_SIGMA "1.5f"  # fine px
    const float CUT_EDGE_INK "24.0f"  # ink for each unit of alpha's variance, which is at most 1/4
    const float ALL_BLACK "0.31f"  # exposure of a picture that has no light in it
    const float BLACK_LINE_SIGMA "12.0f"  # fine px, for a black drawing
    const float BLACK_LINE_INK "500.0f"  # as CUT_EDGE_INK


cdef inline Layer with_cut_edge(Workspace *w, const Canvas *c, Layer ink) noexcept nogil:
    """The edge of a cut-out is outlined whatever its colour. Black lines stay black throughout."""
    if not c.subject.alpha:
        return ink
    cdef int mark = w.count
    cdef bint is_black = c.subject.light.exposure < ALL_BLACK
    cdef Layer alpha = onto_grid(w, c, c.subject.alpha[0], PYCARTOON_LINEAR, c.fine)
    cdef Layer edge = local_variance(w, alpha, CUT_EDGE_SIDE, like(ink))
    edge = gaussian(w, edge, BLACK_LINE_SIGMA if is_black else CUT_EDGE_SIGMA, like(ink))
    ink = maximum(w, ink, edge, BLACK_LINE_INK if is_black else CUT_EDGE_INK, like(ink))
    return keep_only(w, mark, ink)


cdef extern from *:  # each is in the middle of the silhouette's border
    const float SILHOUETTE_INK "1.5f"  # ink
    const float SILHOUETTE_BERTH "2.2f"  # ink, as the paths see it: none may run alongside
    const float SILHOUETTE_FAVOR "8.0f"  # added


cdef inline void draw_lines(
    Workspace *w, const Scene *scene, const pycartoon_ink_settings *o, Layer ink
) noexcept nogil:
    cdef int mark = w.count
    cdef double focus_gain
    cdef Layer areas = areas_of(w, scene, &focus_gain), edges = edges_of(w, scene)
    cdef Creases creases = pen_creases_of(w, scene, areas, bar_at(o.detail) / sqrt(focus_gain))
    cdef Layer blacks = blacks_of(w, scene, areas, creases.lightness, o.shadows)
    blacks = with_cut_edge(w, &scene.canvas, blacks)
    cdef Layer drawn = made(w, like(edges)), favor = made(w, like(edges))
    cdef Silhouette silhouette = silhouette_of(w, scene, edges)
    weigh_border(w, silhouette.border, 0, SILHOUETTE_BERTH * silhouette.is_sure, drawn)
    weigh_border(w, silhouette.border, 1, SILHOUETTE_FAVOR, favor)
    if silhouette.is_sure:
        resize(w, silhouette.border, PYCARTOON_CUBIC, ink)
        blacks = maximum(w, blacks, ink, SILHOUETTE_INK, creases.lightness)
    widen(w, with_creases(w, blacks, creases, like(ink)), o.line_width, ink)

    steadied(w, &scene.canvas, PC_CLAIMS, favor)
    cdef Layer strokes = outline_strokes_of(w, scene, edges, areas, drawn, favor, bar_at(o.detail))
    lay_strokes(w, strokes, 1, 0.5, drawn)
    lay_strokes(w, strokes, 2, o.line_width, ink)
    lay_strokes(w, crease_strokes_of(w, scene, creases, areas, drawn, favor), 1, o.line_width, ink)
    keep_only(w, mark, nothing())


cdef public int pc_draw_ink(
    const pc_subject *subject, const pycartoon_ink_settings *o, const pc_stages *stages,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef Workspace workspace = open_workspace(threads)
    cdef Workspace *w = &workspace
    cdef Canvas c = canvas_for(w, subject, o.detail)
    require(w, is_rgb(out), PYCARTOON_BAD_IMAGE)
    w.status = (
        w.status
        or pc_expect_range("line_width", o.line_width, 0.25, 3)
        or pc_expect_range("shadows", o.shadows, 0, 1)
    )
    if w.status:
        return w.status

    cdef Scene scene = study(w, c, nothing(), o.detail)
    cdef Layer strokes = made(w, fields_on(c.fine, 2))
    draw_lines(w, &scene, o, plane(strokes, 0))
    steadied(w, &c, PC_INK, plane(strokes, 0))
    fill(w, plane(strokes, 1), 1)

    show_fineness(w, &scene, stages)
    finish(w, &c, nothing(), strokes, 2, out[0])
    return close_workspace(w)


cdef public void pycartoon_ink_defaults(pycartoon_ink_settings *settings) noexcept nogil:
    if settings:
        memset(settings, 0, sizeof(settings[0]))
        settings.detail, settings.line_width = 0.5, 1


cdef public int pycartoon_ink(
    Image image, const pycartoon_ink_settings *settings, pycartoon_image *out, int threads
) noexcept nogil:
    cdef pycartoon_ink_settings o
    cdef Call call
    pycartoon_ink_defaults(&o)
    if settings:
        o = settings[0]
    if open_drawing(&call, image, out, o.channel_order, threads):
        call.subject.alpha, call.subject.is_for_print = alpha_for_print(&call), True
        call.workspace.status = pc_draw_ink(&call.subject, &o, NULL, &call.cartoon, threads)
    return close_call(&call)
