# Elementary functions on vectors. Polynomials, since a table would need slow gathers.

from simd.vectors cimport as_float, as_int, splat, to_float, to_int, vf, vi, vmax, vmin


cdef inline vf clamp(vf x, float low, float high) noexcept nogil:
    return vmin(vmax(x, splat(low)), splat(high))


cdef inline vi to_byte(vf x) noexcept nogil:
    return to_int(clamp(x, 0, 255) + 0.5)


cdef inline vf mix(vf a, vf b, vf share_of_b) noexcept nogil:
    return a + (b - a) * share_of_b


cdef inline vf ramp(vf x, float start, float end) noexcept nogil:
    """0 up to `start`, 1 from `end` on, and straight between."""
    cdef float slope = 1 / (end - start)
    return clamp((x - start) * slope, 0, 1)


cdef inline vf polynomial(vf x, const float *coefficients, int degree) noexcept nogil:
    """From the constant term up."""
    cdef vf total = splat(coefficients[degree])
    cdef int i
    for i in range(degree - 1, -1, -1):
        total = total * x + coefficients[i]
    return total


cdef inline vf exp2(vf x) noexcept nogil:
    """For x within ±100. Relative error 2e-5."""
    cdef vi biased = to_int(x + 127)
    cdef vf f = x - to_float(biased - 127)
    cdef float[5] curve = [1, 0.693133993, 0.240647048, 0.0534410293, 0.0127631139]
    return polynomial(f, curve, 4) * as_float((biased & 255) << 23)


cdef inline vf cube_root(vf x) noexcept nogil:
    """For positive x. Relative error 7e-6."""
    # A float's bits are nearly its logarithm, which gives x^(-1/3) to within 4%.
    cdef vf rough = as_float(to_int(1419902976.0 - to_float(as_int(x)) * splat(1.0 / 3)))
    cdef vf root = x * rough * rough
    cdef float[4] correction = [2.72414681, -3.27881337, 2.05183429, -0.497173927]
    return root * polynomial(root * rough, correction, 3)


cdef inline vf tanh(vf x) noexcept nogil:
    cdef vf grown = exp2(clamp(x, -10, 10) * splat(2.88539008))
    return (grown - 1) / (grown + 1)


cdef inline float falloff_end() noexcept nogil:
    return 9.50642137


cdef inline void falloff(vf *rooms, int count) noexcept nogil:
    """Each of up to four falloff_end() - t becomes a multiple of exp(-t): 0 from there on.

    A cubic to the fourth power, within 0.0015 of the peak, which is 3e11. It is never denormal.
    """
    cdef vf[4] factors
    cdef int i
    for i in range(count):
        rooms[i] = vmax(rooms[i], splat(0))
    for i in range(count):
        factors[i] = rooms[i] - splat(8.04395412)
    for i in range(count):
        factors[i] = factors[i] * rooms[i] + splat(63.0745048)
    for i in range(count):
        rooms[i] *= factors[i]
    for i in range(count):
        rooms[i] *= rooms[i]
    for i in range(count):
        rooms[i] *= rooms[i]
