# Elementary functions on vectors. Polynomials, since a table would need slow gathers.

from simd cimport as_float, as_int, splat, to_float, to_int, vf, vi, vmax, vmin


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


cdef inline vf ease(vf t) noexcept nogil:
    return t * t * (3 - t - t)


cdef inline vf exp2(vf x) noexcept nogil:
    """For x within ±100. Relative error 2e-5."""
    cdef vi biased = to_int(x + 127)
    cdef vf f = x - to_float(biased - 127)
    cdef vf p = splat(0.0127631139) * f + splat(0.0534410293)
    p = p * f + splat(0.240647048)
    p = p * f + splat(0.693133993)
    return (p * f + 1) * as_float((biased & 255) << 23)


cdef inline vf log2(vf x) noexcept nogil:
    """For positive x. Error 2e-5."""
    cdef vi bits = as_int(x)
    cdef vf f = as_float((bits & 0x7fffff) | 0x3f800000) - 1
    cdef vf p = splat(-0.0338220459) * f + splat(0.144471095)
    p = p * f + splat(-0.30163801)
    p = p * f + splat(0.468658879)
    p = p * f + splat(-0.720358773)
    p = p * f + splat(1.44268147)
    return p * f + to_float((bits >> 23) - 127)


cdef inline vf power(vf x, float exponent) noexcept nogil:
    """For x from 1e-9 to 1e9, and an exponent up to 3."""
    return exp2(log2(x) * exponent)


cdef inline vf tanh(vf x) noexcept nogil:
    cdef vf grown = exp2(clamp(x, -10, 10) * splat(2.88539008))
    return (grown - 1) / (grown + 1)


cdef inline vf falloff(vf t) noexcept nogil:
    """exp(-t) for t >= 0 to within 0.0015, as a cubic to the fourth power. 0 beyond t = 9.2."""
    cdef vf p = splat(-0.00136653283) * t + splat(0.0279801833)
    p = p * t + splat(-0.247687098)
    p = vmax(p * t + 1, splat(0))
    p = p * p
    return p * p
