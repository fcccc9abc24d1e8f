"""Colour on the fine grid: flat paint, with whatever of the photo lies far enough from it."""

from abi cimport pycartoon_image
from kernels.color.srgb cimport (
    Color,
    brightened,
    lab_to_linear,
    linear_to_rgb,
    mixed,
    scaled,
    store_color,
)
from kernels.edges.stencil cimport Edge, Gradient, Patch, gradient_of, patch_at, rows_around
from kernels.resample.doubling cimport Doubling, check_halved, doubled, doubling_at, is_blank
from runtime.image cimport Image, bytes_at, check, has_fields, is_field, is_lab, is_rgb
from runtime.spans cimport Span, get, get_color, get_rgb, nth_span, put, put_color, spans_across
from runtime.tiles cimport Grid, Tile, grid_of, pointwise_grid, run_tiles
from simd.maths cimport clamp, mix
from simd.vectors cimport (
    LANES,
    if_less,
    load,
    quick_root,
    rough_inverse,
    splat,
    store,
    to_float,
    to_int,
    vf,
    vmax,
    vsqrt,
)
from styles.steps.measures cimport (
    band_of,
    band_strength,
    busyness,
    check_fields,
    check_values,
    is_exposure,
    luma_of,
    minus,
    over,
    plus_scaled,
    rough_lightness,
    saturated,
    squared_length,
    under,
    visibility,
)
from styles.steps.planes cimport (
    PAINT_BAND,
    PAINT_BAND_SPREAD,
    PAINT_BANDING,
    PAINT_FACE,
    PAINT_PLANES,
    PAINT_RAW,
    PAINT_SATURATION,
    PAINT_SENSE,
    SCALE_BOLD,
    SCALE_DETAIL,
    SCALE_FACE,
    SCALES,
)
from tuning cimport (
    APART,
    BAND_WIDTH,
    BOLD_RAW_SHARE,
    BORDER_SENSE,
    CHROMA_APART,
    FACE_DEPTH,
    FACE_RAW_SHARE,
    FACE_SENSE,
    FACE_SHADING,
    ISLAND,
    LEAST_ISLAND_LOSS,
    LIGHT_APART,
    LIT,
    SKIN_SATURATION,
)


cdef struct Plan:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image lab
    pycartoon_image lightness
    pycartoon_image usual
    pycartoon_image slope
    pycartoon_image texture
    pycartoon_image skin
    pycartoon_image scale
    pycartoon_image out
    float exposure
    float keenness
    float face_keenness
    float levels
    float saturation


cdef struct Painting:
    pycartoon_image rgb
    pycartoon_image median
    pycartoon_image plan
    pycartoon_image out
    float exposure
    float lift


cdef inline void plan_details(const Plan *job, Span at) noexcept nogil:
    cdef Doubling d = doubling_at(&job.scale, at)
    cdef vf face = doubled(&job.scale, SCALE_FACE, d)
    cdef vf sense = (1 - busyness(get(&job.texture, 0, at))) * BORDER_SENSE
    cdef vf bold = doubled(&job.scale, SCALE_BOLD, d)
    sense += doubled(&job.scale, SCALE_DETAIL, d) + face * FACE_SENSE
    sense *= mix(mix(splat(job.keenness), splat(1), bold), splat(job.face_keenness), face)
    face *= job.face_keenness * job.face_keenness
    put(&job.out, PAINT_SENSE, at, sense * visibility(get(&job.lightness, 0, at), job.exposure))
    put(&job.out, PAINT_FACE, at, face)
    put(&job.out, PAINT_RAW, at, vmax(face * FACE_RAW_SHARE, bold * BOLD_RAW_SHARE))


cdef inline void plan_bands(const Plan *job, Span at, Patch lightness) noexcept nogil:
    cdef float gain = 1 / job.exposure
    cdef vf tone = vmax(load(lightness.centre), splat(0)) * gain, skin = get(&job.skin, 0, at)
    cdef vf band = band_of(tone, job.levels if job.levels else 1)
    cdef Gradient g = gradient_of(lightness)
    # By the chain rule, and for fine pixels, which are half as large.
    cdef vf steepness = vsqrt(g.x * g.x + g.y * g.y) * band * splat(gain / 4) / (tone + 16)
    cdef vf island = over(tone - get(&job.usual, 0, at) * splat(gain / 2.55), ISLAND)
    island *= vmax(skin, splat(LEAST_ISLAND_LOSS))
    cdef vf banding = band_strength(get(&job.slope, 0, at), tone) * (1 - island)
    put(&job.out, PAINT_BAND, at, band)
    put(&job.out, PAINT_BAND_SPREAD, at, steepness * BAND_WIDTH + splat(1e-5))
    put(&job.out, PAINT_BANDING, at, banding if job.levels else splat(0))
    cdef float spared = max(job.saturation - 1, <float>0) * (1 - SKIN_SATURATION)
    put(&job.out, PAINT_SATURATION, at, splat(job.saturation) - skin * spared)


cdef void plan_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Plan job = (<const Plan *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef Patch rows
    cdef Edge edge
    cdef Color lab
    for y in range(tile.height):  # in steps, since one long chain would stall the processor
        rows = rows_around(&job.lightness, 0, tile.y + y)
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            lab = Color(get(&job.lightness, 0, at), get(&job.lab, 1, at), get(&job.lab, 2, at))
            put_color(&job.out, at, lab_to_linear(lab))
            plan_details(&job, at)
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            put_color(&job.out, at, linear_to_rgb(get_color(&job.out, at)))
            plan_bands(&job, at, patch_at(rows, at.x, job.out.width, &edge))


cdef public int pc_plan_paint(
    Image lab, Image lightness, Image usual, Image slope, Image texture, Image skin, Image scale,
    double exposure, double keenness, double face_keenness, int levels, double saturation,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef bint well_formed = is_lab(lab) and is_field(lightness) and is_field(usual)
    cdef int status = check(
        well_formed and has_fields(out, PAINT_PLANES), out, lab, lightness, usual
    )
    status = status or check_fields(out, slope, texture, skin) or check_halved(scale, SCALES, out)
    status = status or check_values(
        is_exposure(exposure) and 0 <= keenness <= 1 and 0 <= face_keenness <= 1
        and 0 <= levels <= 64 and 0 <= saturation <= 4
    )
    if status:
        return status
    cdef Plan job = Plan(
        lab[0], lightness[0], usual[0], slope[0], texture[0], skin[0], scale[0], out[0],
        exposure, keenness, face_keenness, levels, saturation,
    )
    return run_tiles(plan_tile, &job, pointwise_grid(out), 0, threads)


cdef inline vf band_gain(Image plan, Doubling d) noexcept nogil:
    """What the colour is multiplied by, less 1, to bring it to the middle of its band."""
    if is_blank(plan, PAINT_BANDING, d):
        return splat(0)
    cdef vf band = vmax(doubled(plan, PAINT_BAND, d), splat(0.5))
    cdef vf past = band - to_float(to_int(band + 0.5))
    cdef vf side = clamp(past * rough_inverse(doubled(plan, PAINT_BAND_SPREAD, d)), -0.5, 0.5)
    cdef vf change = (side - past) * rough_inverse(band)
    return doubled(plan, PAINT_BANDING, d) * change * (change + 2)


cdef inline Color painted(const Painting *job, Span at, Doubling d) noexcept nogil:
    cdef Image plan = &job.plan
    cdef Color flat = Color(doubled(plan, 0, d), doubled(plan, 1, d), doubled(plan, 2, d))
    cdef Color photo = get_rgb(&job.median, at)
    cdef vf face = splat(0)
    if not is_blank(plan, PAINT_RAW, d):  # which it is not in a face
        face = doubled(plan, PAINT_FACE, d)
        photo = mixed(photo, get_rgb(&job.rgb, at), doubled(plan, PAINT_RAW, d))
    cdef Color change = minus(photo, flat)
    cdef vf lighter = luma_of(change)
    cdef vf tint = squared_length(minus(change, Color(lighter, lighter, lighter)))
    cdef vf apart = quick_root(lighter * lighter + tint * splat(CHROMA_APART / 3))
    apart *= if_less(lighter, splat(0), splat(1 / 2.55), splat(LIGHT_APART / 2.55))
    cdef vf kept = over(apart * doubled(plan, PAINT_SENSE, d), APART)
    kept += (1 - kept) * face * FACE_SHADING
    cdef vf depth = 1 + if_less(lighter, splat(0), face * FACE_DEPTH, splat(0))
    return scaled(plus_scaled(flat, change, kept * depth), 1 + band_gain(plan, d) * (1 - kept))


cdef void paint_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef Painting job = (<const Painting *>data)[0]
    cdef float *row = <float *>scratch
    cdef Py_ssize_t span, y
    cdef Span at
    cdef Doubling d
    cdef Color color
    cdef float *p
    for y in range(tile.height):  # in steps, since one long chain would stall the processor
        for span in range(spans_across(tile)):
            at, p = nth_span(tile, span, y), row + 4 * LANES * span
            d = doubling_at(&job.plan, at)
            color = painted(&job, at, d)
            store(p, clamp(color.x, 0, 255))
            store(p + LANES, clamp(color.y, 0, 255))
            store(p + 2 * LANES, clamp(color.z, 0, 255))
            store(p + 3 * LANES, doubled(&job.plan, PAINT_SATURATION, d))
        for span in range(spans_across(tile)):
            at, p = nth_span(tile, span, y), row + 4 * LANES * span
            color = Color(load(p), load(p + LANES), load(p + 2 * LANES))
            color = brightened(
                saturated(color, load(p + 3 * LANES)),
                1 + under(rough_lightness(color) * splat(1 / job.exposure), LIT) * job.lift,
            )
            store_color(bytes_at(&job.out, at.x, at.y), color, at.left)


cdef public int pc_paint_finely(
    Image rgb, Image median, Image plan, double exposure, double lift, pycartoon_image *out,
    int threads,
) noexcept nogil:
    cdef int status = check(is_rgb(rgb) and is_rgb(median) and is_rgb(out), out, rgb, median, NULL)
    status = status or check_halved(plan, PAINT_PLANES, out)
    status = status or check_values(is_exposure(exposure) and 0 <= lift <= 1)
    if status:
        return status
    cdef Painting job = Painting(rgb[0], median[0], plan[0], out[0], exposure, lift)
    cdef Grid grid = grid_of(out, 512, 32)
    return run_tiles(paint_tile, &job, grid, 4 * (grid.tile_width + LANES) * sizeof(float), threads)
