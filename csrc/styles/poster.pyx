"""The poster style: a few flat colours, with smooth borders and no crumbs."""

from abi cimport PYCARTOON_BAD_IMAGE, PYCARTOON_LINEAR, pycartoon_image
from runtime.image cimport Image, is_lab, is_rgb
from studio_kernels cimport (
    cut_labels,
    enlarge_crisply,
    find_anchors,
    lab_to_rgb,
    label_colors,
    merge_crumbs,
    pixel_worth,
    rgb_to_lab,
)
from styles.canvas cimport Canvas, canvas_for, off_grid, pixel_of
from styles.flat_color cimport flattened, with_details
from styles.scene cimport Scene, show_fineness, study
from styles.steps.measures cimport same_size
from styles.strokes cimport outline_pen, strokes_of
from styles.studio cimport (
    Layer,
    Studio,
    bytes_on,
    close_studio,
    fields_on,
    given,
    keep_only,
    like,
    nothing,
    open_studio,
    require,
)
from tuning cimport CRUMB, LIFT, POSTER_BORDER_GAIN, POSTER_SATURATION


cdef inline Layer poster_lab(Studio *s, const Scene *scene) noexcept nogil:
    cdef int mark = s.count
    cdef Layer color = with_details(s, scene, flattened(s, scene), 0, POSTER_SATURATION, LIFT)
    color = enlarge_crisply(
        s, color, nothing(), nothing(), 0, POSTER_BORDER_GAIN, 0, 0, 1, like(color)
    )
    return keep_only(s, mark, rgb_to_lab(s, color, fields_on(color, 3)))


cdef inline Layer tidy_labels(
    Studio *s, const Scene *scene, Layer lab, Layer anchors, double detail, double line_strength
) noexcept nogil:
    cdef int mark = s.count
    cdef Layer fine = scene.canvas.fine, strokes = nothing()
    if line_strength:
        strokes = strokes_of(s, scene, outline_pen(detail, 1))
    cdef Layer labels = label_colors(s, lab, scene.skin, strokes, line_strength, anchors, fine)
    # Smoothed first, since that pinches crumbs off.
    labels = cut_labels(s, labels, nothing(), 0, 0, 1, fine)
    cdef Layer worth = pixel_worth(s, scene.scale, scene.canvas.coarse)
    return keep_only(s, mark, merge_crumbs(s, labels, worth, anchors, CRUMB, fine))


cdef inline void cut_out(
    Studio *s, const Canvas *c, Layer labels, Layer colors, Layer out
) noexcept nogil:
    if pixel_of(c, out) <= 1:
        cut_labels(s, labels, colors, c.left, c.top, pixel_of(c, out), out)
    else:  # linearly, since a filter that rings would tint the pixels near a border
        labels = cut_labels(s, labels, colors, 0, 0, 1, bytes_on(labels, 3))
        off_grid(s, c, labels, PYCARTOON_LINEAR, out)


cdef public int pc_draw_poster(
    Image rgb, Image placed, const double *shot, double detail, double line_strength, int is_given,
    int is_held, pycartoon_image *colors, pycartoon_image *anchors, pycartoon_image *fine_stage,
    pycartoon_image *labels_stage, pycartoon_image *out, int threads,
) noexcept nogil:
    cdef Studio studio = open_studio(threads)
    cdef Studio *s = &studio
    cdef Canvas c = canvas_for(s, rgb, shot, detail, out)
    cdef bint has_palette = is_rgb(colors) and is_lab(anchors) and same_size(colors, anchors)
    require(s, has_palette, PYCARTOON_BAD_IMAGE)
    if s.status:
        return s.status

    cdef Scene scene = study(s, c, given(placed), nothing(), detail)
    cdef Layer lab = poster_lab(s, &scene), palette = nothing()
    if is_given:
        palette = rgb_to_lab(s, colors[0], like(anchors[0]))
    if not is_held:
        find_anchors(s, lab, scene.skin, scene.scale, palette, anchors[0])
    if not is_given:
        lab_to_rgb(s, anchors[0], nothing(), nothing(), colors[0])
    cdef Layer labels = tidy_labels(s, &scene, lab, anchors[0], detail, line_strength)
    cut_out(s, &c, labels, colors[0], out[0])

    show_fineness(s, &scene, fine_stage)
    if labels_stage:
        cut_labels(
            s, labels, nothing(), c.left, c.top, pixel_of(&c, labels_stage[0]), labels_stage[0]
        )
    return close_studio(s)
