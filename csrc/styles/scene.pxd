# What every drawn style learns of a photo before it draws. Colours are graded, and "px" are pixels
# of the coarse grid.

from abi cimport PYCARTOON_BAD_IMAGE, PYCARTOON_CUBIC, PYCARTOON_LINEAR, pc_stages
from libc.math cimport pow, sqrt
from libc.string cimport memset
from runtime.image cimport bytes_at, floats_at, same_size
from styles.canvas cimport Canvas, off_grid, onto_grid, placed
from styles.steps.measures cimport scalar_over
from styles.steps.planes cimport (
    CUES,
    CUE_FACE,
    CUE_FINE,
    CUE_RESIDUAL,
    CUE_ROUGHNESS,
    CUE_SKIN,
    CUE_SKIN_COLOR,
    CUE_SKIN_COLOR_NEARBY,
    CUE_SKIN_NEARBY,
    CUE_SMALL_FACE,
    CUE_TEXTURE,
    MARKS,
    MARK_CLUTTER,
    MARK_FEATURE,
    MARK_FEATURE_NEARBY,
    MARK_LETTERING,
)
from styles.workspace cimport (
    Layer,
    Workspace,
    bytes_on,
    discard,
    fields_on,
    given,
    keep_only,
    like,
    made,
    nothing,
    plane,
    planes,
    require,
)
from tuning cimport Step
from workspace_kernels cimport (
    calm,
    circular_median,
    edge_links,
    find_regions,
    gaussian,
    grade,
    grey_opening,
    least_squares,
    mark_details,
    median,
    rescale,
    residual,
    resize,
    skin_color,
    steepness,
    structure_tensor,
    tensor,
    texture_links,
)


cdef struct Scene:  # on the coarse grid, unless noted
    Canvas canvas
    double detail
    double grain_sigma  # px, of the blur that took the grain away, or 0
    double grain_left  # L* of residual, after that
    Layer small  # the photo, in RGB
    Layer lab
    Layer fine_lightness  # on the fine grid
    Layer median  # of the lightness
    Layer broad  # a wider median
    Layer structure  # the photo without its texture
    Layer steepness
    Layer soft  # the photo, calmed and a little blurred
    Layer flow
    Layer fine_flow  # it turns more often, as a small face does
    Layer cues


cdef inline Layer reduced_blur(Workspace *w, Layer fields, Layer grid, double sigma) noexcept nogil:
    """On a smaller grid, in whose pixels `sigma` is."""
    cdef int mark = w.count
    cdef Layer small = resize(w, fields, PYCARTOON_LINEAR, fields_on(grid, fields.channels))
    return keep_only(w, mark, gaussian(w, small, sigma, like(small)))


cdef extern from *:
    const float LIGHTNESS_LEVELS "2.0f"  # for each L*, in a plane of bytes
    const int TEXTURE_MEDIAN "7"  # px, the window's side
    const int BROAD_MEDIAN "9"  # pixels of the half grid


cdef inline void take_medians(Workspace *w, Scene *scene) noexcept nogil:
    cdef const Canvas *c = &scene.canvas
    cdef int mark = w.count
    cdef Layer levels = rescale(w, plane(scene.lab, 0), LIGHTNESS_LEVELS, c.coarse)
    levels = median(w, levels, TEXTURE_MEDIAN, c.coarse)
    rescale(w, levels, 1 / LIGHTNESS_LEVELS, scene.median)
    levels = median(w, resize(w, levels, PYCARTOON_LINEAR, c.half), BROAD_MEDIAN, c.half)
    cdef Layer broad = rescale(w, levels, 1 / LIGHTNESS_LEVELS, fields_on(c.half, 1))
    resize(w, broad, PYCARTOON_LINEAR, scene.broad)
    keep_only(w, mark, nothing())


cdef extern from *:
    const float RESIDUAL_SIGMA "1.8f"  # px
    const float RESIDUAL_LEVELS "20.0f"  # for each L*, in a plane of bytes
    const int REGION_RADIUS "5"  # pixels of the quarter grid
    const int ROUGH_SIDE "11"  # the same: a word or a small face is narrower
    const float REGION_SIGMA "1.35f"  # the same


cdef inline void spread_out(Workspace *w, Layer levels, Layer out) noexcept nogil:
    cdef Layer field = rescale(w, levels, 1 / RESIDUAL_LEVELS, fields_on(levels, 1))
    resize(w, gaussian(w, field, REGION_SIGMA, like(field)), PYCARTOON_LINEAR, out)


cdef extern from *:
    const float CALMEST_SHARE "0.12f"  # of the picture
    const float SHADOW_LIGHTNESS "25.0f"  # L*, below which there may be no room for grain
    # share of the picture. What is lit in a darker one may be all skin, whose pores are no grain.
    const Step SHADOWS_COUNT "STEP(.3, .45)"


cdef inline double floor_of(Workspace *w, Layer levels, Layer lightness) noexcept nogil:
    """The residual of the calmest places, but for those with none, which are clipped or drawn."""
    cdef double[2][256] found  # in the light, and in shadow
    cdef double[256] counts
    cdef double shadows = 0, size = 0
    cdef Py_ssize_t i, x, y, cell = lightness.width // levels.width
    cdef bint is_dark
    memset(found, 0, sizeof(found))
    for y in range(0 if w.status else levels.height):
        for x in range(levels.width):
            is_dark = floats_at(&lightness, cell * x, cell * y, 0)[0] < SHADOW_LIGHTNESS
            found[is_dark][bytes_at(&levels, x, y)[0]] += 1
            shadows += is_dark
    shadows = scalar_over(shadows / levels.width / levels.height, SHADOWS_COUNT)
    for i in range(256):
        counts[i] = found[0][i] + found[1][i] * shadows
        size += counts[i]
    if 2 * counts[0] >= size:
        return 0
    cdef double left = CALMEST_SHARE * (size - counts[0])
    i = 1
    while left > counts[i]:
        left -= counts[i]
        i += 1
    return (i + left / counts[i]) / RESIDUAL_LEVELS


cdef inline double measure_texture(Workspace *w, Scene *scene) noexcept nogil:
    """Returns the grain: the texture that is everywhere."""
    take_medians(w, scene)
    cdef int mark = w.count
    cdef Layer quarter = scene.canvas.quarter, cues = scene.cues
    cdef Layer left = residual(w, plane(scene.lab, 0), scene.median, like(scene.median))
    gaussian(w, left, RESIDUAL_SIGMA, plane(cues, CUE_RESIDUAL))
    left = resize(w, left, PYCARTOON_LINEAR, fields_on(quarter, 1))
    left = rescale(w, left, RESIDUAL_LEVELS, quarter)
    cdef Layer usual = circular_median(w, left, nothing(), REGION_RADIUS, quarter)
    spread_out(w, usual, plane(cues, CUE_TEXTURE))
    spread_out(w, grey_opening(w, left, ROUGH_SIDE, quarter), plane(cues, CUE_ROUGHNESS))
    cdef double grain = floor_of(w, left, scene.broad)
    keep_only(w, mark, nothing())
    return grain


cdef extern from *:
    const float LEAST_GRAIN "0.55f"  # L* of residual
    const float GRAIN_SIGMA "1.1f"  # px, for the root of each L* beyond that
    const float MOST_GRAIN_SIGMA "2.2f"  # px
    const float LEAST_SIGMA "0.25f"  # px; a blur by less changes nothing


cdef inline bint remove_grain(Workspace *w, Scene *scene, double grain) noexcept nogil:
    """Noise, dither and a print's dots would be drawn as dirt. Whether there was any."""
    cdef double sigma = GRAIN_SIGMA * sqrt(max(grain - LEAST_GRAIN, 0.0))
    if sigma < LEAST_SIGMA:
        return False
    scene.grain_sigma = sigma = min(sigma, <double>MOST_GRAIN_SIGMA)
    cdef Layer lab = scene.lab, fine = scene.fine_lightness
    scene.lab = gaussian(w, lab, sigma, like(lab))
    scene.fine_lightness = gaussian(w, fine, 2 * sigma, like(fine))
    discard(w, lab)
    discard(w, fine)
    return True


cdef extern from *:
    const float TEXTURE_SIGMA "2.4f"  # px, at the first turn; the second has half of it
    const float TEXTURE_STRENGTH "4.0f"  # of least squares


cdef inline void remove_texture(Workspace *w, Scene *scene) noexcept nogil:
    """Each turn solves from the photo, with links from the last result."""
    cdef int turn, mark = w.count
    cdef Layer last = scene.lab, blurred = made(w, like(last)), links = made(w, fields_on(last, 2))
    for turn in range(2):
        gaussian(w, last, TEXTURE_SIGMA / (1 + turn), blurred)
        texture_links(w, last, blurred, scene.cues, links)
        last = least_squares(w, scene.lab, links, TEXTURE_STRENGTH, 1 + turn, scene.structure)
    steepness(w, scene.structure, scene.steepness)
    keep_only(w, mark, nothing())


cdef extern from *:
    const float SOFT_SIGMA "0.9f"  # px
    const float FLOW_SIGMA "2.2f"  # px


cdef inline void find_flow(Workspace *w, Scene *scene) noexcept nogil:
    cdef int mark = w.count
    cdef Layer spare = calm(w, scene.lab, scene.structure, scene.cues, like(scene.lab))
    gaussian(w, spare, SOFT_SIGMA, scene.soft)
    gaussian(w, planes(structure_tensor(w, scene.soft, spare), 0, 2), FLOW_SIGMA, scene.flow)
    keep_only(w, mark, nothing())


cdef extern from *:
    const float SKIN_COLOR_SIGMA "4.0f"  # px
    const float FEATURE_SIGMA "0.7f"  # px
    const float FINE_FLOW_SIGMA "1.5f"  # px
    const float ONE_WAY_SIGMA "1.3f"  # pixels of the half grid
    const float LETTERING_SPAN "2.0f"  # × its bar, from a detail of 1 to one of 0


cdef inline Layer marks_of(Workspace *w, Scene *scene) noexcept nogil:
    """On the half grid."""
    cdef int mark = w.count
    cdef Layer cues = scene.cues, skin = plane(cues, CUE_SKIN_COLOR)
    skin_color(w, scene.structure, scene.canvas.subject.light.greyness, skin)
    gaussian(w, skin, SKIN_COLOR_SIGMA, plane(cues, CUE_SKIN_COLOR_NEARBY))
    cdef Layer lightness = gaussian(w, plane(scene.lab, 0), FEATURE_SIGMA, like(skin))
    cdef Layer ways = tensor(w, lightness, fields_on(skin, 3))
    gaussian(w, planes(ways, 0, 2), FINE_FLOW_SIGMA, scene.fine_flow)
    cdef Layer marks = mark_details(
        w, lightness, scene.broad, reduced_blur(w, ways, scene.canvas.half, ONE_WAY_SIGMA), cues,
        pow(LETTERING_SPAN, 0.5 - scene.detail), fields_on(skin, MARK_FEATURE_NEARBY),
    )
    marks = resize(w, marks, PYCARTOON_LINEAR, fields_on(scene.canvas.half, marks.channels))
    return keep_only(w, mark, marks)


cdef extern from *:
    const float FACE_SIGMA "1.9f"  # pixels of the half grid
    const float NEAR_FACE_SIGMA "8.0f"  # pixels of the half grid
    const float CLUTTER_SIGMA "10.0f"  # pixels of the half grid
    const float LETTERING_SIGMA "1.0f"  # pixels of the half grid


cdef inline void find_details(Workspace *w, Scene *scene) noexcept nogil:
    cdef int mark = w.count
    cdef Layer marks = marks_of(w, scene), spread = made(w, fields_on(marks, MARKS))
    gaussian(w, plane(marks, MARK_FEATURE), FACE_SIGMA, plane(spread, MARK_FEATURE))
    gaussian(w, plane(marks, MARK_FEATURE), NEAR_FACE_SIGMA, plane(spread, MARK_FEATURE_NEARBY))
    gaussian(w, plane(marks, MARK_CLUTTER), CLUTTER_SIGMA, plane(spread, MARK_CLUTTER))
    gaussian(
        w, planes(marks, MARK_LETTERING, 2), LETTERING_SIGMA, planes(spread, MARK_LETTERING, 2)
    )
    find_regions(
        w, spread, planes(scene.cues, 0, CUE_FACE),
        planes(scene.cues, CUE_FACE, CUE_SKIN_NEARBY - CUE_FACE),
    )
    keep_only(w, mark, nothing())


cdef extern from *:
    const float STREAKY_STRENGTH "1000.0f"  # of least squares; beyond it, two rounds leave streaks


cdef inline Layer smoothed(
    Workspace *w, const Scene *scene, Layer fields, double limit, double strength, Layer out
) noexcept nogil:
    """As far as the root of `strength`, but not across slopes that are steeper than the limit."""
    out = made(w, out)
    cdef int mark = w.count
    cdef Layer links = edge_links(w, scene.steepness, limit, fields_on(fields, 2))
    least_squares(w, fields, links, strength, 2 + (strength > STREAKY_STRENGTH), out)
    keep_only(w, mark, nothing())
    return out


cdef extern from *:
    const float SKIN_EDGE "3.2f"  # L*a*b* per px
    const float SKIN_STRENGTH "300.0f"  # of least squares
    const float WITHIN_SKIN_SIGMA "3.5f"  # px


cdef inline void find_skin(Workspace *w, Scene *scene) noexcept nogil:
    """It spreads over freckles and sheen, and so ends at the face's true edge."""
    cdef Layer skin = plane(scene.cues, CUE_SKIN)
    smoothed(w, scene, skin, SKIN_EDGE, SKIN_STRENGTH, skin)
    gaussian(w, skin, WITHIN_SKIN_SIGMA, plane(scene.cues, CUE_SKIN_NEARBY))


cdef extern from *:
    const float SALIENCY_SIGMA "2.0f"  # px


cdef inline void follow_saliency(Workspace *w, Scene *scene, Layer saliency) noexcept nogil:
    cdef int mark = w.count
    cdef Layer where = onto_grid(w, &scene.canvas, saliency, PYCARTOON_LINEAR, like(scene.broad))
    gaussian(w, where, SALIENCY_SIGMA, plane(scene.cues, CUE_FINE))
    gaussian(w, where, SALIENCY_SIGMA, plane(scene.cues, CUE_SMALL_FACE))
    keep_only(w, mark, nothing())


cdef inline Scene open_scene(Workspace *w, Canvas c, double detail) noexcept nogil:
    """With the photo on both grids, and room for the rest."""
    cdef Layer field = fields_on(c.coarse, 1), pair = fields_on(field, 2), lab = fields_on(field, 3)
    cdef Scene scene = Scene(
        c, detail, 0, 0, made(w, bytes_on(field, 3)), made(w, lab), made(w, fields_on(c.fine, 1)),
        made(w, field), made(w, field), made(w, lab), made(w, field), made(w, lab), made(w, pair),
        made(w, pair), made(w, fields_on(field, CUES)),
    )
    cdef int mark = w.count
    cdef Layer photo = given(c.subject.placed)
    require(w, not photo.width or same_size(&photo, &c.fine), PYCARTOON_BAD_IMAGE)
    if not photo.width:
        photo = placed(w, &c, bytes_on(c.fine, 3))
    grade(w, photo, &c.subject.light, scene.fine_lightness)
    grade(w, resize(w, photo, PYCARTOON_CUBIC, scene.small), &c.subject.light, scene.lab)
    keep_only(w, mark, nothing())
    return scene


cdef inline Scene study(Workspace *w, Canvas c, Layer saliency, double detail) noexcept nogil:
    cdef Scene scene = open_scene(w, c, detail)
    if remove_grain(w, &scene, measure_texture(w, &scene)):
        scene.grain_left = measure_texture(w, &scene)
    remove_texture(w, &scene)
    find_flow(w, &scene)
    find_details(w, &scene)
    find_skin(w, &scene)
    if saliency.width:
        follow_saliency(w, &scene, saliency)
    return scene


cdef inline void show_fineness(
    Workspace *w, const Scene *scene, const pc_stages *stages
) noexcept nogil:
    if stages and stages.fine:
        off_grid(w, &scene.canvas, plane(scene.cues, CUE_FINE), PYCARTOON_LINEAR, stages.fine[0])
