"""The paint style: flat brush strokes that follow the forms."""

from abi cimport (
    PYCARTOON_BAD_ARGUMENT,
    PYCARTOON_CUBIC,
    PYCARTOON_LINEAR,
    pycartoon_image,
    pycartoon_paint_settings,
)
from libc.math cimport pow
from libc.string cimport memset
from runtime.image cimport Image
from studio_kernels cimport (
    add_dabs,
    color_tensor,
    gaussian,
    kuwahara,
    resize,
    rgb_to_lab,
    scatter,
    smooth_along,
)
from styles.canvas cimport Canvas, canvas_for, finish
from styles.flat_color cimport Brush, with_details
from styles.one_call cimport Call, close_call, open_drawing
from styles.scene cimport Scene, show_fineness, study
from styles.steps.planes cimport SCALE_BOLD
from styles.studio cimport (
    Layer,
    Studio,
    close_studio,
    fields_on,
    given,
    keep_only,
    like,
    nothing,
    open_studio,
    planes,
    require,
)
from tuning cimport (
    BRUSH_RADIUS,
    BRUSH_SPAN,
    DAB_FLOW_SIGMA,
    DAB_STEPS,
    FINE_BRUSH_RADIUS,
    PAINT_KEENNESS,
    PAINT_LIFT,
    TENSOR_SIGMA,
)


cdef inline Layer brushed(Studio *s, Layer rgb, double radius, Layer gentle) noexcept nogil:
    cdef int mark = s.count
    cdef Layer form = fields_on(rgb, 3)
    cdef Layer tensor = gaussian(s, color_tensor(s, rgb, form), TENSOR_SIGMA, form)
    return keep_only(s, mark, kuwahara(s, rgb, tensor, radius, gentle, like(rgb)))


cdef inline Layer dabbed(Studio *s, const Scene *scene) noexcept nogil:
    """With streaks of tone along the forms, which the filter turns into marks of the brush."""
    cdef const Canvas *c = &scene.canvas
    cdef int mark = s.count
    cdef Layer field = fields_on(c.coarse, 1)
    cdef Layer dabs = scatter(
        s, (c.shot.shift_x * c.scale + c.left) / 4, (c.shot.shift_y * c.scale + c.top) / 4,
        fields_on(c.half, 1),
    )
    cdef Layer flow = gaussian(s, scene.flow, DAB_FLOW_SIGMA, like(scene.flow))
    dabs = smooth_along(s, resize(s, dabs, PYCARTOON_CUBIC, field), flow, DAB_STEPS, field)
    return keep_only(s, mark, add_dabs(s, scene.small, dabs, flow, scene.skin, like(scene.small)))


cdef public int pc_draw_paint(
    Image rgb, Image placed, const double *shot, double detail, double saturation,
    pycartoon_image *fine_stage, pycartoon_image *out, int threads,
) noexcept nogil:
    cdef Studio studio = open_studio(threads)
    cdef Studio *s = &studio
    cdef Canvas c = canvas_for(s, rgb, shot, detail, out)
    require(s, 0 <= saturation <= 3, PYCARTOON_BAD_ARGUMENT)
    if s.status:
        return s.status

    # A broad brush lays the ground, the details go over it, and a small brush makes them one.
    cdef Scene scene = study(s, c, given(placed), nothing(), detail)
    cdef double radius = BRUSH_RADIUS * pow(BRUSH_SPAN, 0.5 - detail)
    cdef Layer color = brushed(s, dabbed(s, &scene), radius, nothing())
    color = rgb_to_lab(s, color, fields_on(color, 3))
    color = with_details(s, &scene, color, Brush(PAINT_KEENNESS, 1, 0, saturation, PAINT_LIFT))
    cdef Layer delicate = resize(
        s, planes(scene.scale, SCALE_BOLD, 2), PYCARTOON_LINEAR, fields_on(color, 2)
    )
    finish(s, &c, brushed(s, color, FINE_BRUSH_RADIUS, delicate), nothing(), 0, out[0])

    show_fineness(s, &scene, fine_stage)
    return close_studio(s)


cdef public void pycartoon_paint_defaults(pycartoon_paint_settings *settings) noexcept nogil:
    if settings:
        memset(settings, 0, sizeof(settings[0]))
        settings.detail, settings.saturation = 0.5, 1.1


cdef public int pycartoon_paint(
    Image image, const pycartoon_paint_settings *settings, pycartoon_image *out, int threads
) noexcept nogil:
    cdef pycartoon_paint_settings o
    cdef Call call
    pycartoon_paint_defaults(&o)
    if settings:
        o = settings[0]
    if open_drawing(&call, image, out, o.channel_order, threads):
        call.studio.status = pc_draw_paint(
            &call.rgb, NULL, call.shot, o.detail, o.saturation, NULL, &call.cartoon, threads
        )
    return close_call(&call)
