"""The separable bilateral filter on floats, optionally steered by saliency."""

from abi cimport PYCARTOON_BAD_ARGUMENT, PYCARTOON_U8, pycartoon_image
from border cimport MIRROR, lanes_before, pad_row, write_floats
from image cimport Image, check, is_field, is_lab, is_like, is_plane
from libc.math cimport ceil
from pairs cimport (
    EUCLIDEAN,
    GREY,
    LEAD,
    LINE,
    ROW,
    WIDEST,
    Metric,
    Pair,
    Row,
    lines_size,
    look_ahead,
    look_behind,
    look_both_ways,
    pair_at,
    take_lines,
)
from simd cimport LANES, load, splat, store, vf, vmin
from tiling cimport Tile, grid_of, run_tiles
from vmath cimport ramp


cdef enum:
    STEERED_ROW = ROW + 2 * LINE  # with what saliency makes of each pixel's scale and leak


cdef struct Job:
    Image image
    Image saliency
    Image out
    int radius
    float color_scale
    float focus
    Pair[LEAD] across


cdef inline void filter_with(
    const Job *job, Row row, Py_ssize_t start, Py_ssize_t width, const float *steering,
    Metric metric, float *out,
) noexcept nogil:
    if job.saliency == NULL:
        look_ahead(row, start, width, metric)
        if out:
            look_behind(row, width, metric, out)
    elif out:
        look_both_ways(row, width, steering, steering + LINE, metric, out)


cdef void filter_row(
    const Job *job, Row row, Py_ssize_t start, Py_ssize_t width, const float *steering, float *out
) noexcept nogil:
    """With no `out`, the row only leaves its weights."""
    if job.image.channels == 1:
        filter_with(job, row, start, width, steering, GREY, out)
    else:
        filter_with(job, row, start, width, steering, EUCLIDEAN, out)


cdef inline void steer(
    const Job *job, Tile tile, Py_ssize_t y, float *scales, float *leaks
) noexcept nogil:
    cdef float unit = 1.0 / 255 if job.saliency.type == PYCARTOON_U8 else 1
    cdef float focus = job.focus, color_scale = job.color_scale
    cdef vf saliency, leak, narrowing
    cdef Py_ssize_t x
    pad_row(job.saliency, 0, tile, y, 0, MIRROR, leaks)
    for x from 0 <= x < tile.width by LANES:
        saliency = load(leaks + x) * unit
        # The range weight (1 - m) w + m, divided through by 1 - m, is w + leak.
        leak = 1 - ramp(saliency, 0, 1 / 1.6)
        leak = vmin(leak * leak * focus, splat(0.9999))
        narrowing = 1 + ramp(saliency, 0.4, 0.8) * splat(4 * focus)
        store(leaks + x, leak / (1 - leak))
        store(scales + x, narrowing * narrowing * color_scale)


cdef void separable_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef int k, channel, radius = job.radius, depth = 2 * radius + 1, slot, line, turn
    cdef Py_ssize_t y
    cdef float *sums = take_lines(&scratch, 4)
    cdef float *source = take_lines(&scratch, 3)
    cdef float *ring = take_lines(&scratch, 5 * depth)  # the last rows that were filtered across
    cdef float *filtered
    cdef Pair[LEAD] pairs
    cdef Row across = Row(
        source, &job.across[0], radius, job.color_scale, take_lines(&scratch, radius), sums
    )
    cdef Row down = Row(NULL, &pairs[0], radius, job.color_scale, take_lines(&scratch, 0), sums)
    for y in range(-radius, tile.height + radius):
        for channel in range(job.image.channels):
            pad_row(job.image, channel, tile, y, radius, MIRROR, source + channel * LINE)
        filtered = ring + <int>(y + radius) % depth * STEERED_ROW
        if job.saliency:
            steer(job, tile, y, filtered + ROW, filtered + ROW + LINE)
        filter_row(job, across, lanes_before(radius), tile.width, filtered + ROW, filtered)
        if y < 0:
            continue
        # Row y - radius now has all the rows ahead of it.
        turn, slot, line = <int>y, <int>y % depth, 0
        for k in range(1, radius + 1):
            pairs[k - 1] = job.across[k - 1]
            pairs[k - 1].ahead = ((slot + k) % depth - slot) * STEERED_ROW
            pairs[k - 1].behind = ((slot + depth - k) % depth - slot) * STEERED_ROW
            # Its weights wait k rows to be recalled, in a ring of k + 1 lines.
            pairs[k - 1].kept = (line + turn % (k + 1)) * LINE
            pairs[k - 1].recalled = (line + (turn + 1) % (k + 1)) * LINE
            line += k + 1
        down.pixels = ring + slot * STEERED_ROW
        filter_row(job, down, 0, tile.width, down.pixels + ROW, sums if y >= radius else NULL)
        for channel in range(job.image.channels if y >= radius else 0):
            write_floats(job.out, channel, tile, y - radius, sums + channel * LINE)


cdef public int pycartoon_separable_bilateral(
    Image image, double sigma_color, double sigma_space, Image saliency, double focus,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef bint well_formed = (is_field(image) or is_lab(image)) and is_like(out, image)
    well_formed = well_formed and (saliency == NULL or is_field(saliency) or is_plane(saliency))
    cdef int i, status = check(well_formed, out, image, saliency, NULL)
    if status:
        return status
    if not (1e-3 <= sigma_color <= 1e5 and 0.1 <= sigma_space <= 16 and 0 <= focus <= 1):
        return PYCARTOON_BAD_ARGUMENT
    cdef Job job
    job.image, job.out, job.focus = image, out, focus
    job.saliency = saliency if focus > 0 else NULL
    job.radius = <int>ceil(2 * sigma_space)
    job.color_scale = 0.5 / (sigma_color * sigma_color)
    for i in range(job.radius):
        job.across[i] = pair_at(i + 1, 0, sigma_space)
        job.across[i].kept, job.across[i].recalled = i * LINE, i * LINE - (i + 1)
    cdef Py_ssize_t lines = 7 + 5 * (2 * job.radius + 1) + job.radius * (job.radius + 5) // 2
    return run_tiles(separable_tile, &job, grid_of(out, WIDEST, 160), lines_size(lines), threads)
