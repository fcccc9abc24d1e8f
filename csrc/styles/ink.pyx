"""The ink style: black line art on white."""

from abi cimport (
    PC_CLAIMS,
    PC_INK,
    PYCARTOON_BAD_IMAGE,
    PYCARTOON_CUBIC,
    pc_stages,
    pc_subject,
    pycartoon_image,
    pycartoon_ink_settings,
)
from dispatch cimport pc_expect_range
from libc.math cimport sqrt
from libc.string cimport memset
from runtime.image cimport Image, is_rgb
from styles.canvas cimport Canvas, canvas_for, finish, steadied
from styles.line_art cimport (
    areas_of,
    crease_strokes_of,
    edges_of,
    outline_strokes_of,
    pen_creases_of,
)
from styles.one_call cimport Call, alpha_for_print, close_call, open_drawing
from styles.scene cimport Scene, show_fineness, study
from styles.silhouette cimport Silhouette, silhouette_of, weigh_border
from styles.solids cimport blacks_of, with_cut_edge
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
from workspace_kernels cimport lay_strokes, maximum, resize


cdef extern from *:  # each is in the middle of the silhouette's border
    const float SILHOUETTE_INK "1.5f"  # ink
    const float SILHOUETTE_BERTH "2.2f"  # ink, as the paths see it: none may run alongside
    const float SILHOUETTE_FAVOR "8.0f"  # added: where it is not sure, it is only a hint


cdef inline void fill_in(
    Workspace *w, const Scene *scene, const pycartoon_ink_settings *o, Layer areas, Creases creases,
    Layer lightness, Silhouette silhouette, Layer ink,
) noexcept nogil:
    """All that is not traced."""
    cdef int mark = w.count
    cdef Layer blacks = blacks_of(w, scene, areas, lightness, o.shadows)
    blacks = keep_only(w, mark, with_cut_edge(w, &scene.canvas, blacks))
    if silhouette.is_sure:
        resize(w, silhouette.border, PYCARTOON_CUBIC, ink)
        blacks = keep_only(w, mark, maximum(w, blacks, ink, SILHOUETTE_INK, like(ink)))
    widen(w, keep_only(w, mark, with_creases(w, blacks, creases, like(ink))), o.line_width, ink)
    keep_only(w, mark, nothing())


cdef extern from *:
    const float LEAST_GRAIN_LEFT "0.7f"  # L* of residual
    const float GRAIN_BAR "20.0f"  # ×, added for each L* beyond that
    const float MOST_CREASE_BAR "4.0f"  # ×


cdef inline double crease_bar_of(const Scene *scene, double focus_gain) noexcept nogil:
    """A soft photo's creases are faint. Very coarse grain outlasts the blur, and is like them."""
    cdef double bar = 1 + max(scene.grain_left - LEAST_GRAIN_LEFT, 0.0) * GRAIN_BAR
    return min(bar / sqrt(focus_gain), <double>MOST_CREASE_BAR)


cdef inline void draw_lines(
    Workspace *w, const Scene *scene, const pycartoon_ink_settings *o, Layer ink
) noexcept nogil:
    cdef int mark = w.count
    cdef double focus_gain, bar = bar_at(o.detail)
    cdef Layer areas = areas_of(w, scene, &focus_gain), edges = edges_of(w, scene)
    cdef Silhouette silhouette = silhouette_of(w, scene, edges)
    cdef Layer lightness = made(w, like(ink))
    cdef Creases creases = pen_creases_of(
        w, scene, areas, bar * crease_bar_of(scene, focus_gain), lightness
    )
    fill_in(w, scene, o, areas, creases, lightness, silhouette, ink)

    cdef Layer drawn = made(w, like(edges)), favor = made(w, like(edges))
    weigh_border(w, silhouette.border, 0, SILHOUETTE_BERTH * silhouette.is_sure, drawn)
    weigh_border(w, silhouette.border, 1, SILHOUETTE_FAVOR, favor)
    steadied(w, &scene.canvas, PC_CLAIMS, favor)
    cdef Layer outlines = outline_strokes_of(w, scene, edges, areas, drawn, favor, bar)
    lay_strokes(w, outlines, 1, 0.5, drawn)
    lay_strokes(w, outlines, 2, o.line_width, ink)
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
