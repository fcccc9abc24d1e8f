"""The cel style's one full-size pass: enlarge smooth fields a tile at a time, then cut them."""

from abi cimport (
    PYCARTOON_BAD_ARGUMENT,
    PYCARTOON_BAD_IMAGE,
    PYCARTOON_CUBIC,
    PYCARTOON_NO_MEMORY,
    PYCARTOON_OVERLAP,
    pycartoon_image,
)
from border cimport prefetch_bytes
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
from simd cimport (
    LANES,
    load,
    rough_inverse,
    rough_inverse_root,
    splat,
    store,
    to_float,
    to_int,
    vf,
    vmax,
    vmin,
)
from srgb cimport Color, brightest, scaled, store_color
from tiling cimport Grid, Tile, grid_of, run_tiles, take
from vmath cimport clamp


cdef enum:  # the palette's planes, then the two other fields
    RED, GREEN, BLUE, TONE, BANDING, INK, OPACITY, FIELDS


cdef enum:
    LINES = 4  # two each of ink and tone
    WIDEST = 192
    PITCH = WIDEST + 16  # a constant, so that a row's place costs no instruction


cdef struct Job:
    Image palette
    Image ink
    Image opacity
    Image out
    float strength
    Resampler resampler


cdef struct Row:  # how one output row is made from the fields, which are already at full width
    const float *fields
    Py_ssize_t plane
    Py_ssize_t width
    float[4] weights


cdef inline Row row_of(const Job *job, const float *fields, Tile tile, Py_ssize_t y) noexcept nogil:
    cdef const Resampler *r = &job.resampler
    cdef Py_ssize_t k, taps = r.down.taps
    cdef Row row
    row.fields = fields + (r.down.first[tile.y + y] - r.down.first[tile.y]) * PITCH
    row.plane, row.width = r.in_rows * PITCH, tile.width
    for k in range(4):
        row.weights[k] = r.down.weights[(tile.y + y) * taps + k] if k < taps else 0
    return row


cdef inline vf field_at(const Row *row, int field, Py_ssize_t x) noexcept nogil:
    return weighted_sum(row.fields + field * row.plane + x, PITCH, &row.weights[0], 4)


cdef inline void enlarge(Row row, int field, float *line) noexcept nogil:
    cdef Py_ssize_t x, last = row.width - 1
    for x from 0 <= x < row.width by LANES:
        store(line + x, field_at(&row, field, x))
    line[last + 1] = 2 * line[last] - line[max(last - 1, 0)]  # continues the slope, for soft_step


cdef inline vf soft_step(const float *p, const float *neighbour, vf level) noexcept nogil:
    """From -0.5 to 0.5 across the line where the field equals `level`, over 1.2 pixels."""
    cdef vf dx = load(p + 1) - load(p), dy = load(neighbour) - load(p)
    cdef vf inverse_slope = rough_inverse_root(dx * dx + (dy * dy + splat(1e-10)))
    return clamp((load(p) - level) * splat(1 / 1.2) * inverse_slope, -0.5, 0.5)


cdef inline vf band_gain(
    const Row *row, Py_ssize_t x, const float *tones, const float *neighbours
) noexcept nogil:
    cdef vf tone = vmax(load(tones + x), splat(0.5))
    cdef vf boundary = to_float(to_int(tone + 0.5))
    cdef vf banded = boundary + soft_step(tones + x, neighbours + x, boundary)
    cdef vf change = (banded - tone) * rough_inverse(tone)
    return 1 + field_at(row, BANDING, x) * change * (change + 2)


cdef inline void paint_row(
    Row row, const float *here, const float *there, float strength, bint in_color, uint8_t *out
) noexcept nogil:
    """`here` and `there` are lines of ink, then of tone, for this row and a neighbour."""
    cdef Py_ssize_t x
    cdef Color color
    cdef vf cover, gain
    for x from 0 <= x < row.width by LANES:
        color, gain = Color(splat(255), splat(255), splat(255)), splat(1)
        if in_color:
            color = Color(field_at(&row, RED, x), field_at(&row, GREEN, x), field_at(&row, BLUE, x))
            # Only until a channel is full: clipping one would shift the hue.
            gain = rough_inverse(vmax(brightest(color), splat(1))) * 255
            gain = vmin(band_gain(&row, x, here + PITCH, there + PITCH), gain)
        cover = soft_step(here + x, there + x, splat(1)) + 0.5
        gain -= gain * cover * vmin(field_at(&row, OPACITY, x) * strength, splat(1))
        store_color(out + 3 * x, scaled(color, gain), row.width - x)


cdef void paint_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef const Resampler *r = &job.resampler
    cdef Py_ssize_t y, plane = r.in_rows * PITCH
    cdef float *strip = <float *>take(&scratch, strip_scratch(r))
    cdef float *here = <float *>take(&scratch, LINES * PITCH * sizeof(float))
    cdef float *there = here + 2 * PITCH
    cdef float *fields = <float *>scratch
    cdef bint in_color = job.palette != NULL
    cdef Image source
    cdef int field
    cdef Row row
    cdef uint8_t *out
    if r.down.taps < 4:  # rows that get no weight are still read
        memset(strip, 0, strip_scratch(r))
        memset(fields, 0, FIELDS * plane * sizeof(float))
    for field in range(RED if in_color else INK, FIELDS):
        source = job.ink if field == INK else job.opacity if field == OPACITY else job.palette
        filter_source_rows(
            r, source, field if field < INK else 0, tile, strip, fields + field * plane
        )
    for y in range(-1, tile.height):
        # A row's slope is taken towards the next, and the last one's towards the one before.
        if y + 1 < tile.height:
            row = row_of(job, fields, tile, y + 1)
            prefetch_bytes(bytes_at(job.out, tile.x, tile.y + y + 1), 3 * tile.width)
            enlarge(row, INK, there)
            if in_color:
                enlarge(row, TONE, there + PITCH)
        elif y == 0:
            there = here
        if y >= 0:
            row, out = row_of(job, fields, tile, y), bytes_at(job.out, tile.x, tile.y + y)
            if in_color:
                paint_row(row, here, there, job.strength, True, out)
            else:
                paint_row(row, here, there, job.strength, False, out)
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
    cdef Grid grid = grid_of(out, WIDEST, 64)
    cdef int status = PYCARTOON_NO_MEMORY
    cdef size_t rows
    job.palette, job.ink, job.opacity, job.out, job.strength = palette, ink, opacity, out, strength
    if open_resampler(r, ink, 1, PYCARTOON_CUBIC, grid):
        r.in_rows, r.out_pitch = r.in_rows + 4, PITCH
        rows = (LINES + FIELDS * r.in_rows) * r.out_pitch * sizeof(float)
        status = run_tiles(paint_tile, &job, grid, strip_scratch(r) + rows, threads)
    close_resampler(r)
    return status
