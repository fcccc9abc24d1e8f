"""The cel style's colour: texture taken out, regions made flat, and the palette to paint with."""

from abi cimport PYCARTOON_BAD_ARGUMENT, pycartoon_image
from kernels.color.srgb cimport (
    Color,
    brightened,
    brightest,
    lab_to_linear,
    linear_to_rgb,
    mixed,
    rgb_to_xyz,
    weighted,
)
from runtime.image cimport Image, check, has_fields, is_field, is_lab, is_plane, is_rgb
from runtime.spans cimport (
    Span,
    finish_lab,
    get,
    get_color,
    get_rgb,
    nth_span,
    put,
    put_bytes,
    put_color,
    spans_across,
)
from runtime.tiles cimport Tile, pointwise_grid, run_tiles
from simd.maths cimport clamp, ramp
from simd.vectors cimport splat, vabs, vf, vmax, vmin, vsqrt
from styles.steps.measures cimport busyness, is_exposure, visibility


cdef struct Blend:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image fine
    pycartoon_image broad
    pycartoon_image detail
    pycartoon_image regional
    pycartoon_image out
    float exposure


cdef struct Palette:
    pycartoon_image lab
    pycartoon_image lightness
    pycartoon_image slope
    pycartoon_image out
    float exposure
    float levels
    float saturation


cdef inline vf rough_lightness(Color rgb) noexcept nogil:
    return weighted(rgb, 0.299 / 2.55, 0.587 / 2.55, 0.114 / 2.55)


cdef void residual_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Blend job = (<const Blend *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef vf median, residual
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            median = rough_lightness(get_rgb(&job.broad, at))
            residual = vabs(rough_lightness(get_rgb(&job.fine, at)) - median)
            put_bytes(&job.out, at, residual * visibility(median, job.exposure) * 16)


cdef public int pycartoon_cel_residual(
    Image rgb, Image median, double exposure, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_rgb(rgb) and is_rgb(median) and is_plane(out)
    cdef int status = check(well_formed, out, rgb, median, NULL)
    if status:
        return status
    if not is_exposure(exposure):
        return PYCARTOON_BAD_ARGUMENT
    cdef Blend job
    job.fine, job.broad, job.out, job.exposure = rgb[0], median[0], out[0], exposure
    return run_tiles(residual_tile, &job, pointwise_grid(out), 0, threads)


cdef void simplify_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Blend job = (<const Blend *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef vf usual, kept
    cdef Color rgb
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            # The cap lets bold detail through however busy its surroundings are.
            usual = clamp(get(&job.regional, 0, at) * splat(2.8), 24, 135)
            kept = ramp(get(&job.detail, 0, at) / usual, 0.6, 1.3)
            rgb = mixed(get_rgb(&job.broad, at), get_rgb(&job.fine, at), kept)
            put_color(&job.out, at, rgb_to_xyz(rgb))
            put(&job.out, 3, at, kept)
        finish_lab(&job.out, tile, y)


cdef public int pycartoon_cel_simplify(
    Image rgb, Image median, Image local, Image regional, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check(
        is_rgb(rgb) and is_rgb(median) and has_fields(out, 4), out, rgb, median, NULL
    )
    status = status or check(is_field(local) and is_field(regional), out, local, regional, NULL)
    if status:
        return status
    cdef Blend job = Blend(rgb[0], median[0], local[0], regional[0], out[0], 1)
    return run_tiles(simplify_tile, &job, pointwise_grid(out), 0, threads)


cdef void flatten_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Blend job = (<const Blend *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef Color fine, broad
    cdef vf apart, kept
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            fine, broad = get_color(&job.fine, at), get_color(&job.broad, at)
            apart = vabs(fine.x - broad.x) + (vabs(fine.y - broad.y) + vabs(fine.z - broad.z)) * 0.5
            apart *= visibility(broad.x, job.exposure) / (1 + busyness(get(&job.regional, 0, at)))
            kept = vmax(ramp(apart, 3, 10), get(&job.detail, 0, at))
            put_color(&job.out, at, mixed(broad, fine, kept))


cdef public int pycartoon_cel_flatten(
    Image lab, Image broad, Image detail, Image regional, double exposure, pycartoon_image *out,
    int threads,
) noexcept nogil:
    cdef int status = check(is_lab(lab) and is_lab(broad) and is_lab(out), out, lab, broad, NULL)
    status = status or check(is_field(detail) and is_field(regional), out, detail, regional, NULL)
    if status:
        return status
    if not is_exposure(exposure):
        return PYCARTOON_BAD_ARGUMENT
    cdef Blend job = Blend(lab[0], broad[0], detail[0], regional[0], out[0], exposure)
    return run_tiles(flatten_tile, &job, pointwise_grid(out), 0, threads)


cdef inline Color saturated(Color rgb, float saturation) noexcept nogil:
    """Moved away from grey, but no further than the gamut allows, so the hue stays."""
    cdef vf grey = weighted(rgb, 0.299, 0.587, 0.114)
    cdef vf above = vmax(brightest(rgb) - grey, splat(1e-3))
    cdef vf below = vmax(grey - vmin(vmin(rgb.x, rgb.y), rgb.z), splat(1e-3))
    cdef vf room = vmin((255 - grey) / above, grey / below)
    return mixed(Color(grey, grey, grey), rgb, vmin(room, splat(saturation)))


cdef void palette_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Palette job = (<const Palette *>data)[0]
    cdef Py_ssize_t span, y
    cdef Span at
    cdef Color color
    cdef vf tone, lift, banding
    for y in range(tile.height):  # in steps, since one long chain would stall the processor
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            color = Color(get(&job.lightness, 0, at), get(&job.lab, 1, at), get(&job.lab, 2, at))
            put_color(&job.out, at, lab_to_linear(color))
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            put_color(&job.out, at, linear_to_rgb(get_color(&job.out, at)))
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            tone = vmax(get(&job.lightness, 0, at), splat(0)) * splat(1 / job.exposure)
            lift = 1 + (1 - ramp(tone, 0, 75)) * 0.25  # keeps shadows from going muddy
            color = saturated(get_color(&job.out, at), job.saturation)
            put_color(&job.out, at, brightened(color, lift))
            # The root makes bands finer in the dark. From black to white it spans 0.63.
            put(&job.out, 3, at, vsqrt((tone + 16) * splat(1.0 / 116)) * splat(job.levels / 0.63))
            # A sky has too little slope to band, and bands on highlights look like spots.
            banding = ramp(get(&job.slope, 0, at), 32, 88) * (1 - ramp(tone, 62, 82) * 0.625)
            put(&job.out, 4, at, banding * splat(0.85))


cdef public int pycartoon_cel_palette(
    Image lab, Image lightness, Image slope, double exposure, int levels, double saturation,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef bint well_formed = is_lab(lab) and is_field(lightness) and is_field(slope)
    cdef int status = check(well_formed and has_fields(out, 5), out, lab, lightness, slope)
    if status:
        return status
    if not (is_exposure(exposure) and 2 <= levels <= 64 and 0 <= saturation <= 4):
        return PYCARTOON_BAD_ARGUMENT
    cdef Palette job = Palette(lab[0], lightness[0], slope[0], out[0], exposure, levels, saturation)
    return run_tiles(palette_tile, &job, pointwise_grid(out), 0, threads)
