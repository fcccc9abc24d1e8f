"""A sheen or a soft shadow on skin, which a poster would print as a white or a grey spot.

Its pixels are worth nothing, so it is merged as a crumb. Teeth and eyes have steep borders, and a
wall reaches beyond the skin, so those keep enough worth to stay.
"""

from abi cimport pycartoon_image
from kernels.edges.stencil cimport Edge, Gradient, Patch, gradient_of, patch_at, rows_around
from kernels.resample.doubling cimport is_halved
from kernels.resample.separable_filter cimport check_apart
from libc.stdint cimport uint8_t
from libc.string cimport memset
from runtime.image cimport Image, bytes_at, check, floats_at, is_field, is_lab, is_plane
from runtime.spans cimport Span, get, nth_span, put_bytes, spans_across
from runtime.tiles cimport Tile, pointwise_grid, run_tiles
from simd.vectors cimport if_less, splat, vf
from styles.steps.planes cimport MOST_ANCHORS
from tuning cimport LEAST_SKIN_RED, LEAST_SKIN_YELLOW, NOT_BLACK, SHEEN_SKIN, SHEEN_SLOPE


cdef enum:  # what an anchor is, unless it has skin's colour
    PALE = 1
    DARK = 2


cdef struct Job:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image worth
    pycartoon_image labels
    pycartoon_image skin
    pycartoon_image lightness
    pycartoon_image out
    uint8_t[256] kinds  # by label


cdef inline void mark_smooth_skin(const Job *job, Tile tile, Py_ssize_t y) noexcept nogil:
    cdef Patch rows = rows_around(&job.lightness, 0, tile.y + y)
    cdef Py_ssize_t span
    cdef Span at
    cdef Edge edge
    cdef Gradient g
    cdef vf mark
    for span in range(spans_across(tile)):
        at = nth_span(tile, span, y)
        g = gradient_of(patch_at(rows, at.x, job.out.width, &edge))
        mark = if_less(splat(SHEEN_SKIN), get(&job.skin, 0, at), splat(1), splat(0))
        mark = if_less(g.x * g.x + g.y * g.y, splat(SHEEN_SLOPE * SHEEN_SLOPE), mark, splat(0))
        put_bytes(&job.out, at, mark)


cdef void sheen_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Job job = (<const Job *>data)[0]
    cdef const uint8_t *upper
    cdef const uint8_t *lower
    cdef const uint8_t *worth
    cdef uint8_t *out
    cdef Py_ssize_t x, y
    cdef int kinds
    for y in range(tile.y, tile.y + tile.height):
        mark_smooth_skin(&job, tile, y - tile.y)
        upper, lower = bytes_at(&job.labels, 0, 2 * y), bytes_at(&job.labels, 0, 2 * y + 1)
        worth, out = bytes_at(&job.worth, 0, y), bytes_at(&job.out, 0, y)
        for x in range(tile.x, tile.x + tile.width):
            kinds = job.kinds[upper[2 * x]] | job.kinds[upper[2 * x + 1]]
            kinds |= job.kinds[lower[2 * x]] | job.kinds[lower[2 * x + 1]]
            out[x] = 0 if out[x] and kinds == PALE else worth[x]


cdef public int pc_without_sheen(
    Image worth, Image labels, Image anchors, Image skin, Image lightness, pycartoon_image *out,
    int threads,
) noexcept nogil:
    cdef bint well_formed = is_plane(worth) and is_field(skin) and is_field(lightness)
    well_formed = well_formed and is_plane(labels) and is_plane(out) and is_halved(out, labels)
    well_formed = well_formed and is_lab(anchors) and anchors.width <= MOST_ANCHORS
    cdef int k, status = check(well_formed, out, worth, skin, lightness)
    status = status or check_apart(True, out, labels)
    if status:
        return status
    cdef Job job
    cdef bint has_skin_color = False
    job.worth, job.labels, job.skin, job.lightness = worth[0], labels[0], skin[0], lightness[0]
    job.out = out[0]
    memset(job.kinds, 0, sizeof(job.kinds))
    for k in range(anchors.width):
        if floats_at(anchors, k, 0, 0)[0] <= NOT_BLACK.end:
            job.kinds[k] = DARK
        elif (
            floats_at(anchors, k, 0, 1)[0] < LEAST_SKIN_RED
            or floats_at(anchors, k, 0, 2)[0] < LEAST_SKIN_YELLOW
        ):
            job.kinds[k] = PALE
        else:
            has_skin_color = True
    if not has_skin_color:  # then the pale colours are what draws a face
        memset(job.kinds, 0, sizeof(job.kinds))
    return run_tiles(sheen_tile, &job, pointwise_grid(out), 0, threads)
