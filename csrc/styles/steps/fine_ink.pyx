"""Strokes on the fine grid. Both scales' fields are merged and cut once, so no stroke breaks."""

from abi cimport pycartoon_image
from kernels.color.srgb cimport Color
from kernels.edges.stencil cimport (
    Curvature,
    Direction,
    Edge,
    Patch,
    curvature_of,
    direction_of,
    patch_at,
    rows_around,
)
from kernels.resample.doubling cimport Doubling, check_halved, doubled, doubling_at, is_blank
from runtime.image cimport Image, check, check_pair, has_fields, is_field, is_plane, is_rgb
from runtime.spans cimport Span, get, get_bytes, get_rgb, nth_span, put, put_bytes, spans_across
from runtime.tiles cimport Tile, Worker, pointwise_grid, run_tiles
from simd.maths cimport mix
from simd.vectors cimport if_less, lanes_less, load, splat, vf, vmax, vmin, vsqrt
from styles.steps.measures cimport (
    busyness,
    check_fields,
    check_values,
    folded,
    is_exposure,
    over,
    relative_crease,
    rough_lightness,
)
from styles.steps.planes cimport (
    PEN_CLAIM,
    PEN_FEATURE_INK,
    PEN_FINE_SHARE,
    PEN_GAIN,
    PEN_INK,
    PEN_OPACITY,
    PEN_PLANES,
    PEN_ROSINESS,
    PEN_TONE,
    SCALE_BOLD,
    SCALE_DETAIL,
    SCALE_FACE,
    SCALES,
)
from tuning cimport (
    CREASE_FLOOR,
    DETAIL_INK_SHARE,
    FACE_INKED_FINELY,
    FACE_OPACITY_LOSS,
    FEATURE_CLAIM,
    FINE_BUSY_CLAIM_LOSS,
    FINE_BUSY_THRESHOLD,
    FINE_CLAIM,
    FINE_FACE_CLAIM,
    FINE_SPOT_WEIGHT,
    FINE_SURROUND,
    FINE_THRESHOLD,
    FOLD_FLOOR,
    LINE_ART_FINE_SHARE,
    LINE_ART_FINE_THRESHOLD,
    LINE_ART_LEAST_SHARE,
    LIP_BAR,
    LIP_DEPTH,
    MOST_CLAIMED_INK,
    MOUTH_NEAR,
    SHADOW_SOFTNESS,
    SKIN_SHADOW_LOSS,
    THIN_LIP,
    THIN_LIP_INK,
    THIN_LIP_REACH,
)


cdef struct Plan:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image ink
    pycartoon_image opacity
    pycartoon_image energy
    pycartoon_image texture
    pycartoon_image median
    pycartoon_image scale
    pycartoon_image near_face
    pycartoon_image out
    float threshold
    float feature_ink
    bint is_line_art


cdef struct Job:
    pycartoon_image fine
    pycartoon_image plan
    pycartoon_image out
    float margin


cdef struct Creasing:
    pycartoon_image lightness
    pycartoon_image flow
    pycartoon_image plan
    pycartoon_image out
    float gain


cdef struct Features:
    pycartoon_image rgb
    pycartoon_image ink
    pycartoon_image lightness
    pycartoon_image plan
    pycartoon_image out
    float exposure


cdef struct Shading:
    pycartoon_image ink
    pycartoon_image fine
    pycartoon_image coarse
    pycartoon_image skin
    pycartoon_image plan
    pycartoon_image out
    float level
    float exposure


cdef struct Sifting:
    pycartoon_image ink
    pycartoon_image kept
    pycartoon_image nearby
    pycartoon_image out


cdef inline vf rosiness(Color rgb) noexcept nogil:
    """Near 0 for skin, whether lit or shaded, and high for lips, which may be as light as it."""
    return rgb.x + rgb.z - 2 * rgb.y


cdef void plan_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Plan job = (<const Plan *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef Doubling d
    cdef Color median
    cdef vf face, mouth, bold, share, busy, threshold, claim, opacity, rosy
    cdef float detail_share = LINE_ART_FINE_SHARE if job.is_line_art else DETAIL_INK_SHARE
    cdef float least_share = LINE_ART_LEAST_SHARE if job.is_line_art else 0
    job.threshold *= LINE_ART_FINE_THRESHOLD if job.is_line_art else FINE_THRESHOLD
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            d, busy = doubling_at(&job.scale, at), busyness(get(&job.texture, 0, at))
            face, bold = doubled(&job.scale, SCALE_FACE, d), doubled(&job.scale, SCALE_BOLD, d)
            mouth = face
            if job.feature_ink:
                mouth = vmax(face, over(doubled(&job.near_face, 0, d), MOUTH_NEAR))
            share = vmax(vmax(over(face, FACE_INKED_FINELY), bold), (1 - busy) * least_share)
            share = vmax(share, doubled(&job.scale, SCALE_DETAIL, d) * detail_share)
            threshold = vsqrt(vmax(get(&job.energy, 0, at), splat(0))) * (1 + face) * FINE_SURROUND
            threshold += (1 + busy * FINE_BUSY_THRESHOLD) * job.threshold
            claim = (1 - busy * FINE_BUSY_CLAIM_LOSS) * FINE_CLAIM
            claim += mouth * splat(job.feature_ink * FEATURE_CLAIM)
            opacity = get(&job.opacity, 0, at) * (1 - face * FACE_OPACITY_LOSS)
            if job.feature_ink:
                opacity = vmax(opacity, mouth)
            put(&job.out, PEN_INK, at, get(&job.ink, 0, at) * (1 - share))
            put(&job.out, PEN_FINE_SHARE, at, share)
            put(&job.out, PEN_GAIN, at, share / threshold)
            put(&job.out, PEN_CLAIM, at, claim + vmax(face, bold) * FINE_FACE_CLAIM)
            put(&job.out, PEN_OPACITY, at, splat(1) if job.is_line_art else opacity)
            median = get_rgb(&job.median, at)
            put(&job.out, PEN_TONE, at, rough_lightness(median))
            rosy = vmax(rosiness(median), splat(0)) + (1 - mouth) * LIP_BAR
            put(&job.out, PEN_ROSINESS, at, rosy)
            put(&job.out, PEN_FEATURE_INK, at, vmax(face, bold) * job.feature_ink)


cdef public int pc_plan_pen(
    Image ink, Image opacity, Image energy, Image texture, Image median, Image scale,
    Image near_face, double threshold, double feature_ink, int is_line_art, pycartoon_image *out,
    int threads,
) noexcept nogil:
    cdef bint well_formed = is_field(texture) and is_rgb(median) and has_fields(out, PEN_PLANES)
    cdef int status = check(well_formed, out, texture, median, NULL)
    status = status or check_fields(out, ink, opacity, energy) or check_halved(scale, SCALES, out)
    near_face = near_face if feature_ink else scale
    status = status or check_halved(near_face, 1 if feature_ink else SCALES, out)
    status = status or check_values(0.01 <= threshold <= 10 and 0 <= feature_ink <= 100)
    if status:
        return status
    cdef Plan job = Plan(
        ink[0], opacity[0], energy[0], texture[0], median[0], scale[0], near_face[0], out[0],
        threshold, feature_ink, is_line_art,
    )
    return run_tiles(plan_tile, &job, pointwise_grid(out), 0, threads)


cdef int run(
    Worker worker, bint well_formed, Image fine, Image plan, double margin, Image out,
    int threads,
) noexcept nogil:
    cdef int status = check_pair(well_formed, out, fine)
    status = status or check_halved(plan, PEN_PLANES, out)
    if status:
        return status
    cdef Job job = Job(fine[0], plan[0], out[0], margin)
    return run_tiles(worker, &job, pointwise_grid(out), 0, threads)


cdef void lightness_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Job job = (<const Job *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef Doubling d
    cdef Color rgb
    cdef vf ceiling, lip
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            d, rgb = doubling_at(&job.plan, at), get_rgb(&job.fine, at)
            ceiling = doubled(&job.plan, PEN_TONE, d) + job.margin
            lip = vmax(rosiness(rgb) - doubled(&job.plan, PEN_ROSINESS, d), splat(0))
            put(&job.out, 0, at, vmin(rough_lightness(rgb), ceiling) - lip * LIP_DEPTH)


cdef public int pc_fine_lightness(
    Image rgb, Image plan, double margin, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_rgb(rgb) and is_field(out)
    return run(lightness_tile, well_formed, rgb, plan, margin, out, threads)


cdef inline vf crease_at(const Creasing *job, Patch patch, Doubling d) noexcept nogil:
    cdef Direction across = direction_of(doubled(&job.flow, 0, d), doubled(&job.flow, 1, d))
    cdef Curvature bend = curvature_of(patch, across)
    cdef vf spot = vmax(vmin(bend.across, bend.along), splat(0)) * FINE_SPOT_WEIGHT
    cdef vf tone = vmax(load(patch.centre), splat(0)) * job.gain
    return relative_crease(bend.across + spot, tone, job.gain)


cdef void creases_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Creasing job = (<const Creasing *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef Doubling d
    cdef Patch rows
    cdef Edge edge
    cdef vf crease
    for y in range(tile.height):
        rows = rows_around(&job.lightness, 0, tile.y + y)
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            d, crease = doubling_at(&job.plan, at), splat(0)
            if not is_blank(&job.plan, PEN_FINE_SHARE, d):
                crease = crease_at(&job, patch_at(rows, at.x, job.out.width, &edge), d)
                crease = if_less(splat(0), doubled(&job.plan, PEN_FINE_SHARE, d), crease, splat(0))
            put(&job.out, 0, at, crease)


cdef public int pc_fine_creases(
    Image lightness, Image flow, Image plan, double exposure, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_pair(is_field(lightness) and is_field(out), out, lightness)
    status = status or check_halved(flow, 2, out) or check_halved(plan, PEN_PLANES, out)
    status = status or check_values(is_exposure(exposure))
    if status:
        return status
    cdef Creasing job = Creasing(lightness[0], flow[0], plan[0], out[0], 1 / exposure)
    return run_tiles(creases_tile, &job, pointwise_grid(out), 0, threads)


cdef void merge_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Job job = (<const Job *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef Doubling d
    cdef vf fine
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            d = doubling_at(&job.plan, at)
            fine = get(&job.fine, 0, at) * doubled(&job.plan, PEN_GAIN, d)
            put(&job.out, 0, at, doubled(&job.plan, PEN_INK, d) + fine)


cdef public int pc_merge_ink(
    Image creases, Image plan, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_field(creases) and is_field(out)
    return run(merge_tile, well_formed, creases, plan, 0, out, threads)


cdef inline vf thin_lip(const Features *job, Span at, Doubling d) noexcept nogil:
    """On the smallest faces a lip is a pixel or two high, and any blur would lose it."""
    cdef vf rosy = rosiness(get_rgb(&job.rgb, at)), around = doubled(&job.plan, PEN_ROSINESS, d)
    if not lanes_less(around + THIN_LIP.start, rosy):
        return splat(0)
    cdef Span above = at, below = at
    above.y, below.y = max(at.y - THIN_LIP_REACH, 0), min(at.y + THIN_LIP_REACH, job.rgb.height - 1)
    around = vmax(around, rosiness(get_rgb(&job.rgb, above)))
    return over(rosy - vmax(around, rosiness(get_rgb(&job.rgb, below))), THIN_LIP)


cdef void features_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Features job = (<const Features *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef Doubling d
    cdef vf tone, depth, ink, lip
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            d = doubling_at(&job.plan, at)
            ink, lip = get(&job.ink, 0, at), thin_lip(&job, at, d)
            if not is_blank(&job.plan, PEN_FEATURE_INK, d):
                tone = doubled(&job.plan, PEN_TONE, d)
                depth = tone - get(&job.lightness, 0, at)
                depth /= tone + splat(CREASE_FLOOR * job.exposure)
                ink += vmax(depth * doubled(&job.plan, PEN_FEATURE_INK, d), splat(0))
            put(&job.out, 0, at, mix(ink, vmax(ink, splat(THIN_LIP_INK)), lip))


cdef public int pc_ink_features(
    Image rgb, Image ink, Image lightness, Image plan, double exposure, pycartoon_image *out,
    int threads,
) noexcept nogil:
    cdef bint well_formed = is_rgb(rgb) and is_field(ink) and is_field(lightness) and is_field(out)
    cdef int status = check(well_formed, out, rgb, ink, lightness)
    status = status or check_halved(plan, PEN_PLANES, out) or check_values(is_exposure(exposure))
    if status:
        return status
    cdef Features job = Features(rgb[0], ink[0], lightness[0], plan[0], out[0], exposure)
    return run_tiles(features_tile, &job, pointwise_grid(out), 0, threads)


cdef void shadows_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Shading job = (<const Shading *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef Doubling d
    cdef vf tone, level
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            d = doubling_at(&job.plan, at)
            tone = doubled(&job.coarse, 0, d)
            tone = mix(tone, get(&job.fine, 0, at), doubled(&job.plan, PEN_FINE_SHARE, d))
            level = (1 - doubled(&job.skin, 0, d) * SKIN_SHADOW_LOSS) * job.level
            level = 1 + (level - tone * splat(1 / job.exposure)) * splat(1 / SHADOW_SOFTNESS)
            put(&job.out, 0, at, vmax(get(&job.ink, 0, at), level))


cdef public int pc_fill_shadows(
    Image ink, Image fine, Image coarse, Image skin, Image plan, double level, double exposure,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef bint well_formed = is_field(ink) and is_field(fine) and is_field(out)
    cdef int status = check(well_formed, out, ink, fine, NULL)
    status = status or check_halved(coarse, 1, out) or check_halved(skin, 1, out)
    status = status or check_halved(plan, PEN_PLANES, out)
    status = status or check_values(0 <= level <= 100 and is_exposure(exposure))
    if status:
        return status
    cdef Shading job = Shading(
        ink[0], fine[0], coarse[0], skin[0], plan[0], out[0], level, exposure
    )
    return run_tiles(shadows_tile, &job, pointwise_grid(out), 0, threads)


cdef void claims_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Job job = (<const Job *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef vf ink, claim
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            ink, claim = vmin(get(&job.fine, 0, at), splat(MOST_CLAIMED_INK)), splat(0)
            if lanes_less(splat(1), ink):
                claim = doubled(&job.plan, PEN_CLAIM, doubling_at(&job.plan, at))
                claim = if_less(splat(1), ink, 1 + ink * ink * claim, splat(0))
            put_bytes(&job.out, at, claim)


cdef public int pc_stroke_claims(
    Image ink, Image plan, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_field(ink) and is_plane(out)
    return run(claims_tile, well_formed, ink, plan, 0, out, threads)


cdef void sift_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Sifting job = (<const Sifting *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef vf ink, dropped
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            ink = get(&job.ink, 0, at)
            # Away from the strokes, anti-aliasing would show near misses as specks.
            dropped = vmin(ink, splat(FOLD_FLOOR / 2))
            dropped = if_less(splat(0), get_bytes(&job.nearby, at), folded(ink), dropped)
            put(&job.out, 0, at, if_less(splat(0), get_bytes(&job.kept, at), ink, dropped))


cdef public int pc_sift_strokes(
    Image ink, Image kept, Image nearby, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_field(ink) and is_plane(kept) and is_plane(nearby) and is_field(out)
    cdef int status = check(well_formed, out, ink, kept, nearby)
    if status:
        return status
    cdef Sifting job = Sifting(ink[0], kept[0], nearby[0], out[0])
    return run_tiles(sift_tile, &job, pointwise_grid(out), 0, threads)
