# Flat colour that keeps faces, lettering and the true place of its borders.

from abi cimport PYCARTOON_LIGHTNESS, PYCARTOON_LINEAR
from studio_kernels cimport (
    flatten_shapes,
    luminance,
    median,
    paint_finely,
    plan_paint,
    resize,
    separable_bilateral,
    slope,
    smooth_along,
)
from styles.canvas cimport Canvas
from styles.scene cimport Scene, usual_nearby
from styles.steps.planes cimport PAINT_PLANES
from styles.studio cimport Layer, Studio, bytes_on, fields_on, keep_only, like, nothing, plane
from tuning cimport DIM_LIFT, FINE_MEDIAN, FLAT_RANGE, FLAT_SIGMA, FLAT_STEPS, SLOPE_GAIN


cdef struct Brush:
    double keenness  # from 0 to 1: how much of the photo shows through the flat colour
    double face_keenness
    int levels  # 0 for no bands
    double saturation
    double lift


cdef inline Layer flattened(Studio *s, const Scene *scene) noexcept nogil:
    cdef int mark = s.count
    cdef Layer form = like(scene.median_lab)
    cdef Layer lab = flatten_shapes(
        s, scene.median_lab, scene.broad_enlarged, scene.texture, scene.exposure, form
    )
    lab = separable_bilateral(s, lab, FLAT_RANGE * scene.exposure, FLAT_SIGMA, nothing(), 0, form)
    return keep_only(s, mark, lab)


cdef inline Layer paint_plan(Studio *s, const Scene *scene, Layer lab, Brush brush) noexcept nogil:
    cdef const Canvas *c = &scene.canvas
    cdef int mark = s.count
    cdef Layer lightness = smooth_along(s, plane(lab, 0), scene.flow, FLAT_STEPS, fields_on(lab, 1))
    cdef Layer steepness = slope(s, plane(scene.broad, 0), SLOPE_GAIN / scene.exposure, c.half)
    steepness = usual_nearby(s, c, resize(s, steepness, PYCARTOON_LINEAR, c.quarter))
    cdef Layer usual = resize(s, scene.median, PYCARTOON_LINEAR, bytes_on(c.quarter, 3))
    usual = usual_nearby(s, c, luminance(s, usual, PYCARTOON_LIGHTNESS, c.quarter))
    cdef Layer plan = plan_paint(
        s, lab, lightness, usual, steepness, scene.texture, scene.skin, scene.scale,
        scene.exposure, brush.keenness, brush.face_keenness, brush.levels, brush.saturation,
        fields_on(c.coarse, PAINT_PLANES),
    )
    return keep_only(s, mark, plan)


cdef inline Layer with_details(
    Studio *s, const Scene *scene, Layer lab, Brush brush
) noexcept nogil:
    """From flat L*a*b* on the coarse grid, RGB on the fine."""
    cdef int mark = s.count
    cdef Layer plan = paint_plan(s, scene, lab, brush), form = like(scene.photo)
    cdef Layer calm = median(s, scene.photo, FINE_MEDIAN, form)
    cdef double lift = brush.lift + DIM_LIFT * scene.canvas.shot.dimness
    return keep_only(s, mark, paint_finely(s, scene.photo, calm, plan, scene.exposure, lift, form))
