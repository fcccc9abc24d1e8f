# Reading fields at twice their size, bilinearly, with no enlarged copy in memory.

from kernels.resample.separable_filter cimport check_apart
from runtime.image cimport Image, floats_at, has_fields
from runtime.spans cimport Span
from simd.maths cimport clamp
from simd.vectors cimport (
    LANES,
    lanes_less,
    load,
    load_ints,
    load_n,
    pick,
    splat,
    store_ints,
    to_float,
    to_int,
    vf,
    vi,
    vmin,
)


cdef struct Doubling:  # for one span
    Py_ssize_t x  # of the vector that holds all its sources
    Py_ssize_t near_y
    Py_ssize_t far_y
    vi near  # lanes of that vector
    vi far


cdef inline bint is_halved(Image small, Image large) noexcept nogil:
    return 2 * small.width == large.width and 2 * small.height == large.height


cdef inline int check_halved(Image fields, int count, Image out) noexcept nogil:
    """The status for an input that is read so. `out` is known to be well formed."""
    return check_apart(has_fields(fields, count) and is_halved(fields, out), out, fields)


cdef inline Doubling doubling_at(Image fields, Span at) noexcept nogil:
    cdef int[16] lanes = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]
    cdef Doubling d
    d.x, d.near_y = max(min(at.x // 2 - 1, fields.width - LANES), 0), at.y // 2
    d.far_y = min(max(d.near_y + at.y % 2 * 2 - 1, 0), fields.height - 1)
    cdef vi columns = load_ints(lanes) + <int>(at.x - 2 * d.x)
    cdef float last = fields.width - 1 - d.x
    d.near = to_int(vmin(to_float(columns >> 1), splat(last)))
    d.far = to_int(clamp(to_float((columns >> 1) + ((columns & 1) << 1) - 1), 0, last))
    return d


cdef inline vf doubled(Image fields, int plane, Doubling d) noexcept nogil:
    cdef const float *near = floats_at(fields, d.x, d.near_y, plane)
    cdef const float *far = floats_at(fields, d.x, d.far_y, plane)
    cdef vf column
    if LANES == 1:  # such a vector cannot hold both columns
        column = load(near + first_lane(d.far)) * 0.1875 + load(far + first_lane(d.far)) * 0.0625
        near, far = near + first_lane(d.near), far + first_lane(d.near)
        return column + load(near) * 0.5625 + load(far) * 0.1875
    column = load_n(near, fields.width - d.x) * 3 + load_n(far, fields.width - d.x)
    return pick(column, d.near) * 0.1875 + pick(column, d.far) * 0.0625


cdef inline bint is_blank(Image fields, int plane, Doubling d) noexcept nogil:
    """For a plane that is never negative: true only if doubled() would give all 0, and cheaper."""
    if LANES == 1:
        return not lanes_less(splat(0), doubled(fields, plane, d))
    cdef vf column = load_n(floats_at(fields, d.x, d.near_y, plane), fields.width - d.x)
    column += load_n(floats_at(fields, d.x, d.far_y, plane), fields.width - d.x)
    return not lanes_less(splat(0), column)


cdef inline int first_lane(vi v) noexcept nogil:
    cdef int[LANES] lanes
    store_ints(lanes, v)
    return lanes[0]
