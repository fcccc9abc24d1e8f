"""The cel style's one full-size pass: enlarge smooth fields a tile at a time, then cut them."""

from abi cimport (
    PYCARTOON_BAD_ARGUMENT,
    PYCARTOON_BAD_IMAGE,
    PYCARTOON_CUBIC,
    PYCARTOON_NO_MEMORY,
    PYCARTOON_OVERLAP,
    pycartoon_image,
)
from image cimport Image, bytes_at, has_fields, is_field, is_rgb, overlap
from libc.stdint cimport uint8_t
from libc.string cimport memset
from resampling cimport (
    Resampler,
    close_resampler,
    filter_source_rows,
    open_resampler,
    strip_scratch,
    weighted_sum,
)
from simd cimport LANES, load, splat, store, to_float, to_int, vf, vmax, vmin, vsqrt
from srgb cimport Color, brightened, scaled, store_color
from tiling cimport Grid, Tile, grid_of, run_tiles, take
from vmath cimport clamp


cdef enum:  # the palette's planes, then the two other fields
    RED, GREEN, BLUE, TONE, BANDING, INK, OPACITY, FIELDS


cdef enum:
    LINES = 6  # two each of tone and ink, then the bands' gain and the ink's shade


cdef struct Job:
    Image palette
    Image ink
    Image opacity
    Image out
    float strength
    Resampler resampler


cdef struct Row:  # how one output row is made from the fields, which are already at full width
    const float *fields
    Py_ssize_t pitch
    Py_ssize_t plane
    Py_ssize_t width
    float[4] weights


cdef inline Row row_of(const Job *job, const float *fields, Tile tile, Py_ssize_t y) noexcept nogil:
    cdef const Resampler *r = &job.resampler
    cdef Py_ssize_t k, taps = r.down.taps
    cdef Row row
    row.fields = fields + (r.down.first[tile.y + y] - r.down.first[tile.y]) * r.out_pitch
    row.pitch, row.plane, row.width = r.out_pitch, r.in_rows * r.out_pitch, tile.width
    for k in range(4):
        row.weights[k] = r.down.weights[(tile.y + y) * taps + k] if k < taps else 0
    return row


cdef inline vf field_at(const Row *row, int field, Py_ssize_t x) noexcept nogil:
    return weighted_sum(row.fields + field * row.plane + x, row.pitch, &row.weights[0], 4)


cdef inline void enlarge(Row row, int field, float *line) noexcept nogil:
    cdef Py_ssize_t x, last = row.width - 1
    for x from 0 <= x < row.width by LANES:
        store(line + x, field_at(&row, field, x))
    line[last + 1] = 2 * line[last] - line[max(last - 1, 0)]  # continues the slope, for soft_step


cdef inline vf soft_step(const float *p, const float *neighbour, vf level) noexcept nogil:
    """From -0.5 to 0.5 across the line where the field equals `level`, over 1.2 pixels."""
    cdef vf dx = load(p + 1) - load(p), dy = load(neighbour) - load(p)
    cdef vf width = vsqrt(dx * dx + dy * dy) * splat(1.2) + splat(1e-5)
    return clamp((load(p) - level) / width, -0.5, 0.5)


cdef inline void cut_bands(
    Row row, const float *tones, const float *neighbours, float *gains
) noexcept nogil:
    cdef Py_ssize_t x
    cdef vf tone, boundary, ratio
    for x from 0 <= x < row.width by LANES:
        tone = vmax(load(tones + x), splat(0.5))
        boundary = to_float(to_int(tone + 0.5))
        ratio = (boundary + soft_step(tones + x, neighbours + x, boundary)) * (1 / tone)
        store(gains + x, ratio)
    for x from 0 <= x < row.width by LANES:
        store(gains + x, 1 + field_at(&row, BANDING, x) * (load(gains + x) * load(gains + x) - 1))


cdef inline void cut_strokes(
    Row row, const float *inks, const float *neighbours, float strength, float *shades
) noexcept nogil:
    cdef Py_ssize_t x
    cdef vf cover
    for x from 0 <= x < row.width by LANES:
        cover = soft_step(inks + x, neighbours + x, splat(1)) + 0.5
        store(shades + x, 1 - cover * vmin(field_at(&row, OPACITY, x) * strength, splat(1)))


cdef void paint_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef const Resampler *r = &job.resampler
    cdef Py_ssize_t x, y, pitch = r.out_pitch, here = 0, there = pitch
    cdef float *strip = <float *>take(&scratch, strip_scratch(r))
    cdef float *tones = <float *>take(&scratch, LINES * pitch * sizeof(float))
    cdef float *inks = tones + 2 * pitch
    cdef float *gains = tones + 4 * pitch
    cdef float *shades = tones + 5 * pitch
    cdef float *fields = <float *>scratch
    cdef bint in_color = job.palette != NULL
    cdef Image source
    cdef int field
    cdef Row row
    cdef uint8_t *out
    cdef Color color = Color(splat(255), splat(255), splat(255))
    if r.down.taps < 4:  # rows that get no weight are still read
        memset(fields, 0, FIELDS * r.in_rows * pitch * sizeof(float))
    for field in range(RED if in_color else INK, FIELDS):
        source = job.ink if field == INK else job.opacity if field == OPACITY else job.palette
        filter_source_rows(
            r, source, field if field < INK else 0, tile, strip, fields + field * r.in_rows * pitch
        )
    for y in range(-1, tile.height):
        # A row's slope is taken towards the next, and the last one's towards the one before.
        if y + 1 < tile.height:
            row = row_of(job, fields, tile, y + 1)
            enlarge(row, INK, inks + there)
            if in_color:
                enlarge(row, TONE, tones + there)
        elif y == 0:
            there = here
        if y >= 0:
            row, out = row_of(job, fields, tile, y), bytes_at(job.out, tile.x, tile.y + y)
            cut_strokes(row, inks + here, inks + there, job.strength, shades)
            if in_color:
                cut_bands(row, tones + here, tones + there, gains)
            for x from 0 <= x < tile.width by LANES:
                if in_color:
                    color = Color(
                        field_at(&row, RED, x), field_at(&row, GREEN, x), field_at(&row, BLUE, x)
                    )
                    color = brightened(color, load(gains + x))
                store_color(out + 3 * x, scaled(color, load(shades + x)), tile.width - x)
        here, there = there, here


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
    if out.width < ink.width or out.height < ink.height:
        return PYCARTOON_BAD_IMAGE
    cdef Job job
    cdef Resampler *r = &job.resampler
    cdef Grid grid = grid_of(out, 256, 64)
    cdef int status = PYCARTOON_NO_MEMORY
    cdef size_t rows
    job.palette, job.ink, job.opacity, job.out, job.strength = palette, ink, opacity, out, strength
    if open_resampler(r, ink, 1, PYCARTOON_CUBIC, grid):
        r.in_rows += 4
        rows = (LINES + FIELDS * r.in_rows) * r.out_pitch * sizeof(float)
        status = run_tiles(paint_tile, &job, grid, strip_scratch(r) + rows, threads)
    close_resampler(r)
    return status
