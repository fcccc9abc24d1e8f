"""Where to draw finely: around details that stand out, on lettering, and on small faces."""

from abi cimport pycartoon_image
from kernels.color.srgb cimport Color, mixed
from runtime.image cimport Image, check, check_pair, has_fields, is_field, is_lab
from runtime.spans cimport Span, get, get_color, nth_span, put, put_color, spans_across
from runtime.tiles cimport Tile, pointwise_grid, run_tiles
from simd.vectors cimport splat, vabs, vf, vmax, vmin, vsqrt
from styles.steps.measures cimport (
    check_fields,
    check_values,
    is_exposure,
    length_at,
    over,
    under,
    visibility,
)
from styles.steps.planes cimport (
    CUE_BOLD,
    CUE_CLUTTER,
    CUE_DETAIL,
    CUE_FEATURE,
    CUES,
    SCALE_BOLD,
    SCALE_DETAIL,
    SCALE_FACE,
    SCALES,
)
from tuning cimport (
    BOLD_BAR,
    BOLD_IS_LOST,
    CROWD_LOSS,
    CUE_SPREAD,
    DETAIL_BAR,
    DETAIL_BAR_ROUGHNESS,
    FEATURE,
    FLAT_TENSOR,
    GLINT_MARGIN,
    GREY_SKIN,
    IS_BOLD,
    IS_FACE,
    MOST_BOLD_BAR,
    NEAR_FACE,
    NOT_GREY,
    ONE_WAY,
    ONE_WAY_LOSS,
    SKIN_CHROMA_FLOOR,
    SKIN_CHROMA_GAIN,
    SKIN_LIT,
    SKIN_OLIVE,
    SKIN_PINK,
    SKIN_RED,
    SKIN_TINTED,
    SKIN_TOO_VIVID,
    SKIN_YELLOW,
    STANDS_OUT,
    TOO_ROUGH,
)


cdef struct Pair:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image first
    pycartoon_image second
    pycartoon_image out


cdef struct Calming:
    pycartoon_image lab
    pycartoon_image median
    pycartoon_image broad
    pycartoon_image roughness
    pycartoon_image out


cdef struct Cues:
    pycartoon_image local
    pycartoon_image roughness
    pycartoon_image lightness
    pycartoon_image broad
    pycartoon_image skin
    pycartoon_image flow
    pycartoon_image strength
    pycartoon_image out
    float exposure
    float bar


cdef inline vf skin_of(Color lab, float exposure, float grey_share) noexcept nogil:
    cdef vf chroma = vsqrt(lab.y * lab.y + lab.z * lab.z) * SKIN_CHROMA_GAIN
    chroma /= vmax(lab.x, splat(0)) + SKIN_CHROMA_FLOOR
    cdef vf tinted = over(lab.z + lab.y * SKIN_PINK, SKIN_YELLOW)
    tinted *= over(lab.y - lab.z * SKIN_OLIVE, SKIN_RED)
    tinted *= over(chroma, SKIN_TINTED) * under(chroma, SKIN_TOO_VIVID)
    cdef vf grey = under(chroma, NOT_GREY) * grey_share
    return vmax(tinted, grey) * over(lab.x * splat(1 / exposure), SKIN_LIT)


cdef struct Skin:
    pycartoon_image lab
    pycartoon_image out
    float exposure
    float grey_share


cdef void skin_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Skin job = (<const Skin *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            put(&job.out, 0, at, skin_of(get_color(&job.lab, at), job.exposure, job.grey_share))


cdef public int pc_skin_tones(
    Image lab, double exposure, double greyness, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_pair(is_lab(lab) and is_field(out), out, lab)
    status = status or check_values(is_exposure(exposure) and 0 <= greyness <= 1)
    if status:
        return status
    cdef Skin job = Skin(lab[0], out[0], exposure, GREY_SKIN + (1 - GREY_SKIN) * greyness)
    return run_tiles(skin_tile, &job, pointwise_grid(out), 0, threads)


cdef void calming_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Calming job = (<const Calming *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef Color lab
    cdef vf rough
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            lab, rough = get_color(&job.lab, at), over(get(&job.roughness, 0, at), TOO_ROUGH)
            lab.x = vmin(lab.x, get(&job.median, 0, at) + GLINT_MARGIN)
            put_color(&job.out, at, mixed(lab, get_color(&job.broad, at), rough))


cdef public int pc_without_clutter(
    Image lab, Image median, Image broad, Image roughness, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_lab(lab) and is_lab(median) and is_field(roughness) and is_lab(out)
    cdef int status = check(well_formed, out, lab, median, roughness)
    status = status or check_pair(is_lab(broad), out, broad)
    if status:
        return status
    cdef Calming job = Calming(lab[0], median[0], broad[0], roughness[0], out[0])
    return run_tiles(calming_tile, &job, pointwise_grid(out), 0, threads)


cdef void lengths_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Pair job = (<const Pair *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            put(&job.out, 0, at, length_at(&job.first, at))


cdef public int pc_lengths(Image vectors, pycartoon_image *out, int threads) noexcept nogil:
    cdef int status = check_pair(has_fields(vectors, 2) and is_field(out), out, vectors)
    if status:
        return status
    cdef Pair job = Pair(vectors[0], vectors[0], out[0])
    return run_tiles(lengths_tile, &job, pointwise_grid(out), 0, threads)


cdef void cues_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Cues job = (<const Cues *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef vf local, texture, skin, bar, bold, broad, feature, one_way
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            local, skin = get(&job.local, 0, at), get(&job.skin, 0, at)
            texture = get(&job.roughness, 0, at) * DETAIL_BAR_ROUGHNESS
            bar = (texture + DETAIL_BAR) * job.bar
            bold = vmin(texture + BOLD_BAR, splat(MOST_BOLD_BAR)) * job.bar
            bold = over(local / bold, IS_BOLD) * under(get(&job.roughness, 0, at), BOLD_IS_LOST)
            put(&job.out, CUE_DETAIL, at, vmax(over(local / bar, STANDS_OUT), bold))
            put(&job.out, CUE_BOLD, at, bold)
            broad = get(&job.broad, 0, at)
            feature = vabs(get(&job.lightness, 0, at) * splat(1 / 2.55) - broad)
            feature = over(feature * visibility(broad, job.exposure), FEATURE)
            one_way = length_at(&job.flow, at) / (get(&job.strength, 0, at) + FLAT_TENSOR)
            feature *= skin * (1 - over(one_way, ONE_WAY) * ONE_WAY_LOSS)
            put(&job.out, CUE_FEATURE, at, feature)
            put(&job.out, CUE_CLUTTER, at, feature * over(get(&job.roughness, 0, at), TOO_ROUGH))


cdef public int pc_fine_cues(
    Image local, Image roughness, Image lightness, Image broad, Image skin, Image flow,
    Image strength, double exposure, double bar, pycartoon_image *out, int threads,
) noexcept nogil:
    cdef int status = check(has_fields(flow, 2) and has_fields(out, CUES), out, flow, NULL, NULL)
    status = status or check_fields(out, local, roughness, lightness)
    status = status or check_fields(out, broad, skin, strength)
    status = status or check_values(is_exposure(exposure) and 0.1 <= bar <= 10)
    if status:
        return status
    cdef Cues job = Cues(
        local[0], roughness[0], lightness[0], broad[0], skin[0], flow[0], strength[0], out[0],
        exposure, bar,
    )
    return run_tiles(cues_tile, &job, pointwise_grid(out), 0, threads)


cdef void scale_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Pair job = (<const Pair *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef vf features, detail
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            features = get(&job.first, CUE_FEATURE, at) - get(&job.second, 0, at) * CROWD_LOSS
            detail = over(get(&job.first, CUE_DETAIL, at), CUE_SPREAD)
            put(&job.out, SCALE_DETAIL, at, vmax(detail, over(features, NEAR_FACE)))
            put(&job.out, SCALE_BOLD, at, over(get(&job.first, CUE_BOLD, at), CUE_SPREAD))
            put(&job.out, SCALE_FACE, at, over(features, IS_FACE))


cdef public int pc_choose_scale(
    Image cues, Image crowd, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = has_fields(cues, SCALES) and is_field(crowd) and has_fields(out, SCALES)
    cdef int status = check(well_formed, out, cues, crowd, NULL)
    if status:
        return status
    cdef Pair job = Pair(cues[0], crowd[0], out[0])
    return run_tiles(scale_tile, &job, pointwise_grid(out), 0, threads)
