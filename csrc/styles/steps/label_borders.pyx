"""Cutting smooth borders between labels, at any size: the label with the largest share wins."""

from abi cimport PYCARTOON_CUBIC, PYCARTOON_NO_MEMORY, pycartoon_image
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
from libc.math cimport sqrtf
from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset
from runtime.border cimport REPLICATE, pad_bytes
from runtime.image cimport Image, bytes_at, check_values, is_plane, is_rgb, same_size
from runtime.tiles cimport Grid, Tile, aligned, ceil_div, grid_of, run_tiles, take
from simd.vectors cimport LANES, as_float, as_int, load, narrow_n, store, vf, vmax, vmin
from styles.steps.label_shares cimport (
    BLUR_RADIUS,
    BYTE_PITCH,
    MARKED_ROWS,
    Blur,
    Bounds,
    blur_marks,
    blur_of,
    find_bounds,
    mark_label,
    marked_row,
)
from styles.steps.ring cimport (
    PITCH,
    RING,
    SLOT,
    SOURCE_PITCH,
    SOURCE_SIDE,
    WIDEST,
    Row,
    field_at,
    row_of,
    source_of,
)
from tuning cimport EDGE_WIDTH


# A bid is 1 plus a label's share, with the label in its last bits, so one comparison ranks both.
cdef enum:
    LABEL_BITS = 255
    TALLEST = 48
    BID_ROW = 2 * PITCH  # the best bids, then the second best
    FLOATS = RING + (MARKED_ROWS + 1) * SOURCE_PITCH + (TALLEST + 1) * BID_ROW


cdef struct Cutting:
    Image labels
    Image colors
    Image out
    Resampler resampler
    Blur blur
    bint is_in_place
    float steepest  # that a lead grows, for each pixel


cdef struct Worktop:  # of one tile
    Tile tile  # with the next row and column, for slopes
    Tile source  # what it reads
    Taps *taps
    const uint8_t *padded
    float *ring
    float *marks
    float *shares
    float *bids


cdef inline Py_ssize_t count_before(
    Axis axis, Py_ssize_t start, Py_ssize_t count, Py_ssize_t place
) noexcept nogil:
    """How many of these outputs begin to read before that place."""
    cdef Py_ssize_t i = 0
    while i < count and axis.first[start + i] < place:
        i += 1
    return i


cdef inline Tile part_near(const Resampler *r, const Worktop *w, Bounds b) noexcept nogil:
    """Of the tile, where a label within those bounds has any share."""
    cdef Tile t = w.tile
    cdef Py_ssize_t x = w.source.x, y = w.source.y, after = BLUR_RADIUS + 1, before = after + 2
    cdef Py_ssize_t left = count_before(r.across, t.x, t.width, x + b.left - before)
    cdef Py_ssize_t right = count_before(r.across, t.x, t.width, x + b.right + after)
    cdef Py_ssize_t top = count_before(r.down, t.y, t.height, y + b.top - before)
    cdef Py_ssize_t bottom = count_before(r.down, t.y, t.height, y + b.bottom + after)
    left, right = left - left % LANES, min(ceil_div(right, LANES) * LANES, t.width)  # whole vectors
    return Tile(0, t.x + left, t.y + top, right - left, bottom - top)


cdef inline void place_bids(Row row, const float *ready, int label, float *bids) noexcept nogil:
    """From the shares that are `ready`, if any, or else from the ring."""
    cdef Py_ssize_t x
    cdef vf bid, best
    for x from 0 <= x < row.width by LANES:
        bid = load(ready + x) if ready else field_at(&row, 0, x)
        bid = as_float(as_int(bid + 1) & ~LABEL_BITS | label)
        best = load(bids + x)
        store(bids + x, vmax(best, bid))
        store(bids + PITCH + x, vmax(load(bids + PITCH + x), vmin(best, bid)))


cdef inline void compete(const Cutting *job, const Worktop *w, Tile part, int label) noexcept nogil:
    cdef const Resampler *r = &job.resampler
    cdef Tile source = source_of(r, part)
    cdef const uint8_t *labels = w.padded + source.x - w.source.x
    cdef const float *shares = w.shares - source.x
    cdef float *bids = w.bids + (part.y - w.tile.y) * BID_ROW + part.x - w.tile.x
    cdef Py_ssize_t y, line = source.y - 2 * BLUR_RADIUS
    for y in range(part.height):
        while line < r.down.first[part.y + y] + r.down.taps:
            mark_label(
                labels + (line + BLUR_RADIUS - w.source.y) * BYTE_PITCH, source.width, label,
                marked_row(w.marks, line + BLUR_RADIUS),
            )
            if line >= source.y:
                blur_marks(job.blur, w.marks, line, source.width, w.shares)
                enlarge_rows(
                    w.taps + (part.x - w.tile.x) // LANES, r.across.first + part.x, part.width,
                    &shares, 1, source.x + SOURCE_PITCH, w.ring + (line & 3) * SLOT, 0,
                )
            line += 1
        place_bids(row_of(r.down, w.ring, part, y), NULL, label, bids + y * BID_ROW)


cdef inline void compete_in_place(
    const Cutting *job, const Worktop *w, Tile part, int label
) noexcept nogil:
    """As compete(), where each pixel lies on its own source."""
    cdef const uint8_t *labels = w.padded + (part.y - w.source.y) * BYTE_PITCH + part.x - w.source.x
    cdef float *bids = w.bids + (part.y - w.tile.y) * BID_ROW + part.x - w.tile.x
    cdef Py_ssize_t y, coming
    cdef Row row
    row.width = part.width
    for y in range(-2 * BLUR_RADIUS, part.height):
        coming = y + BLUR_RADIUS
        mark_label(labels + coming * BYTE_PITCH, part.width, label, marked_row(w.marks, coming))
        if y >= 0:
            blur_marks(job.blur, w.marks, y, part.width, w.shares)
            place_bids(row, w.shares, label, bids + y * BID_ROW)


cdef inline int label_of(const float *bid) noexcept nogil:
    cdef int bits
    memcpy(&bits, bid, sizeof(bits))
    return bits & LABEL_BITS


cdef inline float lead_of(int label, const float *bids) noexcept nogil:
    cdef float lead = bids[0] - max(bids[PITCH], <float>1)
    return lead if label_of(bids) == label else -lead


cdef inline float second_cover(
    const Cutting *job, const float *here, const float *beside, const float *below
) noexcept nogil:
    """By the lead's own slope, which is low along a thin shape: that would be all blend."""
    cdef int label = label_of(here)
    cdef float lead = lead_of(label, here)
    cdef float dx = lead_of(label, beside) - lead, dy = lead_of(label, below) - lead
    cdef float slope = min(sqrtf(dx * dx + dy * dy) + <float>1e-6, job.steepest)
    return max(<float>0.5 - lead / (slope * EDGE_WIDTH), <float>0)


cdef inline void paint_row(
    const Cutting *job, const Worktop *w, Py_ssize_t y, Py_ssize_t width, uint8_t *out
) noexcept nogil:
    cdef const float *bids = w.bids + y * BID_ROW
    cdef const float *below = bids + BID_ROW if y + 1 < w.tile.height else bids
    cdef const uint8_t *colors = bytes_at(job.colors, 0, 0)
    cdef const uint8_t *second
    cdef Py_ssize_t x, beside
    cdef float cover, clear_lead = job.steepest * EDGE_WIDTH / 2
    cdef bint has_rival
    cdef int i, last = <int>job.colors.width - 1
    for x in range(width):
        memcpy(out + 3 * x, colors + 3 * min(label_of(bids + x), last), 3)
        has_rival = bids[PITCH + x] > <float>1.0001  # more than a label's bits
        if has_rival and bids[x] - bids[PITCH + x] < clear_lead:
            beside = min(x + 1, w.tile.width - 1)
            cover = second_cover(job, bids + x, bids + beside, below + x)
            second = colors + 3 * min(label_of(bids + PITCH + x), last)
            for i in range(3):
                out[3 * x + i] = <uint8_t>(out[3 * x + i] * (1 - cover) + second[i] * cover + 0.5)


cdef inline Worktop lay_out(const Cutting *job, Tile tile, char *scratch) noexcept nogil:
    cdef Worktop w
    w.tile = tile
    w.tile.width = min(tile.width + 1, job.out.width - tile.x)
    w.tile.height = min(tile.height + 1, job.out.height - tile.y)
    w.source = source_of(&job.resampler, w.tile)
    w.taps = <Taps *>take(&scratch, taps_size(PITCH))
    w.ring = <float *>memset(take(&scratch, FLOATS * sizeof(float)), 0, FLOATS * sizeof(float))
    w.marks = w.ring + RING
    w.shares = w.marks + MARKED_ROWS * SOURCE_PITCH
    w.bids = w.shares + SOURCE_PITCH
    w.padded = pad_bytes(job.labels, w.source, BLUR_RADIUS, REPLICATE, scratch, BYTE_PITCH)
    list_taps(job.resampler.across, tile.x, w.tile.width, w.taps)
    return w


cdef void cut_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Cutting *job = <const Cutting *>data
    cdef Worktop w = lay_out(job, tile, scratch)
    cdef Bounds[256] bounds
    cdef Tile part
    cdef uint8_t *out
    cdef Py_ssize_t x, y
    cdef int label
    find_bounds(w.padded, w.source, bounds)
    for label in range(256):
        if bounds[label].top <= bounds[label].bottom:
            part = part_near(&job.resampler, &w, bounds[label])
            if part.width <= 0 or part.height <= 0:
                continue
            if job.is_in_place:
                compete_in_place(job, &w, part, label)
            else:
                compete(job, &w, part, label)
    for y in range(tile.height):
        out = bytes_at(job.out, tile.x, tile.y + y)
        if job.colors:
            paint_row(job, &w, y, tile.width, out)
            continue
        for x from 0 <= x < tile.width by LANES:
            narrow_n(out + x, as_int(load(w.bids + y * BID_ROW + x)) & LABEL_BITS, tile.width - x)


cdef public int pc_cut_labels(
    Image labels, Image colors, double sigma, double left, double top, double pixel,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef bint well_formed = is_rgb(colors) and is_rgb(out) if colors else is_plane(out)
    cdef int status = check_apart(well_formed and is_plane(labels), out, labels)
    cdef Window window = Window(left, top, pixel, pixel)
    status = status or check_values(0.1 <= sigma <= 3 and is_window(window) and pixel <= 1)
    if status:
        return status
    cdef Cutting job
    cdef Grid grid = grid_of(out, WIDEST, TALLEST)
    job.blur = blur_of(sigma)
    job.is_in_place = left == 0 and top == 0 and pixel == 1 and same_size(labels, out)
    # Across a straight border, one share falls by the middle weight a pixel, and the other rises.
    job.steepest = 2 * job.blur.weights[0] * pixel
    job.labels, job.colors, job.out, status = labels, colors, out, PYCARTOON_NO_MEMORY
    cdef size_t scratch = taps_size(PITCH) + aligned(FLOATS * sizeof(float))
    scratch += SOURCE_SIDE * BYTE_PITCH
    if open_resampler(&job.resampler, labels, 1, PYCARTOON_CUBIC, window, grid):
        status = run_tiles(cut_tile, &job, grid, scratch, threads)
    close_resampler(&job.resampler)
    return status
