# Line art: outlines and creases are traced as paths, judged along their length, and drawn as
# strokes of a pen.

from abi cimport PC_CLAIMS, PYCARTOON_LINEAR, PYCARTOON_MAX_SIDE
from libc.math cimport hypot
from runtime.image cimport floats_at
from styles.canvas cimport steadied
from styles.scene cimport Scene, reduced_blur
from styles.steps.planes cimport (
    AREAS,
    GUIDES,
    GUIDE_CEILING,
    MEANS,
    MEAN_FOCUS,
    MEAN_HEAD,
    MEAN_PEOPLE,
    MEAN_SKIN,
    MERITS,
    PEN_BAR,
    PEN_PLANES,
    POINT_PLANES,
    POINT_REST,
    STROKE_CLAIM,
)
from styles.strokes cimport Creases, lightness_for_creases
from styles.tracing.focus cimport focus_gain_of
from styles.workspace cimport (
    Layer,
    Workspace,
    bytes_on,
    fields_on,
    grid,
    keep_only,
    like,
    made,
    nothing,
    plane,
    planes,
)
from workspace_kernels cimport (
    area_samples,
    contrast,
    crease_claims,
    crease_guides,
    crease_merits,
    find_areas,
    fine_crease_lightness,
    gaussian,
    keep_components,
    outline_merits,
    peaks,
    pen_creases,
    pen_strokes,
    plan_pen,
    resize,
    tensor,
    trace_crests,
)


cdef extern from *:  # in pixels of the quarter grid
    const float CORNER_SIGMA "0.9f"
    const float FOCUS_SIGMA "1.9f"
    const float SMALL_FACE_SIGMA "1.0f"
    const float CHEEKS_SIGMA "4.2f"
    const float FIGURE_SIGMA "10.0f"
    const float HEAD_SIGMA "20.0f"


cdef extern from *:
    const float DEFOCUS_SIGMA "1.5f"  # px
    const float GRAIN_DEFOCUS "2.3f"  # × the grain's sigma, added in quadrature


cdef inline Layer areas_of(Workspace *w, const Scene *scene, double *focus_gain) noexcept nogil:
    """On the half grid. The `focus_gain` is above 1 in a photo that is soft all over."""
    cdef Layer out = made(w, fields_on(scene.canvas.half, AREAS)), small = scene.canvas.quarter
    cdef int index, mark = w.count
    cdef Layer lightness = plane(scene.lab, 0), energy = made(w, fields_on(small, 2))
    cdef Layer slopes = tensor(w, lightness, like(scene.lab))
    cdef Layer ways = resize(w, slopes, PYCARTOON_LINEAR, fields_on(small, 3))
    gaussian(w, plane(ways, 2), FOCUS_SIGMA, plane(energy, 0))
    cdef double defocus = hypot(DEFOCUS_SIGMA, scene.grain_sigma * GRAIN_DEFOCUS)
    tensor(w, gaussian(w, lightness, defocus, like(lightness)), slopes)
    slopes = resize(w, plane(slopes, 2), PYCARTOON_LINEAR, fields_on(small, 1))
    gaussian(w, slopes, FOCUS_SIGMA, plane(energy, 1))
    focus_gain[0] = 1 if w.status else focus_gain_of(&energy)
    cdef Layer samples = fields_on(small, MEAN_HEAD)
    samples = area_samples(w, energy, scene.cues, focus_gain[0], samples)
    cdef Layer means = made(w, fields_on(small, MEANS))
    gaussian(w, planes(samples, MEAN_FOCUS, 2), SMALL_FACE_SIGMA, planes(means, MEAN_FOCUS, 2))
    gaussian(w, planes(samples, MEAN_SKIN, 2), CHEEKS_SIGMA, planes(means, MEAN_SKIN, 2))
    gaussian(w, planes(samples, MEAN_PEOPLE, 2), FIGURE_SIGMA, planes(means, MEAN_PEOPLE, 2))
    gaussian(w, plane(samples, MEAN_PEOPLE), HEAD_SIGMA, plane(means, MEAN_HEAD))
    cdef Layer areas = find_areas(
        w, gaussian(w, ways, CORNER_SIGMA, like(ways)), means, scene.cues, fields_on(small, AREAS)
    )
    for index in range(AREAS):
        resize(w, plane(areas, index), PYCARTOON_LINEAR, plane(out, index))
    keep_only(w, mark, nothing())
    return out


cdef extern from *:
    const int PIXELS_PER_POINT "3"  # of the coarse grid: there is room for so many points


cdef inline Layer traced(
    Workspace *w, Layer strength, Layer starts, Layer flow, Layer drawn, double floor
) noexcept nogil:
    cdef Py_ssize_t count = min(flow.width * flow.height // PIXELS_PER_POINT, PYCARTOON_MAX_SIDE)
    cdef Layer paths = trace_crests(
        w, strength, starts, flow, drawn, floor, fields_on(grid(count, 1), POINT_PLANES)
    )
    count = 0
    while not w.status and count < paths.width and floats_at(&paths, count, 0, POINT_REST)[0] >= 0:
        count += <Py_ssize_t>floats_at(&paths, count, 0, POINT_REST)[0] + 1
    paths.width = max(count, 1)
    return paths


cdef extern from *:
    const float CONTRAST_SIGMA "0.7f"  # px


cdef inline Layer edges_of(Workspace *w, const Scene *scene) noexcept nogil:
    cdef int mark = w.count
    cdef Layer edges = contrast(w, scene.soft, scene.cues, like(scene.broad))
    return keep_only(w, mark, gaussian(w, edges, CONTRAST_SIGMA, like(edges)))


cdef extern from *:
    const float UNREST_SIGMA "2.4f"  # pixels of the half grid
    const float WIDE_SIGMA "0.8f"  # pixels of the quarter grid
    const float LEAST_EDGE_PEAK "0.45f"  # L*a*b* per px
    const float EDGE_PEAK_BAR "1.1f"  # × the contrast around, added
    const float LEAST_EDGE "0.45f"  # L*a*b* per px
    const float OUTLINE_JOINING_COST "0.4f"  # share


cdef inline Layer outline_strokes_of(
    Workspace *w, const Scene *scene, Layer edges, Layer areas, Layer drawn, Layer favor,
    double bar,
) noexcept nogil:
    """On the coarse grid. They end where they meet what is `drawn`."""
    cdef int mark = w.count
    cdef Layer unrest = reduced_blur(w, edges, scene.canvas.half, UNREST_SIGMA)
    cdef Layer starts = peaks(w, edges, unrest, LEAST_EDGE_PEAK, EDGE_PEAK_BAR, scene.canvas.coarse)
    cdef Layer paths = traced(w, edges, starts, scene.flow, drawn, LEAST_EDGE)
    cdef Layer wide = reduced_blur(w, scene.soft, scene.canvas.quarter, WIDE_SIGMA)
    cdef Layer merits = outline_merits(
        w, paths, scene.lab, scene.soft, wide, edges, unrest, scene.cues, areas, favor, bar,
        fields_on(paths, MERITS),
    )
    return keep_only(w, mark, pen_strokes(w, paths, merits, OUTLINE_JOINING_COST, like(paths)))


cdef extern from *:
    const float LIP_DEPTH "0.5f"  # L* for each unit of red
    const float BROAD_SIGMA "1.6f"  # px
    const float CREASE_SIGMA "1.4f"  # fine px, less what removing the grain has done
    const float LEAST_CREASE_SIGMA "0.7f"  # fine px
    const float SURROUND_SIGMA "1.9f"  # pixels of the half grid
    const int LEAST_MARK_CLAIM "400"  # claim


cdef inline Creases pen_creases_of(
    Workspace *w, const Scene *scene, Layer areas, double bar, Layer lightness
) noexcept nogil:
    """Those that are kept are the marks, which are filled in.

    `lightness` gets what they were sought in.
    """
    cdef Layer response = made(w, fields_on(lightness, 2)), field = like(scene.broad)
    cdef Layer plan = made(w, fields_on(field, PEN_PLANES)), mask = bytes_on(lightness, 1)
    cdef Creases creases = Creases(plane(response, 0), plan, made(w, mask))
    cdef int mark = w.count
    cdef Layer coarse = lightness_for_creases(w, scene, LIP_DEPTH)
    cdef Layer guides = crease_guides(
        w, gaussian(w, plane(coarse, 0), BROAD_SIGMA, field), scene.median, scene.cues, areas,
        fields_on(field, GUIDES),
    )
    fine_crease_lightness(
        w, scene.fine_lightness, plane(guides, GUIDE_CEILING), plane(coarse, 1), plane(response, 1)
    )
    cdef double sigma = max(CREASE_SIGMA - scene.grain_sigma, <double>LEAST_CREASE_SIGMA)
    gaussian(w, plane(response, 1), sigma, lightness)
    pen_creases(w, lightness, scene.fine_flow, guides, response)
    cdef Layer energy = reduced_blur(w, plane(response, 1), scene.canvas.half, SURROUND_SIGMA)
    plan_pen(w, energy, plane(scene.soft, 0), scene.broad, scene.cues, areas, bar, plan)
    steadied(w, &scene.canvas, PC_CLAIMS, plane(plan, STROKE_CLAIM))
    cdef Layer claims = crease_claims(w, creases.response, plan, mask)
    keep_components(w, claims, LEAST_MARK_CLAIM, creases.kept)
    keep_only(w, mark, nothing())
    return creases


cdef extern from *:
    const float CREASE_PEAK_BAR "1.5f"  # strength
    const float LEAST_CREASE "0.15f"  # crease
    const float CREASE_JOINING_COST "0.8f"  # share


cdef inline Layer crease_strokes_of(
    Workspace *w, const Scene *scene, Creases creases, Layer areas, Layer drawn, Layer favor
) noexcept nogil:
    """On the fine grid. They end where they meet what is `drawn`."""
    cdef int mark = w.count
    cdef Layer bar = plane(creases.plan, PEN_BAR)
    cdef Layer starts = peaks(w, creases.response, bar, 0, CREASE_PEAK_BAR, scene.canvas.fine)
    cdef Layer paths = traced(w, creases.response, starts, scene.fine_flow, drawn, LEAST_CREASE)
    cdef Layer merits = crease_merits(
        w, paths, creases.response, bar, drawn, scene.cues, areas, favor, fields_on(paths, MERITS)
    )
    return keep_only(w, mark, pen_strokes(w, paths, merits, CREASE_JOINING_COST, like(paths)))
