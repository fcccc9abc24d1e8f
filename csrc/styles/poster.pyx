"""The poster style: a few flat colours, with smooth borders and no specks."""

from abi cimport (
    PC_COLOR,
    PC_MATCHES,
    PC_PALETTE,
    PYCARTOON_BAD_IMAGE,
    PYCARTOON_LINEAR,
    pc_stages,
    pc_subject,
    pycartoon_image,
    pycartoon_poster_settings,
)
from dispatch cimport pc_expect, pc_expect_image, pc_expect_range
from libc.string cimport memset
from runtime.image cimport Image, is_rgb
from styles.canvas cimport Canvas, canvas_for, off_grid, pixel_of, placed, steadied
from styles.flat_color cimport flat_tones, with_features, with_skin
from styles.one_call cimport Call, alpha_for_print, close_call, open_drawing
from styles.scene cimport Scene, show_fineness, smoothed, study
from styles.steps.planes cimport CUE_FACE, CUE_SKIN, MOST_ANCHORS
from styles.strokes cimport Creases, Outlines, Pen, creases_of, inked, outline_pen, outlines_of
from styles.workspace cimport (
    Layer,
    Workspace,
    bytes_on,
    close_workspace,
    discard,
    fields_on,
    given,
    grid,
    keep_only,
    like,
    made,
    nothing,
    open_workspace,
    plane,
    require,
)
from workspace_kernels cimport (
    cut_labels,
    enlarge_crisply,
    find_anchors,
    find_flat_colors,
    gaussian,
    lab_to_rgb,
    label_colors,
    least_squares,
    maximum,
    merge_small_regions,
    pixel_worth,
    rgb_to_lab,
    spare_delicate,
    texture_links,
    tint_faces,
)


cdef extern from *:
    const float SHAPE_SIGMA "1.5f"  # px
    const float SHAPE_STRENGTH "14.0f"  # of least squares
    const float PATCH_EDGE "1.5f"  # L*a*b* per px
    const float PATCH_STRENGTH "60.0f"  # of least squares
    const float BORDER_SIGMA "1.0f"  # px
    const float SKIN_SOFTNESS "0.35f"  # share of cel's
    const float FACE_EDGE "2.0f"  # L*a*b* per px
    const float FACE_STRENGTH "900.0f"  # of least squares
    const float POSTER_FEATURE_BAR "1.6f"  # × cel's, off the faces and the lettering
    const float POSTER_SATURATION "1.25f"  # ×; averaging into a few colours dulls them


cdef inline Layer simplified(Workspace *w, const Scene *scene) noexcept nogil:
    """RGB on the fine grid. It has no tones yet: the palette's own will cut it."""
    cdef int mark = w.count
    cdef Layer shapes = scene.structure, form = like(shapes), face = plane(scene.cues, CUE_FACE)
    cdef Layer links = texture_links(
        w, shapes, gaussian(w, shapes, SHAPE_SIGMA, form), scene.cues, fields_on(form, 2)
    )
    shapes = least_squares(w, shapes, links, SHAPE_STRENGTH, 2, form)
    smoothed(w, scene, shapes, PATCH_EDGE, PATCH_STRENGTH, shapes)
    shapes = keep_only(w, mark, gaussian(w, shapes, BORDER_SIGMA, form))
    shapes = with_skin(w, scene, shapes, SKIN_SOFTNESS)
    shapes = tint_faces(
        w, shapes, smoothed(w, scene, face, FACE_EDGE, FACE_STRENGTH, like(face)), scene.cues,
        1 - scene.canvas.subject.light.greyness, form,
    )
    shapes = keep_only(w, mark, shapes)
    return with_features(w, scene, shapes, POSTER_FEATURE_BAR, POSTER_SATURATION)


cdef extern from *:
    const float SHEEN_EDGE "1.5f"  # L*a*b* per px
    const float SHEEN_STRENGTH "6000.0f"  # of least squares
    const float SHEEN_GAIN "1.8f"  # ×


cdef inline Layer skin_with_sheen(Workspace *w, const Scene *scene) noexcept nogil:
    """Burnt-out skin has no colour to be known by, but no edge parts it from the rest."""
    cdef int mark = w.count
    cdef Layer skin = plane(scene.cues, CUE_SKIN)
    cdef Layer spread = smoothed(w, scene, skin, SHEEN_EDGE, SHEEN_STRENGTH, like(skin))
    return keep_only(w, mark, maximum(w, skin, spread, SHEEN_GAIN, like(skin)))


cdef extern from *:
    const float POSTER_BORDER_GAIN "8.0f"  # ×, so that no third colour lines a border


cdef inline Layer crisp_lab(Workspace *w, Layer rgb) noexcept nogil:
    """`rgb` is given back."""
    cdef Layer crisp = enlarge_crisply(
        w, rgb, nothing(), nothing(), 0, POSTER_BORDER_GAIN, 0, 0, 1, like(rgb)
    )
    cdef Layer lab = rgb_to_lab(w, crisp, fields_on(rgb, 3))
    discard(w, rgb)
    discard(w, crisp)
    return lab


cdef extern from *:
    const float ROUNDING_SIGMA "3.0f"  # fine px, by which shapes are rounded off faces and letters
    const int LEAST_AREA "300"  # fine px² that a region must cover


cdef inline Layer tidied(
    Workspace *w, const Scene *scene, Layer labels, Layer anchors
) noexcept nogil:
    """Rounded first, since that takes halos away and pinches specks off."""
    cdef int mark = w.count
    cdef Layer fine = like(labels), worth = pixel_worth(w, scene.cues, scene.canvas.coarse)
    cdef Layer round_labels = cut_labels(w, labels, nothing(), ROUNDING_SIGMA, 0, 0, 1, fine)
    labels = spare_delicate(w, labels, round_labels, worth, fine)
    return keep_only(w, mark, merge_small_regions(w, labels, worth, anchors, LEAST_AREA, fine))


cdef extern from *:
    const float POSTER_CONTRAST "1.1f"  # × each chosen colour's distance in L* from their mean
    const float LABEL_SIGMA "0.75f"  # fine px, by which all borders are smoothed


cdef inline void anchor_colors(
    Workspace *w, Layer anchors, double contrast, Layer colors
) noexcept nogil:
    """The mean of many tones is duller than the picture feels, so their contrast is raised."""
    cdef Layer lightness = made(w, fields_on(anchors, 1))
    cdef const float *tones = <const float *>anchors.data
    cdef double mean = 0
    cdef Py_ssize_t i, count = 0 if w.status else anchors.width
    for i in range(count):
        mean += tones[i] / count
    for i in range(count):
        (<float *>lightness.data)[i] = <float>(mean + (tones[i] - mean) * contrast)
    lab_to_rgb(w, anchors, lightness, nothing(), colors)


cdef inline void cut_out(
    Workspace *w, const Canvas *c, Layer labels, Layer colors, Layer out
) noexcept nogil:
    if pixel_of(c, out) <= 1:
        cut_labels(w, labels, colors, LABEL_SIGMA, c.left, c.top, pixel_of(c, out), out)
    else:  # linearly, since a filter that rings would tint the pixels near a border
        labels = cut_labels(w, labels, colors, LABEL_SIGMA, 0, 0, 1, bytes_on(labels, 3))
        off_grid(w, c, labels, PYCARTOON_LINEAR, out)


cdef extern from *:
    const int OUTLINE_LEVELS "8"  # of the flat tones that say what to outline


cdef extern from *:  # for the pen, which says what each is
    const float POSTER_SWELL "0.7f"  # ×
    const float POSTER_SURROUND_BAR "0.6f"  # ×
    const float POSTER_CREASE_SIGMA "1.15f"  # fine px
    const float POSTER_FINE_GAIN "1.6f"  # ×
    const float POSTER_LIP_DEPTH "1.6f"  # L* for each unit of red


cdef inline Layer key_lines(Workspace *w, const Scene *scene) noexcept nogil:
    """Finer than cel's, since there may be no colour for an eye or for the lips."""
    cdef int mark = w.count
    cdef Pen pen = outline_pen(scene.detail, 1)
    pen.swell, pen.surround_bar = POSTER_SWELL, POSTER_SURROUND_BAR
    pen.crease_sigma, pen.fine_gain = POSTER_CREASE_SIGMA, POSTER_FINE_GAIN
    pen.lip_depth = POSTER_LIP_DEPTH
    cdef Outlines outlines = outlines_of(w, scene, flat_tones(w, scene, OUTLINE_LEVELS), pen)
    cdef Creases creases = creases_of(w, scene, pen)
    return keep_only(w, mark, inked(w, scene, outlines, creases, pen))


cdef extern from *:
    const float FLAT_ART_LINES "1.0f"  # line_strength; the default would rim a logo's shapes


cdef int expect_colors(const pycartoon_poster_settings *o) noexcept nogil:
    if not o.palette:
        return pc_expect_range("colors", o.colors, 2, MOST_ANCHORS)
    return (
        pc_expect_image("palette", o.palette, PC_COLOR)
        or pc_expect(o.palette.height == 1, PYCARTOON_BAD_IMAGE, "palette must be one row")
        or pc_expect_range("palette->width", o.palette.width, 2, MOST_ANCHORS)
    )


cdef public int pc_draw_poster(
    const pc_subject *subject, const pycartoon_poster_settings *o, const pc_stages *stages,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef Workspace workspace = open_workspace(threads)
    cdef Workspace *w = &workspace
    cdef Canvas c = canvas_for(w, subject, o.detail)
    require(w, is_rgb(out), PYCARTOON_BAD_IMAGE)
    w.status = w.status or expect_colors(o)
    w.status = w.status or pc_expect_range("line_strength", o.line_strength, 0, 2)
    if w.status:
        return w.status

    cdef Scene scene = study(w, c, nothing(), o.detail)

    # A picture that has few flat colours already is taken as it is.
    cdef Layer row = grid(o.palette.width if o.palette else o.colors, 1)
    cdef Layer colors = given(o.palette)
    cdef double flat_count = 0
    cdef Layer own = find_flat_colors(
        w, c.photo, given(subject.alpha), &flat_count,
        bytes_on(grid(MOST_ANCHORS, 1) if o.palette else row, 3),
    )
    cdef double strength = o.line_strength * (not flat_count or o.line_strength >= FLAT_ART_LINES)
    cdef Layer strokes = key_lines(w, &scene) if strength else nothing()
    cdef Layer skin = nothing() if flat_count else skin_with_sheen(w, &scene)
    cdef Layer lab = crisp_lab(
        w, placed(w, &c, bytes_on(c.fine, 3)) if flat_count else simplified(w, &scene)
    )

    cdef Layer anchors = fields_on(row, 3)
    if o.palette:
        anchors = find_anchors(w, lab, scene.cues, rgb_to_lab(w, colors, anchors), anchors)
        steadied(w, &c, PC_MATCHES, anchors)
    else:
        colors = made(w, stages.palette[0] if stages and stages.palette else bytes_on(row, 3))
        if flat_count:
            anchors = rgb_to_lab(w, own, anchors)
        else:
            anchors = find_anchors(w, lab, scene.cues, nothing(), anchors)
        steadied(w, &c, PC_PALETTE, anchors)
        anchor_colors(w, anchors, 1 if flat_count else POSTER_CONTRAST, colors)
    cdef Layer labels = label_colors(
        w, lab, skin, plane(scene.cues, CUE_FACE), strokes, strength, anchors, c.fine
    )
    labels = tidied(w, &scene, labels, anchors)

    show_fineness(w, &scene, stages)
    cut_out(w, &c, labels, colors, out[0])
    if stages and stages.labels:
        cut_labels(
            w, labels, nothing(), LABEL_SIGMA, c.left, c.top, pixel_of(&c, stages.labels[0]),
            stages.labels[0],
        )
    return close_workspace(w)


cdef public void pycartoon_poster_defaults(pycartoon_poster_settings *settings) noexcept nogil:
    if settings:
        memset(settings, 0, sizeof(settings[0]))
        settings.detail, settings.colors, settings.line_strength = 0.5, 8, 0.7


cdef public int pycartoon_poster(
    Image image, const pycartoon_poster_settings *settings, pycartoon_image *out, int threads
) noexcept nogil:
    cdef pycartoon_poster_settings o
    cdef Call call
    pycartoon_poster_defaults(&o)
    if settings:
        o = settings[0]
    if open_drawing(&call, image, out, o.channel_order, threads):
        call.subject.alpha, call.subject.is_for_print = alpha_for_print(&call), True
        call.workspace.status = pc_draw_poster(&call.subject, &o, NULL, &call.cartoon, threads)
    return close_call(&call)
