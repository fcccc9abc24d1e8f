# What every drawn style learns of a photo before it draws.

from abi cimport PYCARTOON_BAD_IMAGE, PYCARTOON_CUBIC, PYCARTOON_LIGHTNESS, PYCARTOON_LINEAR
from libc.math cimport pow
from runtime.image cimport Image
from studio_kernels cimport (
    cel_residual,
    cel_simplify,
    choose_scale,
    circular_median,
    fine_cues,
    gaussian,
    grey_opening,
    lengths,
    luminance,
    median,
    resize,
    rgb_to_lab,
    separable_bilateral,
    skin_tones,
    structure_tensor,
    without_clutter,
)
from styles.canvas cimport Canvas, off_grid, onto_grid
from styles.steps.measures cimport same_size
from styles.steps.planes cimport (
    CUE_CLUTTER,
    CUE_DETAIL,
    CUE_FEATURE,
    CUES,
    SCALE_DETAIL,
    SCALE_FACE,
    SCALES,
)
from styles.studio cimport (
    Layer,
    Studio,
    bytes_on,
    fields_on,
    keep_only,
    like,
    made,
    nothing,
    plane,
    planes,
    require,
)
from tuning cimport (
    BROAD_MEDIAN,
    CLEAN_RANGE,
    CLEAN_SIGMA,
    CROWD_SIGMA,
    CUE_SIGMA,
    DETAIL_BAR_SPAN,
    FACE_SIGMA,
    FEATURE_SIGMA,
    FLOW_SIGMA,
    LOCAL_SIGMA,
    MOUTH_SIGMA,
    REGION_RADIUS,
    REGION_SIGMA,
    ROUGH_SIDE,
    SOFT_SIGMA,
    TEXTURE_MEDIAN,
)


cdef struct Scene:  # on the coarse grid, unless noted
    Canvas canvas
    double exposure
    Layer photo  # on the fine grid
    Layer small
    Layer median  # the picture without its texture and details
    Layer median_lab
    Layer broad  # L*a*b* of the large shapes alone, on the half grid
    Layer broad_enlarged
    Layer texture  # the residual that is usual nearby
    Layer roughness  # the same, but none where a smooth patch is near, as around an eye or a word
    Layer skin
    Layer lightness  # with the details that stand out, but no glints
    Layer tensor
    Layer flow
    Layer scale  # where to draw finely, on the half grid


cdef inline Layer spread_out(Studio *s, const Canvas *c, Layer on_quarter) noexcept nogil:
    cdef Layer smooth = gaussian(s, on_quarter, REGION_SIGMA, fields_on(c.quarter, 1))
    return resize(s, smooth, PYCARTOON_LINEAR, fields_on(c.coarse, 1))


cdef inline Layer usual_nearby(Studio *s, const Canvas *c, Layer on_quarter) noexcept nogil:
    """A median over many pixels, so that an edge or an eye does not count."""
    return spread_out(s, c, circular_median(s, on_quarter, nothing(), REGION_RADIUS, c.quarter))


cdef inline void find_shapes(Studio *s, Scene *scene, Layer small) noexcept nogil:
    cdef const Canvas *c = &scene.canvas
    scene.median = median(s, small, TEXTURE_MEDIAN, like(small))
    scene.median_lab = rgb_to_lab(s, scene.median, fields_on(small, 3))
    scene.skin = skin_tones(
        s, scene.median_lab, scene.exposure, c.shot.greyness, fields_on(small, 1)
    )
    cdef Layer half = resize(s, scene.median, PYCARTOON_LINEAR, bytes_on(c.half, 3))
    scene.broad = rgb_to_lab(s, median(s, half, BROAD_MEDIAN, like(half)), fields_on(half, 3))
    scene.broad_enlarged = resize(s, scene.broad, PYCARTOON_CUBIC, fields_on(small, 3))


cdef inline Layer softened(Studio *s, const Scene *scene, Layer small, Layer local) noexcept nogil:
    """L*a*b* for strokes to follow: details stay if they stand out from the texture."""
    cdef int mark = s.count
    cdef Layer form = fields_on(small, 3)
    cdef Layer lab = cel_simplify(s, small, scene.median, local, scene.texture, fields_on(small, 4))
    lab = without_clutter(
        s, planes(lab, 0, 3), scene.median_lab, scene.broad_enlarged, scene.roughness, form
    )
    lab = keep_only(s, mark, lab)
    lab = separable_bilateral(s, lab, CLEAN_RANGE * scene.exposure, CLEAN_SIGMA, nothing(), 0, form)
    return keep_only(s, mark, gaussian(s, keep_only(s, mark, lab), SOFT_SIGMA, form))


cdef inline Layer scale_by_itself(
    Studio *s, const Scene *scene, Layer small, Layer local, double detail
) noexcept nogil:
    cdef const Canvas *c = &scene.canvas
    cdef int mark = s.count
    cdef Layer field = fields_on(c.coarse, 1)
    cdef Layer lightness = luminance(s, small, PYCARTOON_LIGHTNESS, c.coarse)
    lightness = gaussian(s, lightness, FEATURE_SIGMA, field)
    cdef Layer strength = lengths(s, planes(scene.tensor, 0, 2), field)
    strength = gaussian(s, strength, FLOW_SIGMA, field)
    cdef Layer cues = fine_cues(
        s, local, scene.roughness, lightness, plane(scene.broad_enlarged, 0), scene.skin,
        scene.flow, strength, scene.exposure, pow(DETAIL_BAR_SPAN, 0.5 - detail),
        fields_on(c.coarse, CUES),
    )
    cues = keep_only(s, mark, resize(s, cues, PYCARTOON_LINEAR, fields_on(c.half, CUES)))

    cdef Layer features = plane(cues, CUE_FEATURE), spread = made(s, fields_on(cues, SCALES))
    gaussian(s, planes(cues, CUE_DETAIL, 2), CUE_SIGMA, planes(spread, CUE_DETAIL, 2))
    gaussian(s, features, FACE_SIGMA, plane(spread, CUE_FEATURE))
    cdef Layer crowd = resize(s, plane(cues, CUE_CLUTTER), PYCARTOON_LINEAR, fields_on(c.eighth, 1))
    crowd = gaussian(s, crowd, CROWD_SIGMA, like(crowd))
    crowd = resize(s, crowd, PYCARTOON_LINEAR, like(features))
    return keep_only(s, mark, choose_scale(s, spread, crowd, fields_on(c.half, SCALES)))


cdef inline Layer scale_as_told(Studio *s, const Canvas *c, Layer saliency) noexcept nogil:
    cdef Layer where = onto_grid(s, c, saliency, PYCARTOON_LINEAR, fields_on(c.half, 1))
    cdef Layer scale = made(s, fields_on(c.half, SCALES))
    cdef int index
    for index in range(SCALES):
        gaussian(s, where, CUE_SIGMA, plane(scale, index))
    return scale


cdef inline Scene study(
    Studio *s, Canvas c, Layer placed, Layer saliency, double detail
) noexcept nogil:
    cdef Scene scene
    scene.canvas, scene.exposure = c, c.shot.exposure
    require(s, not placed.width or same_size(&placed, &c.fine), PYCARTOON_BAD_IMAGE)
    scene.photo = placed
    if not placed.width:
        scene.photo = onto_grid(s, &c, c.photo, PYCARTOON_CUBIC, bytes_on(c.fine, 3))
    cdef Layer small = resize(s, scene.photo, PYCARTOON_CUBIC, bytes_on(c.coarse, 3))
    scene.small = small
    find_shapes(s, &scene, small)

    cdef Layer residual = cel_residual(s, small, scene.median, scene.exposure, c.coarse)
    cdef Layer local = gaussian(s, residual, LOCAL_SIGMA, fields_on(small, 1))
    residual = resize(s, residual, PYCARTOON_LINEAR, c.quarter)
    scene.texture = usual_nearby(s, &c, residual)
    scene.roughness = spread_out(s, &c, grey_opening(s, residual, ROUGH_SIDE, c.quarter))

    cdef Layer soft = softened(s, &scene, small, local)
    scene.lightness, scene.tensor = plane(soft, 0), structure_tensor(s, soft, like(soft))
    scene.flow = gaussian(s, planes(scene.tensor, 0, 2), FLOW_SIGMA, fields_on(small, 2))

    if saliency.width:
        scene.scale = scale_as_told(s, &c, saliency)
    else:
        scene.scale = scale_by_itself(s, &scene, small, local, detail)
    return scene


cdef inline Layer near_faces(Studio *s, const Scene *scene) noexcept nogil:
    """A pale mouth is found only by the eyes near it."""
    cdef Layer faces = plane(scene.scale, SCALE_FACE)
    return gaussian(s, faces, MOUTH_SIGMA, like(faces))


cdef inline void show_fineness(Studio *s, const Scene *scene, Image stage) noexcept nogil:
    if stage:
        off_grid(s, &scene.canvas, plane(scene.scale, SCALE_DETAIL), PYCARTOON_LINEAR, stage[0])
