# Enlarging fields a tile at a time. A ring holds the four source rows that an output row reads,
# already enlarged across.

from kernels.resample.separable_filter cimport Axis, Resampler, reach, weight_of, weighted_sum
from runtime.image cimport Image
from runtime.tiles cimport Tile
from simd.maths cimport clamp
from simd.vectors cimport LANES, load, rough_inverse_root, splat, store, vf
from tuning cimport EDGE_WIDTH


cdef enum:
    WIDEST = 128
    PITCH = WIDEST + 16  # a constant, so that a row's place costs no instruction
    MOST_FIELDS = 9
    SLOT = MOST_FIELDS * PITCH
    RING = 4 * SLOT
    SOURCE_SIDE = WIDEST + 16  # more than a tile reads, margins and all
    SOURCE_PITCH = SOURCE_SIDE + 32


cdef struct Row:  # how one output row is made from the ring
    const float *ring
    Py_ssize_t width
    float[4] weights


cdef inline Tile source_of(const Resampler *r, Tile tile) noexcept nogil:
    return Tile(
        0, r.across.first[tile.x], r.down.first[tile.y],
        reach(r.across, tile.x, tile.width), reach(r.down, tile.y, tile.height),
    )


cdef inline Row row_of(Axis down, const float *ring, Tile tile, Py_ssize_t y) noexcept nogil:
    cdef Py_ssize_t k
    cdef Row row
    cdef int slot
    row.ring, row.width = ring, tile.width
    for slot in range(4):
        k = (slot - down.first[tile.y + y]) & 3
        row.weights[slot] = weight_of(down, tile.y + y, k)
    return row


cdef inline vf field_at(const Row *row, int field, Py_ssize_t x) noexcept nogil:
    return weighted_sum(row.ring + field * PITCH + x, SLOT, &row.weights[0], 4)


cdef inline void enlarge(Row row, int count, float *lines) noexcept nogil:
    cdef Py_ssize_t x, last = row.width - 1
    cdef float *line
    cdef int field
    for x from 0 <= x < row.width by LANES:
        for field in range(count):
            store(lines + field * PITCH + x, field_at(&row, field, x))
    for field in range(count):  # continues the slope, for soft_step
        line = lines + field * PITCH
        line[last + 1] = line[last] + line[last] - line[max(last - 1, 0)]


cdef inline vf soft_step(const float *p, const float *neighbour, vf level) noexcept nogil:
    """From -0.5 to 0.5 across the line where the field equals `level`, anti-aliased."""
    cdef vf dx = load(p + 1) - load(p), dy = load(neighbour) - load(p)
    cdef vf inverse_slope = rough_inverse_root(dx * dx + (dy * dy + splat(1e-10)))
    return clamp((load(p) - level) * splat(1 / EDGE_WIDTH) * inverse_slope, -0.5, 0.5)


cdef inline bint join_lone_edges(Tile *tile, Image out) noexcept nogil:
    """A last row or column alone would have no slope, so it goes with the tile before.

    Returns whether anything is left of this tile.
    """
    if 0 < tile.x == out.width - 1 or 0 < tile.y == out.height - 1:
        return False
    tile.width += tile.x + tile.width == out.width - 1
    tile.height += tile.y + tile.height == out.height - 1
    return True
