"""Pointwise colour conversions."""

from abi cimport (
    PYCARTOON_BAD_ARGUMENT,
    PYCARTOON_LIGHTNESS,
    PYCARTOON_LUMA_601,
    PYCARTOON_LUMA_709,
    PYCARTOON_LUMINANCE,
    pycartoon_image,
)
from kernels.color.srgb cimport (
    Color,
    lab_to_linear,
    linear_to_rgb,
    load_color,
    rgb_to_xyz,
    scaled,
    store_color,
    weighted,
    xyz_to_lab,
)
from runtime.image cimport (
    Image,
    bytes_at,
    check,
    check_pair,
    floats_at,
    is_field,
    is_lab,
    is_plane,
    is_rgb,
)
from runtime.spans cimport Span, finish_lab, get_rgb, nth_span, put_color, spans_across
from runtime.tiles cimport Tile, pointwise_grid, run_tiles
from simd.maths cimport clamp, to_byte
from simd.vectors cimport LANES, load_n, narrow_n, splat, to_float, to_int, vf, vi, widen_n


cdef struct Job:
    Image source
    Image before
    Image after
    Image lines
    Image out
    int formula


cdef inline vi grey_of(Color rgb, float red, float green, float blue) noexcept nogil:
    # With whole weights the sum is exact, and the extra half keeps the quotient off any integer.
    cdef float total = red + green + blue
    return to_int((weighted(rgb, red, green, blue) + splat(total / 2 + 0.5)) * splat(1 / total))


cdef void luminance_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Job job = (<const Job *>data)[0]
    cdef pycartoon_image source = job.source[0], out = job.out[0]
    cdef Py_ssize_t x, y, end = tile.x + tile.width
    cdef Color rgb
    cdef vi grey
    for y in range(tile.y, tile.y + tile.height):
        for x from tile.x <= x < end by LANES:
            rgb = load_color(bytes_at(&source, x, y), end - x)
            if job.formula == PYCARTOON_LUMINANCE:
                grey = grey_of(rgb, 30, 59, 11)
            elif job.formula == PYCARTOON_LUMA_709:
                grey = grey_of(rgb, 2126, 7152, 722)
            elif job.formula == PYCARTOON_LUMA_601:
                grey = grey_of(rgb, 299, 587, 114)
            else:
                grey = to_byte(xyz_to_lab(rgb_to_xyz(rgb)).x * splat(2.55))
            narrow_n(bytes_at(&out, x, y), grey, end - x)


cdef public int pycartoon_luminance(
    Image rgb, int formula, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_pair(is_rgb(rgb) and is_plane(out), out, rgb)
    if status:
        return status
    if not PYCARTOON_LUMINANCE <= formula <= PYCARTOON_LIGHTNESS:
        return PYCARTOON_BAD_ARGUMENT
    cdef Job job = Job(rgb, NULL, NULL, NULL, out, formula)
    return run_tiles(luminance_tile, &job, pointwise_grid(out), 0, threads)


cdef void recompose_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Job job = (<const Job *>data)[0]
    cdef pycartoon_image source = job.source[0], out = job.out[0]
    cdef pycartoon_image before = job.before[0], after = job.after[0]
    cdef Py_ssize_t x, y, n, end = tile.x + tile.width
    cdef Color rgb
    cdef vf change
    for y in range(tile.y, tile.y + tile.height):
        for x from tile.x <= x < end by LANES:
            n = end - x
            rgb = load_color(bytes_at(&source, x, y), n)
            change = to_float(
                widen_n(bytes_at(&after, x, y), n) - widen_n(bytes_at(&before, x, y), n)
            )
            rgb = Color(rgb.x + change, rgb.y + change, rgb.z + change)
            if job.lines:
                rgb = Color(clamp(rgb.x, 0, 255), clamp(rgb.y, 0, 255), clamp(rgb.z, 0, 255))
                rgb = scaled(rgb, load_n(floats_at(job.lines, x, y, 0), n))
            store_color(bytes_at(&out, x, y), rgb, n)


cdef public int pycartoon_recompose(
    Image rgb, Image before, Image after, Image lines, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_rgb(rgb) and is_plane(before) and is_plane(after) and is_rgb(out)
    cdef int status = check(well_formed, out, rgb, before, after)
    status = status or check_pair(lines == NULL or is_field(lines), out, lines)
    if status:
        return status
    cdef Job job = Job(rgb, before, after, lines, out, 0)
    return run_tiles(recompose_tile, &job, pointwise_grid(out), 0, threads)


cdef void to_lab_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef pycartoon_image source = job.source[0], out = job.out[0]
    cdef Py_ssize_t span, y
    cdef Span at
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            at = nth_span(tile, span, y)
            put_color(&out, at, rgb_to_xyz(get_rgb(&source, at)))
        finish_lab(&out, tile, y)


cdef public int pycartoon_rgb_to_lab(Image rgb, pycartoon_image *out, int threads) noexcept nogil:
    cdef int status = check_pair(is_rgb(rgb) and is_lab(out), out, rgb)
    if status:
        return status
    cdef Job job = Job(rgb, NULL, NULL, NULL, out, 0)
    return run_tiles(to_lab_tile, &job, pointwise_grid(out), 0, threads)


cdef void to_rgb_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Job job = (<const Job *>data)[0]
    cdef pycartoon_image source = job.source[0], out = job.out[0]
    cdef Py_ssize_t x, y, end = tile.x + tile.width
    cdef pycartoon_image lightness = job.after[0]
    cdef Color color
    for y in range(tile.y, tile.y + tile.height):
        for x from tile.x <= x < end by LANES:
            color.x = load_n(floats_at(&lightness, x, y, 0), end - x)
            color.y = load_n(floats_at(&source, x, y, 1), end - x)
            color.z = load_n(floats_at(&source, x, y, 2), end - x)
            color = linear_to_rgb(lab_to_linear(color))
            if job.lines:
                color = scaled(color, load_n(floats_at(job.lines, x, y, 0), end - x))
            store_color(bytes_at(&out, x, y), color, end - x)


cdef public int pycartoon_lab_to_rgb(
    Image lab, Image lightness, Image lines, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_lab(lab) and (lines == NULL or is_field(lines)) and is_rgb(out)
    well_formed = well_formed and (lightness == NULL or is_field(lightness))
    cdef int status = check(well_formed, out, lab, lightness, lines)
    if status:
        return status
    if lightness == NULL:
        lightness = lab
    cdef Job job = Job(lab, NULL, lightness, lines, out, 0)
    return run_tiles(to_rgb_tile, &job, pointwise_grid(out), 0, threads)
