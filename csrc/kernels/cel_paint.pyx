"""The cel style's one full-size pass: enlarge smooth fields a tile at a time, then cut them."""

from abi cimport (
    PYCARTOON_BAD_ARGUMENT,
    PYCARTOON_BAD_IMAGE,
    PYCARTOON_CUBIC,
    PYCARTOON_NO_MEMORY,
    PYCARTOON_OVERLAP,
    pycartoon_image,
)
from border cimport float_pitch, padded_rows, take_rows
from image cimport Image, bytes_at, has_fields, is_field, is_rgb, overlap
from resampling cimport (
    Resampler,
    close_resampler,
    open_resampler,
    resample_strip,
    resampler_scratch,
    strip_of,
)
from simd cimport LANES, load, splat, store, to_float, to_int, vf, vmax, vmin, vsqrt
from srgb cimport Color, brightened, scaled, store_color
from tiling cimport Grid, Tile, grid_of, run_tiles
from vmath cimport clamp


cdef enum:  # the palette's planes, then the two other fields
    RED, GREEN, BLUE, TONE, BANDING, INK, OPACITY, FIELDS


cdef enum:
    ROWS = 16


cdef struct Job:
    Image palette
    Image ink
    Image opacity
    Image out
    float strength
    Grid grid
    Resampler resampler


cdef inline vf soft_step(const float *p, Py_ssize_t other_row, vf level) noexcept nogil:
    """From -0.5 to 0.5 across the line where the field equals `level`, over 1.2 pixels."""
    cdef vf dx = load(p + 1) - load(p), dy = load(p + other_row) - load(p)
    cdef vf width = vsqrt(dx * dx + dy * dy) * splat(1.2) + splat(1e-5)
    return clamp((load(p) - level) / width, -0.5, 0.5)


cdef inline Color banded(const float *p, Py_ssize_t plane, Py_ssize_t other_row) noexcept nogil:
    cdef vf tone = vmax(load(p + TONE * plane), splat(0.5))
    cdef vf boundary = to_float(to_int(tone + 0.5))
    cdef vf ratio = (boundary + soft_step(p + TONE * plane, other_row, boundary)) / tone
    return brightened(
        Color(load(p + RED * plane), load(p + GREEN * plane), load(p + BLUE * plane)),
        1 + load(p + BANDING * plane) * (ratio * ratio - 1),
    )


cdef void paint_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef Py_ssize_t x, y, other_row, pitch = float_pitch(job.grid, 0), plane = ROWS * pitch
    cdef float *fields = take_rows(&scratch, FIELDS * ROWS, 0, pitch)
    cdef float strength = job.strength
    cdef bint in_color = job.palette != NULL
    cdef Image source
    cdef int field
    cdef float *p
    cdef Color color = Color(splat(255), splat(255), splat(255))
    cdef vf cover
    for field in range(RED if in_color else INK, FIELDS):
        source = job.ink if field == INK else job.opacity if field == OPACITY else job.palette
        for y from 0 <= y < tile.height by LANES:
            resample_strip(
                &job.resampler, source, field if field < INK else 0, strip_of(tile, y),
                <float *>scratch, fields + field * plane + y * pitch, pitch * sizeof(float),
            )
        for y in range(tile.height):  # continues the slope, for soft_step
            p = fields + field * plane + y * pitch + tile.width - 1
            store(p + 1, splat(2 * p[0] - (p - (tile.width > 1))[0]))
    for y in range(tile.height):
        other_row = pitch if y + 1 < tile.height else -pitch if y else 0
        for x from 0 <= x < tile.width by LANES:
            p = fields + y * pitch + x
            if in_color:
                color = banded(p, plane, other_row)
            cover = soft_step(p + INK * plane, other_row, splat(1)) + 0.5
            cover *= vmin(load(p + OPACITY * plane) * strength, splat(1))
            store_color(
                bytes_at(job.out, tile.x + x, tile.y + y), scaled(color, 1 - cover), tile.width - x
            )


cdef inline bint same_size(Image a, Image b) noexcept nogil:
    return a.width == b.width and a.height == b.height


cdef public int pycartoon_cel_paint(
    Image palette, Image ink, Image opacity, double strength, pycartoon_image *out, int threads
) noexcept nogil:
    if not (is_field(ink) and is_field(opacity) and same_size(ink, opacity) and is_rgb(out)):
        return PYCARTOON_BAD_IMAGE
    if palette and not (has_fields(palette, INK) and same_size(ink, palette)):
        return PYCARTOON_BAD_IMAGE
    if overlap(ink, out) or overlap(opacity, out) or (palette and overlap(palette, out)):
        return PYCARTOON_OVERLAP
    if not 0 <= strength <= 2:
        return PYCARTOON_BAD_ARGUMENT
    cdef Job job
    cdef int status = PYCARTOON_NO_MEMORY
    cdef size_t scratch
    job.palette, job.ink, job.opacity, job.out, job.strength = palette, ink, opacity, out, strength
    job.grid = grid_of(out, 512, ROWS)
    if open_resampler(&job.resampler, ink, PYCARTOON_CUBIC, job.grid):
        scratch = padded_rows(job.grid, 0, FIELDS * ROWS) + resampler_scratch(&job.resampler)
        status = run_tiles(paint_tile, &job, job.grid, scratch, threads)
    close_resampler(&job.resampler)
    return status
