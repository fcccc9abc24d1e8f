# Derivatives from the 3×3 neighbourhood of a vector of pixels, read straight from a field.

from runtime.border cimport MIRROR, inside
from runtime.image cimport Image, floats_at
from simd.vectors cimport LANES, load, load_n, quick_root, rough_inverse, splat, store, vf


cdef struct Patch:
    const float *above
    const float *centre
    const float *below


cdef struct Edge:  # room for a patch at the end of a row
    float[3][LANES + 2] rows


cdef struct Gradient:
    vf x
    vf y


cdef struct Direction:  # cosine and sine of twice the angle of the gradient
    vf cosine
    vf sine


cdef struct Curvature:  # second derivatives
    vf across
    vf along


cdef inline Patch rows_around(Image image, int plane, Py_ssize_t y) noexcept nogil:
    return Patch(
        floats_at(image, 0, inside(y - 1, image.height, MIRROR), plane),
        floats_at(image, 0, y, plane),
        floats_at(image, 0, inside(y + 1, image.height, MIRROR), plane),
    )


cdef inline float *mirrored(
    const float *row, Py_ssize_t x, Py_ssize_t width, float *out
) noexcept nogil:
    out[0] = row[x - 1 if x else width > 1]
    store(out + 1, load_n(row + x, width - x))
    out[LANES + 1] = row[min(x + LANES, width - 1)]
    if x + LANES >= width:
        out[1 + width - x] = row[max(width - 2, 0)]
    return out + 1


cdef inline Patch patch_at(Patch rows, Py_ssize_t x, Py_ssize_t width, Edge *edge) noexcept nogil:
    if 0 < x < width - LANES:
        return Patch(rows.above + x, rows.centre + x, rows.below + x)
    return Patch(
        mirrored(rows.above, x, width, edge.rows[0]),
        mirrored(rows.centre, x, width, edge.rows[1]),
        mirrored(rows.below, x, width, edge.rows[2]),
    )


cdef inline Gradient gradient_of(Patch p) noexcept nogil:
    """Scharr's operator, which treats all directions nearly alike."""
    cdef vf falling = load(p.below + 1) - load(p.above - 1)
    cdef vf rising = load(p.above + 1) - load(p.below - 1)
    return Gradient(
        (load(p.centre + 1) - load(p.centre - 1)) * 0.3125 + (falling + rising) * 0.09375,
        (load(p.below) - load(p.above)) * 0.3125 + (falling - rising) * 0.09375,
    )


cdef inline Direction direction_of(vf difference, vf product) noexcept nogil:
    """From a structure tensor. It shrinks to nothing, which is isotropic, where that is flat."""
    cdef vf size = quick_root(difference * difference + product * product)
    cdef vf scale = rough_inverse(size + splat(1e-3))
    return Direction(difference * scale, product * scale)


cdef inline Curvature curvature_of(Patch p, Direction d) noexcept nogil:
    cdef vf sideways = load(p.centre - 1) + load(p.centre + 1)
    cdef vf upright = load(p.above) + load(p.below)
    cdef vf twist = load(p.below + 1) + load(p.above - 1) - (load(p.below - 1) + load(p.above + 1))
    cdef vf mean = (sideways + upright) * 0.5 - load(p.centre) * 2
    cdef vf excess = ((sideways - upright) * d.cosine + twist * d.sine * 0.5) * 0.5
    return Curvature(mean + excess, mean - excess)
