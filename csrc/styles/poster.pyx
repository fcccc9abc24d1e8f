"""The poster style: a few flat colours, with smooth borders and no crumbs."""

from abi cimport PYCARTOON_BAD_IMAGE, PYCARTOON_LINEAR, pycartoon_image
from runtime.image cimport Image, is_lab, is_rgb
from studio_kernels cimport (
    cut_labels,
    enlarge_crisply,
    find_anchors,
    gaussian,
    lab_to_rgb,
    label_colors,
    merge_crumbs,
    pixel_worth,
    resize,
    rgb_to_lab,
    spare_delicate,
    without_sheen,
)
from styles.canvas cimport Canvas, canvas_for, off_grid, pixel_of
from styles.flat_color cimport Brush, flattened, with_details
from styles.scene cimport Scene, near_faces, show_fineness, study
from styles.steps.measures cimport same_size
from styles.strokes cimport Pen, outline_pen, strokes_of
from styles.studio cimport (
    Layer,
    Studio,
    bytes_on,
    close_studio,
    fields_on,
    given,
    keep_only,
    like,
    made,
    nothing,
    open_studio,
    plane,
    require,
)
from tuning cimport (
    CRUMB,
    LABEL_SIGMA,
    LIFT,
    MOST_GREYNESS,
    POSTER_BORDER_GAIN,
    POSTER_CONTRAST,
    POSTER_FACE_KEENNESS,
    POSTER_FEATURE_INK,
    POSTER_KEENNESS,
    POSTER_SATURATION,
    ROUNDING_SIGMA,
    SHEEN_SIGMA,
)


cdef inline Layer poster_lab(Studio *s, const Scene *scene) noexcept nogil:
    cdef int mark = s.count
    cdef Brush brush = Brush(POSTER_KEENNESS, POSTER_FACE_KEENNESS, 0, POSTER_SATURATION, LIFT)
    cdef Layer color = with_details(s, scene, flattened(s, scene), brush)
    color = enlarge_crisply(
        s, color, nothing(), nothing(), 0, POSTER_BORDER_GAIN, 0, 0, 1, like(color)
    )
    return keep_only(s, mark, rgb_to_lab(s, color, fields_on(color, 3)))


cdef inline Layer unless_sheen(
    Studio *s, const Scene *scene, Layer worth, Layer labels, Layer lab, Layer anchors
) noexcept nogil:
    if scene.canvas.shot.greyness > MOST_GREYNESS:
        return worth
    cdef Layer skin = gaussian(s, scene.skin, SHEEN_SIGMA, like(scene.skin))
    cdef Layer lightness = resize(s, plane(lab, 0), PYCARTOON_LINEAR, like(skin))
    return without_sheen(s, worth, labels, anchors, skin, lightness, like(worth))


cdef inline Layer tidy_labels(
    Studio *s, const Scene *scene, Layer lab, Layer near_face, Layer anchors, double detail,
    double line_strength,
) noexcept nogil:
    cdef int mark = s.count
    cdef Layer fine = scene.canvas.fine, strokes = nothing()
    cdef Pen pen = outline_pen(detail, 1)
    pen.feature_ink = POSTER_FEATURE_INK
    if line_strength:
        strokes = strokes_of(s, scene, pen)
    cdef Layer labels = label_colors(s, lab, scene.skin, strokes, line_strength, anchors, fine)
    cdef Layer worth = pixel_worth(s, scene.scale, near_face, scene.canvas.coarse)
    # Rounded first, since that pinches crumbs off.
    cdef Layer round_labels = cut_labels(s, labels, nothing(), ROUNDING_SIGMA, 0, 0, 1, fine)
    labels = spare_delicate(s, labels, round_labels, worth, fine)
    worth = unless_sheen(s, scene, worth, labels, lab, anchors)
    return keep_only(s, mark, merge_crumbs(s, labels, worth, anchors, CRUMB, fine))


cdef inline void anchor_colors(Studio *s, Layer anchors, Layer colors) noexcept nogil:
    """The mean of many tones is duller than the picture feels, so their contrast is raised."""
    cdef Layer lightness = made(s, fields_on(anchors, 1))
    cdef const float *tones = <const float *>anchors.data
    cdef double mean = 0
    cdef Py_ssize_t i, count = 0 if s.status else anchors.width
    for i in range(count):
        mean += tones[i] / count
    for i in range(count):
        (<float *>lightness.data)[i] = <float>(mean + (tones[i] - mean) * POSTER_CONTRAST)
    lab_to_rgb(s, anchors, lightness, nothing(), colors)


cdef inline void cut_out(
    Studio *s, const Canvas *c, Layer labels, Layer colors, Layer out
) noexcept nogil:
    if pixel_of(c, out) <= 1:
        cut_labels(s, labels, colors, LABEL_SIGMA, c.left, c.top, pixel_of(c, out), out)
    else:  # linearly, since a filter that rings would tint the pixels near a border
        labels = cut_labels(s, labels, colors, LABEL_SIGMA, 0, 0, 1, bytes_on(labels, 3))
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
    cdef Layer lab = poster_lab(s, &scene), near_face = near_faces(s, &scene), palette = nothing()
    if is_given:
        palette = rgb_to_lab(s, colors[0], like(anchors[0]))
    if not is_held:
        find_anchors(s, lab, scene.skin, near_face, palette, anchors[0])
    if not is_given:
        anchor_colors(s, anchors[0], colors[0])
    cdef Layer labels = tidy_labels(s, &scene, lab, near_face, anchors[0], detail, line_strength)
    cut_out(s, &c, labels, colors[0], out[0])

    show_fineness(s, &scene, fine_stage)
    if labels_stage:
        cut_labels(
            s, labels, nothing(), LABEL_SIGMA, c.left, c.top, pixel_of(&c, labels_stage[0]),
            labels_stage[0],
        )
    return close_studio(s)
