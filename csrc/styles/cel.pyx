"""The cel style: flat colour under ink strokes."""

from abi cimport (
    PYCARTOON_BAD_ARGUMENT,
    PYCARTOON_BAD_IMAGE,
    pycartoon_cel_settings,
    pycartoon_image,
)
from libc.string cimport memset
from runtime.image cimport Image, is_field
from styles.canvas cimport Canvas, canvas_for, finish
from styles.flat_color cimport Brush, flattened, with_details
from styles.one_call cimport Call, close_call, open_drawing
from styles.scene cimport Scene, show_fineness, study
from styles.strokes cimport outline_pen, strokes_of
from styles.studio cimport Layer, Studio, close_studio, given, nothing, open_studio, require
from tuning cimport LIFT


cdef public int pc_draw_cel(
    Image rgb, Image placed, const double *shot, Image saliency, double detail, double line_width,
    double line_strength, int levels, double saturation, pycartoon_image *fine_stage,
    pycartoon_image *lines_stage, pycartoon_image *color_stage, pycartoon_image *out, int threads,
) noexcept nogil:
    cdef Studio studio = open_studio(threads)
    cdef Studio *s = &studio
    cdef Canvas c = canvas_for(s, rgb, shot, detail, out)
    require(s, 0.25 <= line_width <= 3 and 0 <= line_strength <= 2, PYCARTOON_BAD_ARGUMENT)
    require(s, 2 <= levels <= 32 and 0 <= saturation <= 3, PYCARTOON_BAD_ARGUMENT)
    require(s, saliency == NULL or is_field(saliency), PYCARTOON_BAD_IMAGE)
    if s.status:
        return s.status

    cdef Scene scene = study(s, c, given(placed), given(saliency), detail)
    cdef Brush brush = Brush(1, 1, levels, saturation, LIFT)
    cdef Layer color = with_details(s, &scene, flattened(s, &scene), brush)
    cdef Layer strokes = strokes_of(s, &scene, outline_pen(detail, line_width))
    finish(s, &c, color, strokes, line_strength, out[0])

    show_fineness(s, &scene, fine_stage)
    if lines_stage:
        finish(s, &c, nothing(), strokes, line_strength, lines_stage[0])
    if color_stage:
        finish(s, &c, color, nothing(), 0, color_stage[0])
    return close_studio(s)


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
        call.studio.status = pc_draw_cel(
            &call.rgb, NULL, call.shot, o.saliency, o.detail, o.line_width, o.line_strength,
            o.levels, o.saturation, NULL, NULL, NULL, &call.cartoon, threads,
        )
    return close_call(&call)
