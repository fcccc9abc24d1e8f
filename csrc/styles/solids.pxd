# What line art fills with black.

from abi cimport PYCARTOON_LINEAR
from styles.canvas cimport Canvas, onto_grid
from styles.scene cimport Scene, reduced_blur
from styles.steps.planes cimport AREA_CHEEKS, FIT_PLANES
from styles.workspace cimport Layer, Workspace, fields_on, keep_only, like, plane
from workspace_kernels cimport (
    dark_spots,
    gaussian,
    iris_fits,
    iris_levels,
    local_variance,
    maximum,
    resize,
    solid_blacks,
    whiteness,
)


cdef inline Layer blurred_on(Workspace *w, Layer fields, Layer grid, double sigma) noexcept nogil:
    """At their own size, by way of a smaller grid, in whose pixels `sigma` is."""
    cdef int mark = w.count
    cdef Layer small = reduced_blur(w, fields, grid, sigma)
    return keep_only(w, mark, resize(w, small, PYCARTOON_LINEAR, like(fields)))


cdef extern from *:
    const float IRIS_SIGMA "3.5f"  # px
    const float EYE_SIGMA "1.9f"  # pixels of the half grid
    const float CHEEK_SIGMA "1.65f"  # pixels of the eighth grid
    const float SPOT_SIGMA "2.2f"  # px


cdef inline Layer pupils_of(
    Workspace *w, const Scene *scene, Layer whites, Layer skin
) noexcept nogil:
    cdef int mark = w.count
    cdef Layer field = like(whites), eye = reduced_blur(w, scene.lab, scene.canvas.half, EYE_SIGMA)
    cdef Layer spots = dark_spots(
        w, gaussian(w, scene.median, IRIS_SIGMA, field), eye,
        blurred_on(w, eye, scene.canvas.eighth, CHEEK_SIGMA), whites, skin, scene.cues, field,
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
    cdef Layer lit = blurred_on(w, structure, scene.canvas.quarter, LIT_SIGMA)
    lit = maximum(w, structure, lit, 1, field)  # of the skin around, and not of the eye itself
    lit = blurred_on(w, lit, scene.canvas.quarter, LIT_SIGMA)
    cdef Layer skin = resize(w, plane(areas, AREA_CHEEKS), PYCARTOON_LINEAR, field)
    cdef Layer whites = gaussian(w, whiteness(w, scene.lab, field), WHITENESS_SIGMA, field)
    cdef Layer spots = pupils_of(w, scene, whites, skin)
    cdef Layer irises = irises_of(w, scene, whites, skin)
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
