"""The one full-size pass of a drawn style: enlarge a small picture with crisp borders, and ink it.

A pixel near a border is the middle of the two colours on its sides, plus a lean towards one. Both
are enlarged as smooth fields, and then the lean is magnified until it reaches a side. In a true
gradient a pixel is the middle of its neighbours, so it has no lean and stays as it is.
"""

from abi cimport PYCARTOON_BAD_ARGUMENT, PYCARTOON_CUBIC, PYCARTOON_NO_MEMORY, pycartoon_image
from kernels.color.srgb cimport (
    Color,
    load_color,
    minus,
    plus_scaled,
    scaled,
    squared_length,
    store_color,
)
from kernels.resample.row_enlargement cimport Taps, enlarge_rows, list_taps, taps_size
from kernels.resample.separable_filter cimport (
    Axis,
    Resampler,
    Window,
    check_apart,
    close_resampler,
    is_window,
    open_resampler,
)
from libc.stdint cimport uint8_t
from libc.string cimport memset
from runtime.border cimport REPLICATE, pad_bytes, prefetch_bytes, prefetch_row
from runtime.image cimport Image, bytes_at, floats_at, is_field, is_rgb, same_size
from runtime.tiles cimport CACHE_LINE, Grid, Tile, aligned, grid_of, run_tiles, take
from simd.maths cimport clamp
from simd.vectors cimport (
    BYTE_LANES,
    LANES,
    bload,
    bmax,
    bmin,
    bstore,
    if_less,
    lanes_less,
    load,
    quick_root,
    rough_inverse_root,
    splat,
    store,
    vb,
    vf,
    vmin,
)
from styles.steps.measures cimport over
from styles.steps.ring cimport (
    PITCH,
    RING,
    SLOT,
    SOURCE_PITCH,
    SOURCE_SIDE,
    WIDEST,
    Row,
    enlarge,
    field_at,
    join_lone_edges,
    row_of,
    soft_step,
    source_of,
)
from tuning cimport FOLD_FLOOR, Step


cdef extern from *:
    # pixels of the small picture, within which the two sides are sought
    const int BORDER_RADIUS "2"  # pixels
    const Step IS_BORDER "STEP(5, 12)"  # levels, half the distance between the sides


cdef enum:  # REACH is how far a lean may go; the colours have three fields each
    INK, OPACITY, REACH, MIDDLE
    LEAN = MIDDLE + 3
    FIELDS = LEAN + 3


cdef enum:
    BYTE_PITCH = 3 * SOURCE_SIDE + 2 * CACHE_LINE
    FLOATS = RING + 2 * PITCH + FIELDS * SOURCE_PITCH


cdef struct Job:
    Image rgb
    Image ink
    Image opacity
    Image out
    float strength
    float gain
    Resampler resampler


cdef struct Worktop:  # of one tile
    Tile tile
    Tile source  # what it reads
    Taps *taps
    const uint8_t *padded
    float *ring
    float *fields  # one source row of each


cdef inline void find_sides(const uint8_t *row, Py_ssize_t width, uint8_t *sides) noexcept nogil:
    """Each channel's least value nearby, then, BYTE_PITCH further on, its greatest."""
    cdef Py_ssize_t i, k
    cdef vb low, high
    row -= 3 * BORDER_RADIUS
    for i from 0 <= i < 3 * (width + 2 * BORDER_RADIUS) by BYTE_LANES:
        low = high = bload(row + i)
        for k in range(-BORDER_RADIUS, BORDER_RADIUS + 1):
            low = bmin(low, bload(row + i + k * BYTE_PITCH))
            high = bmax(high, bload(row + i + k * BYTE_PITCH))
        bstore(sides + i, low)
        bstore(sides + BYTE_PITCH + i, high)
    for i from 0 <= i < 3 * width by BYTE_LANES:
        low, high = bload(sides + i), bload(sides + BYTE_PITCH + i)
        for k in range(1, 2 * BORDER_RADIUS + 1):
            low = bmin(low, bload(sides + i + 3 * k))
            high = bmax(high, bload(sides + BYTE_PITCH + i + 3 * k))
        bstore(sides + i, low)
        bstore(sides + BYTE_PITCH + i, high)


cdef inline void put_three(float *fields, Color color) noexcept nogil:
    store(fields, color.x)
    store(fields + SOURCE_PITCH, color.y)
    store(fields + 2 * SOURCE_PITCH, color.z)


cdef inline void split_colors(const uint8_t *row, Py_ssize_t width, float *fields) noexcept nogil:
    cdef uint8_t[2 * BYTE_PITCH] sides
    cdef Py_ssize_t x
    cdef Color color, low, span, lean
    cdef vf extent, gate
    find_sides(row, width, sides)
    for x from 0 <= x < width by LANES:
        color, low = load_color(row + 3 * x, LANES), load_color(&sides[3 * x], LANES)
        span = scaled(minus(load_color(&sides[BYTE_PITCH + 3 * x], LANES), low), splat(0.5))
        extent = quick_root(squared_length(span))
        gate = over(extent, IS_BORDER)
        lean = scaled(minus(minus(color, low), span), gate)
        store(fields + REACH * SOURCE_PITCH + x, extent * gate)
        put_three(fields + MIDDLE * SOURCE_PITCH + x, minus(color, lean))
        put_three(fields + LEAN * SOURCE_PITCH + x, lean)


cdef inline Py_ssize_t fill_ring(
    const Job *job, const Worktop *w, Py_ssize_t y, int field, int count, Py_ssize_t line
) noexcept nogil:
    """What row y needs of `count` fields, from source row `line` on. Returns the next such row."""
    cdef const Resampler *r = &job.resampler
    cdef const float *rows[FIELDS]
    cdef Image image = job.ink if field == INK else job.opacity
    cdef Py_ssize_t left = w.source.x
    cdef int i
    while line < r.down.first[w.tile.y + y] + r.down.taps:
        if field == REACH:
            split_colors(w.padded + (line - w.source.y) * BYTE_PITCH, w.source.width, w.fields)
            for i in range(count):
                rows[i] = w.fields + (field + i) * SOURCE_PITCH - left
        else:
            rows[0] = floats_at(image, 0, line, 0)
            prefetch_row(image, 0, left, line + 2, w.source.width + 15)
        enlarge_rows(
            w.taps, r.across.first + w.tile.x, w.tile.width, rows, count,
            left + SOURCE_PITCH if field == REACH else image.width,
            w.ring + (line & 3) * SLOT + field * PITCH, PITCH,
        )
        line += 1
    return line


cdef inline Color three_at(const Row *row, int field, Py_ssize_t x) noexcept nogil:
    return Color(field_at(row, field, x), field_at(row, field + 1, x), field_at(row, field + 2, x))


cdef inline Color crisp_at(const Row *row, Py_ssize_t x, float gain) noexcept nogil:
    cdef Color middle = three_at(row, MIDDLE, x)
    cdef vf room = field_at(row, REACH, x)
    if not lanes_less(splat(0), room):
        return middle
    cdef Color lean = three_at(row, LEAN, x)
    room *= rough_inverse_root(squared_length(lean) + splat(1e-6))
    return plus_scaled(middle, lean, clamp(room, 0, gain))


cdef inline void paint_row(
    const Job *job, Row row, const float *here, const float *there, uint8_t *out
) noexcept nogil:
    cdef bint in_color = job.rgb != NULL, is_inked = job.ink != NULL
    cdef float gain = job.gain, strength = job.strength
    cdef Py_ssize_t x
    cdef Color color
    cdef vf cover
    for x from 0 <= x < row.width by LANES:
        color = crisp_at(&row, x, gain) if in_color else Color(splat(255), splat(255), splat(255))
        if is_inked and lanes_less(splat(FOLD_FLOOR), load(here + x)):
            cover = soft_step(here + x, there + x, splat(1)) + 0.5
            cover = if_less(splat(FOLD_FLOOR), load(here + x), cover, splat(0))
            cover *= vmin(field_at(&row, OPACITY, x) * strength, splat(1))
            color = scaled(color, 1 - cover)
        store_color(out + 3 * x, color, row.width - x)


cdef inline Worktop lay_out(const Job *job, Tile tile, char *scratch) noexcept nogil:
    cdef const Resampler *r = &job.resampler
    cdef Worktop w
    w.tile = tile  # a slope is taken towards the next pixel, or else the one before
    w.tile.width = min(tile.width + 1, job.out.width - tile.x)
    w.source = source_of(r, w.tile)
    w.taps = <Taps *>take(&scratch, taps_size(PITCH))
    w.ring = <float *>memset(take(&scratch, FLOATS * sizeof(float)), 0, FLOATS * sizeof(float))
    w.fields = w.ring + RING + 2 * PITCH
    list_taps(r.across, tile.x, w.tile.width, w.taps)
    w.padded = NULL
    if job.rgb:
        w.padded = pad_bytes(job.rgb, w.source, BORDER_RADIUS, REPLICATE, scratch, BYTE_PITCH)
    return w


cdef void crisp_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    if not join_lone_edges(&tile, job.out):
        return
    cdef Axis down = job.resampler.down
    cdef Worktop w = lay_out(job, tile, scratch)
    cdef float *here = w.ring + RING
    cdef float *there = here + PITCH
    cdef Py_ssize_t y, next_ink = w.source.y, next_opacity = next_ink, next_color = next_ink
    for y in range(-1, tile.height):
        if tile.y + y + 1 < job.out.height:
            prefetch_bytes(bytes_at(job.out, tile.x, tile.y + y + 1), 3 * tile.width)
            if job.ink:
                next_ink = fill_ring(job, &w, y + 1, INK, 1, next_ink)
                enlarge(row_of(down, w.ring, w.tile, y + 1), 1, there)
        elif job.out.height == 1:
            there = here
        if y >= 0:
            if job.ink:
                next_opacity = fill_ring(job, &w, y, OPACITY, 1, next_opacity)
            if job.rgb:
                next_color = fill_ring(job, &w, y, REACH, FIELDS - REACH, next_color)
            paint_row(
                job, row_of(down, w.ring, tile, y), here, there,
                bytes_at(job.out, tile.x, tile.y + y),
            )
        here, there = there, here


cdef public int pc_enlarge_crisply(
    Image rgb, Image ink, Image opacity, double strength, double gain, double left, double top,
    double pixel, pycartoon_image *out, int threads,
) noexcept nogil:
    cdef Image source = rgb if rgb else ink
    cdef bint well_formed = is_rgb(out) and (is_rgb(rgb) if rgb else ink != NULL)
    if well_formed and ink:
        well_formed = is_field(ink) and is_field(opacity)
        well_formed = well_formed and same_size(ink, source) and same_size(opacity, source)
    cdef int status = check_apart(well_formed, out, rgb)
    status = status or check_apart(True, out, ink) or check_apart(True, out, opacity)
    if status:
        return status
    cdef Window window = Window(left, top, pixel, pixel)
    if not (0 <= strength <= 2 and 1 <= gain <= 100 and is_window(window) and pixel <= 1):
        return PYCARTOON_BAD_ARGUMENT
    cdef Job job
    cdef Grid grid = grid_of(out, WIDEST, WIDEST)
    cdef size_t scratch = taps_size(PITCH) + aligned(FLOATS * sizeof(float))
    scratch += SOURCE_SIDE * BYTE_PITCH
    job.rgb, job.ink, job.opacity, job.out = rgb, ink, opacity, out
    job.strength, job.gain, status = strength, gain / pixel, PYCARTOON_NO_MEMORY
    if open_resampler(&job.resampler, source, 1, PYCARTOON_CUBIC, window, grid):
        status = run_tiles(crisp_tile, &job, grid, scratch, threads)
    close_resampler(&job.resampler)
    return status
