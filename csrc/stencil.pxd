# Derivatives from the 3×3 neighbourhood of a vector of pixels in a padded tile.

from simd cimport load, rough_inverse, splat, vf, vsqrt


cdef struct Gradient:
    vf x
    vf y


cdef struct Direction:  # cosine and sine of twice the angle of the gradient
    vf cosine
    vf sine


cdef struct Curvature:  # second derivatives
    vf across
    vf along


cdef inline Gradient gradient_at(const float *p, Py_ssize_t pitch) noexcept nogil:
    """Scharr's operator, which treats all directions nearly alike."""
    cdef vf falling = load(p + pitch + 1) - load(p - pitch - 1)
    cdef vf rising = load(p - pitch + 1) - load(p + pitch - 1)
    return Gradient(
        (load(p + 1) - load(p - 1)) * 0.3125 + (falling + rising) * 0.09375,
        (load(p + pitch) - load(p - pitch)) * 0.3125 + (falling - rising) * 0.09375,
    )


cdef inline Direction direction_of(vf difference, vf product) noexcept nogil:
    """From a structure tensor. It shrinks to nothing, which is isotropic, where that is flat."""
    cdef vf size = vsqrt(difference * difference + product * product)
    cdef vf scale = rough_inverse(size + splat(1e-3))
    return Direction(difference * scale, product * scale)


cdef inline Curvature curvature_at(const float *p, Py_ssize_t pitch, Direction d) noexcept nogil:
    cdef vf sideways = load(p - 1) + load(p + 1), upright = load(p - pitch) + load(p + pitch)
    cdef vf twist = load(p + pitch + 1) + load(p - pitch - 1)
    twist -= load(p + pitch - 1) + load(p - pitch + 1)
    cdef vf mean = (sideways + upright) * 0.5 - load(p) * 2
    cdef vf excess = ((sideways - upright) * d.cosine + twist * d.sine * 0.5) * 0.5
    return Curvature(mean + excess, mean - excess)
