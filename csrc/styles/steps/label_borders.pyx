"""Cutting smooth borders between labels, at any size: the label with the largest share wins."""

from abi cimport PYCARTOON_CUBIC, PYCARTOON_NO_MEMORY, pycartoon_image
from kernels.resample.row_enlargement cimport Taps, enlarge_rows, list_taps, taps_size
from kernels.resample.separable_filter cimport (
    Resampler,
    Window,
    check_apart,
    close_resampler,
    is_window,
    open_resampler,
)
from libc.math cimport exp
from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset
from runtime.border cimport REPLICATE, pad_bytes
from runtime.image cimport Image, bytes_at, is_plane, is_rgb
from runtime.tiles cimport CACHE_LINE, Grid, Tile, aligned, grid_of, run_tiles, take
from simd.vectors cimport (
    LANES,
    if_less,
    lanes_less,
    load,
    splat,
    store,
    to_float,
    vabs,
    vf,
    vmax,
    vmin,
    widen,
)
from styles.steps.measures cimport check_values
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


cdef enum:
    BLUR_RADIUS = 3
    BYTE_PITCH = SOURCE_SIDE + 2 * CACHE_LINE
    TALLEST = 64


cdef enum:  # for each pixel: the two labels that fit it best, and how well
    BEST, BEST_FIT, SECOND, SECOND_FIT, RANKS


cdef struct Cutting:
    Image labels
    Image colors
    Image out
    Resampler resampler
    float sharpness  # of the share of a pixel that the best label covers
    float[BLUR_RADIUS + 1] weights


cdef inline vf has_label(const uint8_t *labels, vf label) noexcept nogil:
    return if_less(vabs(to_float(widen(labels)) - label), splat(0.5), splat(1), splat(0))


cdef inline void blur_share(
    const Cutting *job, const uint8_t *row, Py_ssize_t width, int label, float *out
) noexcept nogil:
    """How much of the neighbourhood of each pixel in a row has that label."""
    cdef float[SOURCE_PITCH] columns
    cdef const uint8_t *p
    cdef Py_ssize_t x, k
    cdef vf total, wanted = splat(label)
    for x from 0 <= x < width + 2 * BLUR_RADIUS + LANES by LANES:
        p = row + x - BLUR_RADIUS
        total = has_label(p, wanted) * job.weights[0]
        for k in range(1, BLUR_RADIUS + 1):
            total += has_label(p - k * BYTE_PITCH, wanted) * job.weights[k]
            total += has_label(p + k * BYTE_PITCH, wanted) * job.weights[k]
        store(&columns[x], total)
    for x from BLUR_RADIUS <= x < width + BLUR_RADIUS by LANES:
        total = load(&columns[x]) * job.weights[0]
        for k in range(1, BLUR_RADIUS + 1):
            total += (load(&columns[x - k]) + load(&columns[x + k])) * job.weights[k]
        store(out + x - BLUR_RADIUS, total)


cdef inline void compete(Row row, int label, float *ranks) noexcept nogil:
    cdef Py_ssize_t x
    cdef vf fit, best, second
    cdef float *p
    for x from 0 <= x < row.width by LANES:
        p, fit = ranks + x, field_at(&row, 0, x)
        best, second = load(p + BEST_FIT * PITCH), load(p + SECOND_FIT * PITCH)
        if not lanes_less(second, fit):
            continue
        store(p + SECOND_FIT * PITCH, vmax(second, vmin(best, fit)))
        second = if_less(second, fit, splat(label), load(p + SECOND * PITCH))
        store(p + SECOND * PITCH, if_less(best, fit, load(p + BEST * PITCH), second))
        store(p + BEST * PITCH, if_less(best, fit, splat(label), load(p + BEST * PITCH)))
        store(p + BEST_FIT * PITCH, vmax(best, fit))


cdef inline void write_row(
    const Cutting *job, const float *ranks, Py_ssize_t width, uint8_t *out
) noexcept nogil:
    cdef const uint8_t *colors = bytes_at(job.colors, 0, 0) if job.colors else NULL
    cdef const uint8_t *best
    cdef const uint8_t *second
    cdef Py_ssize_t x
    cdef float lead
    cdef int i, last = <int>job.colors.width - 1 if colors else 0
    for x in range(width):
        if colors == NULL:
            out[x] = <uint8_t>ranks[BEST * PITCH + x]
            continue
        best = colors + 3 * min(<int>ranks[BEST * PITCH + x], last)
        lead = (ranks[BEST_FIT * PITCH + x] - ranks[SECOND_FIT * PITCH + x]) * job.sharpness
        memcpy(out + 3 * x, best, 3)
        if lead < 0.5 and ranks[SECOND_FIT * PITCH + x] > 0:
            second = colors + 3 * min(<int>ranks[SECOND * PITCH + x], last)
            for i in range(3):
                out[3 * x + i] = <uint8_t>(best[i] + (second[i] - best[i]) * (0.5 - lead) + 0.5)


cdef void cut_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Cutting *job = <const Cutting *>data
    cdef const Resampler *r = &job.resampler
    cdef Tile source = source_of(r, tile)
    cdef Taps *taps = <Taps *>take(&scratch, taps_size(PITCH))
    cdef float *ring = <float *>memset(scratch, 0, floats_size())
    cdef float *shares = ring + RING
    cdef float *ranks = shares + SOURCE_PITCH
    cdef const uint8_t *padded = pad_bytes(
        job.labels, source, BLUR_RADIUS, REPLICATE, scratch + floats_size(), BYTE_PITCH
    )
    cdef const float *share_row = shares - source.x
    cdef const uint8_t *row
    cdef uint8_t[256] is_present
    cdef Py_ssize_t x, y, line
    cdef int label
    list_taps(r.across, tile.x, tile.width, taps)
    memset(is_present, 0, sizeof(is_present))
    for y in range(-BLUR_RADIUS, source.height + BLUR_RADIUS):
        for x in range(-BLUR_RADIUS, source.width + BLUR_RADIUS):
            is_present[padded[y * BYTE_PITCH + x]] = True
    for label in range(256):
        line = source.y
        for y in range(tile.height if is_present[label] else 0):
            while line < r.down.first[tile.y + y] + r.down.taps:
                row = padded + (line - source.y) * BYTE_PITCH
                blur_share(job, row, source.width, label, shares)
                enlarge_rows(
                    taps, r.across.first + tile.x, tile.width, &share_row, 1,
                    source.x + SOURCE_PITCH, ring + (line & 3) * SLOT, 0,
                )
                line += 1
            compete(row_of(r.down, ring, tile, y), label, ranks + y * RANKS * PITCH)
    for y in range(tile.height):
        write_row(job, ranks + y * RANKS * PITCH, tile.width, bytes_at(job.out, tile.x, tile.y + y))


cdef inline size_t floats_size() noexcept nogil:
    return aligned((RING + SOURCE_PITCH + TALLEST * RANKS * PITCH) * sizeof(float))


cdef public int pc_cut_labels(
    Image labels, Image colors, double sigma, double left, double top, double pixel,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef bint well_formed = is_rgb(colors) and is_rgb(out) if colors else is_plane(out)
    cdef int k, status = check_apart(well_formed and is_plane(labels), out, labels)
    cdef Window window = Window(left, top, pixel, pixel)
    status = status or check_values(0.1 <= sigma <= 3 and is_window(window) and pixel <= 1)
    if status:
        return status
    cdef Cutting job
    cdef Grid grid = grid_of(out, WIDEST, TALLEST)
    cdef double total = -1
    for k in range(BLUR_RADIUS + 1):
        job.weights[k] = <float>exp(-k * k / (2 * sigma * sigma))
        total += 2 * job.weights[k]
    for k in range(BLUR_RADIUS + 1):
        job.weights[k] /= <float>total
    # Across a straight border, one share falls by the middle weight a pixel, and the other rises.
    job.sharpness = 1 / (2 * job.weights[0] * pixel * EDGE_WIDTH)
    job.labels, job.colors, job.out, status = labels, colors, out, PYCARTOON_NO_MEMORY
    cdef size_t scratch = taps_size(PITCH) + floats_size() + SOURCE_SIDE * BYTE_PITCH
    if open_resampler(&job.resampler, labels, 1, PYCARTOON_CUBIC, window, grid):
        status = run_tiles(cut_tile, &job, grid, scratch, threads)
    close_resampler(&job.resampler)
    return status
