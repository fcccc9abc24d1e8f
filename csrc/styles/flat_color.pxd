# Flat colour: tones, then skin, then features. Each takes graded L*a*b* on the coarse grid.

from abi cimport PC_SHADING, PYCARTOON_LINEAR
from libc.math cimport pow
from styles.canvas cimport steadied
from styles.scene cimport Scene, reduced_blur, smoothed
from styles.steps.planes cimport PLAN_PLANES
from styles.workspace cimport Layer, Workspace, bytes_on, discard, fields_on, keep_only, like, plane
from workspace_kernels cimport (
    gaussian,
    least_squares,
    paint_features,
    plan_features,
    resize,
    shade_skin,
    skin_form,
    small_losses,
    smooth_along,
    smooth_borders,
    tone_links,
    weigh_by_light,
)


cdef extern from *:
    const float TONE_RANGE "112.0f"  # L*, which the levels share
    const float SHADING_EDGE "1.2f"  # L*a*b* per px
    const float SHADING_STRENGTH "120.0f"  # of least squares
    const int SHADING_STEPS "10"  # of smoothing along the flow, which draws hair out into locks
    const float SHADING_SIGMA "1.1f"  # px
    const float FILL_STRENGTH "70000.0f"  # of least squares


cdef inline Layer shading_of(Workspace *w, const Scene *scene) noexcept nogil:
    """The lightness whose level lines are the borders of the tones."""
    cdef int mark = w.count
    cdef Layer field = like(scene.broad), shading = plane(scene.structure, 0)
    shading = smoothed(w, scene, shading, SHADING_EDGE, SHADING_STRENGTH, field)
    shading = smooth_along(w, shading, scene.flow, SHADING_STEPS, field)
    shading = gaussian(w, shading, SHADING_SIGMA, field)
    return keep_only(w, mark, steadied(w, &scene.canvas, PC_SHADING, shading))


cdef inline Layer flat_tones(Workspace *w, const Scene *scene, int levels) noexcept nogil:
    """Each patch of one tone takes its mean colour."""
    cdef int mark = w.count
    cdef double step = TONE_RANGE / levels
    cdef Layer shading = shading_of(w, scene), form = like(scene.structure)
    cdef Layer links = tone_links(w, shading, scene.steepness, step, fields_on(form, 2))
    cdef Layer flat = least_squares(w, scene.structure, links, FILL_STRENGTH, 3, form)
    return keep_only(w, mark, smooth_borders(w, flat, shading, scene.structure, step, form))


cdef extern from *:
    const float HARD_LEVELS "3.0f"  # with so few, skin is as flat as the rest
    const float SOFT_LEVELS "8.0f"  # levels


cdef inline double softness_at(int levels) noexcept nogil:
    return min(max((levels - HARD_LEVELS) / (SOFT_LEVELS - HARD_LEVELS), 0.0), 1.0)


cdef extern from *:
    const float SKIN_DETAIL_EDGE "1.3f"  # L*a*b* per px
    const float SKIN_DETAIL_STRENGTH "70.0f"  # of least squares
    const float SKIN_SURROUND_EDGE "3.0f"  # L*a*b* per px
    const float SKIN_SURROUND_STRENGTH "250.0f"  # of least squares
    const float LIT_SKIN_EDGE "1.6f"  # L*a*b* per px
    const float LIT_SKIN_STRENGTH "12000.0f"  # of least squares
    const float HARD_SKIN_EDGE "2.1f"  # with no softness
    const float HARD_SKIN_REACH "6.0f"  # × the strength, likewise
    const float FORM_SIGMA "2.4f"  # px


cdef inline Layer with_skin(
    Workspace *w, const Scene *scene, Layer flat, double softness
) noexcept nogil:
    """`flat` is given back."""
    cdef int mark = w.count
    cdef Layer field = like(scene.broad), lightness = plane(scene.structure, 0)
    lightness = smoothed(w, scene, lightness, SKIN_DETAIL_EDGE, SKIN_DETAIL_STRENGTH, field)
    cdef Layer surround = smoothed(
        w, scene, lightness, SKIN_SURROUND_EDGE, SKIN_SURROUND_STRENGTH, field
    )
    cdef Layer lit = weigh_by_light(w, scene.structure, surround, scene.cues, fields_on(field, 4))
    cdef double edge = HARD_SKIN_EDGE + (LIT_SKIN_EDGE - HARD_SKIN_EDGE) * softness
    smoothed(w, scene, lit, edge, LIT_SKIN_STRENGTH * pow(HARD_SKIN_REACH, 1 - softness), lit)
    cdef Layer form = gaussian(w, skin_form(w, lightness, surround, lit, field), FORM_SIGMA, field)
    cdef Layer out = shade_skin(
        w, flat, scene.structure, lightness, lit, form, scene.cues, softness, like(flat)
    )
    discard(w, flat)
    return keep_only(w, mark, out)


cdef extern from *:
    const float SLOW_SIGMA "3.0f"  # pixels of the half grid
    const int CALM_STEPS "5"  # of smoothing along the flow


cdef inline Layer slow_losses(Workspace *w, const Scene *scene, Layer flat) noexcept nogil:
    """On the half grid: the shading that the flat colour is meant to be without."""
    cdef int mark = w.count
    cdef Layer lost = small_losses(w, scene.lab, flat, like(flat))
    return keep_only(w, mark, reduced_blur(w, lost, scene.canvas.half, SLOW_SIGMA))


cdef inline Layer with_features(
    Workspace *w, const Scene *scene, Layer flat, double bar, double saturation
) noexcept nogil:
    """RGB on the fine grid. `flat` is given back."""
    cdef int mark = w.count
    cdef Layer field = like(scene.broad)
    cdef Layer plan = plan_features(
        w, flat, scene.lab, slow_losses(w, scene, flat), scene.broad, scene.cues, bar,
        fields_on(field, PLAN_PLANES),
    )
    cdef Layer calmed = smooth_along(w, plane(scene.lab, 0), scene.flow, CALM_STEPS, field)
    cdef Layer rgb = paint_features(
        w, scene.fine_lightness, flat, calmed, plan, scene.cues, &scene.canvas.subject.light,
        saturation, bytes_on(scene.fine_lightness, 3),
    )
    discard(w, flat)
    return keep_only(w, mark, rgb)
