"""The ink style: black line art on white."""

from abi cimport PYCARTOON_BAD_ARGUMENT, pycartoon_image, pycartoon_ink_settings
from libc.string cimport memset
from runtime.image cimport Image
from styles.canvas cimport Canvas, canvas_for, finish
from styles.one_call cimport Call, close_call, open_drawing
from styles.scene cimport Scene, show_fineness, study
from styles.strokes cimport Pen, strokes_of, threshold_at
from styles.studio cimport Studio, close_studio, given, nothing, open_studio, require
from tuning cimport LINE_ART_FEATURE_INK, LINE_ART_THRESHOLD, LINE_ART_WIDTH, SHADOW_LEVEL


cdef public int pc_draw_ink(
    Image rgb, Image placed, const double *shot, double detail, double line_width, double shadows,
    pycartoon_image *fine_stage, pycartoon_image *out, int threads,
) noexcept nogil:
    cdef Studio studio = open_studio(threads)
    cdef Studio *s = &studio
    cdef Canvas c = canvas_for(s, rgb, shot, detail, out)
    require(s, 0.25 <= line_width <= 3 and 0 <= shadows <= 1, PYCARTOON_BAD_ARGUMENT)
    if s.status:
        return s.status

    cdef Scene scene = study(s, c, given(placed), nothing(), detail)
    cdef double threshold = threshold_at(detail, LINE_ART_THRESHOLD)
    cdef Pen pen = Pen(
        threshold, LINE_ART_WIDTH * line_width, LINE_ART_FEATURE_INK, True, SHADOW_LEVEL * shadows
    )
    finish(s, &c, nothing(), strokes_of(s, &scene, pen), 2, out[0])

    show_fineness(s, &scene, fine_stage)
    return close_studio(s)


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
        call.studio.status = pc_draw_ink(
            &call.rgb, NULL, call.shot, o.detail, o.line_width, o.shadows, NULL, &call.cartoon,
            threads,
        )
    return close_call(&call)
