# The Kuwahara filter's windows, listed once for all the pixels that share a shape.
#
# A shape is the tensor's direction times its anisotropy: a point of the unit disc, which is
# rounded to a lattice. A point and its mirror image have the same weights, four sectors apart, so
# a window lists only one of each pair.

from libc.math cimport atan2, cos, expf, hypot, sin
from libc.string cimport memset


cdef extern from *:
    const float SECTOR_OVERLAP "0.33f"  # a sector's weight is (x + overlap − bend × y²)²
    const float SECTOR_BEND "3.77f"
    const float WINDOW_FALLOFF "3.125f"  # of the Gaussian, at the window's rim


cdef enum:
    SECTORS = 8
    SHAPE_STEPS = 8  # from a disc to the longest ellipse
    SHAPE_SIDE = 2 * SHAPE_STEPS + 1
    SHAPES = SHAPE_SIDE * SHAPE_SIDE


cdef struct Pair:
    float[SECTORS] weights  # with those of the mirror images, a sector's add up to 1
    int offset  # in bytes


cdef struct Ellipse:  # takes an offset to the unit disc, with x along the flow
    float xx
    float xy
    float yx
    float yy
    int half_width
    int half_height


cdef inline Py_ssize_t most_pairs(double radius) noexcept nogil:
    """A convex shape holds no more points than its area, half its perimeter, and one."""
    return <Py_ssize_t>(1.6 * radius * radius + 2.5 * radius + 2)


cdef inline Ellipse ellipse_of(int shape, double radius) noexcept nogil:
    cdef double x = shape % SHAPE_SIDE - SHAPE_STEPS, y = shape // SHAPE_SIDE - SHAPE_STEPS
    cdef double stretch = 1 + min(hypot(x, y) / SHAPE_STEPS, 1.0), gradient = atan2(y, x) / 2
    cdef double length = radius * stretch, width = radius / stretch
    x, y = -sin(gradient), cos(gradient)
    return Ellipse(
        <float>(x / length), <float>(y / length), <float>(-y / width), <float>(x / width),
        <int>hypot(length * x, width * y), <int>hypot(length * y, width * x),
    )


cdef inline void weigh(float x, float y, float nearness, float *weights) noexcept nogil:
    cdef float rising = (x + y) * <float>0.70710678, falling = (y - x) * <float>0.70710678
    cdef float[SECTORS] ahead = [x, rising, y, falling, -x, -rising, -y, -falling]
    cdef float aside, total = 0
    cdef int k
    for k in range(SECTORS):
        aside = ahead[(k + 2) % SECTORS]
        weights[k] = max(ahead[k] + SECTOR_OVERLAP - aside * aside * SECTOR_BEND, <float>0)
        weights[k] *= weights[k]
        total += weights[k]
    nearness /= total
    for k in range(SECTORS):
        weights[k] *= nearness


cdef inline int list_pairs(Ellipse e, int across, int down, Pair *pairs) noexcept nogil:
    """Returns their count. `across` and `down` are the offsets to a pixel's neighbours."""
    cdef float[SECTORS] totals
    cdef float x, y, square, nearness
    cdef int dx, dy, i, k, count = 0
    memset(totals, 0, sizeof(totals))
    for dy in range(e.half_height + 1):
        for dx in range(-e.half_width if dy else 0, e.half_width + 1):
            x, y = e.xx * dx + e.xy * dy, e.yx * dx + e.yy * dy
            square = x * x + y * y
            if square > 0.9999:  # rounding must not decide for a point on the very rim
                continue
            nearness = expf(-WINDOW_FALLOFF * square) if dx or dy else <float>0.5  # its own mirror
            weigh(x, y, nearness, &pairs[count].weights[0])
            pairs[count].offset = dx * across + dy * down
            for k in range(SECTORS):
                totals[k] += pairs[count].weights[k]
            count += 1
    for i in range(count):
        for k in range(SECTORS):
            pairs[i].weights[k] /= totals[k % 4] + totals[k % 4 + 4]
    return count
