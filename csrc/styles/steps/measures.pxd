# Measures that the cel style's kernels share.

from simd.maths cimport ramp
from simd.vectors cimport splat, vf, vmax, vsqrt


cdef inline bint is_exposure(double exposure) noexcept nogil:
    return 0.05 <= exposure <= 1


cdef inline vf visibility(vf lightness, float exposure) noexcept nogil:
    """What a step in L* counts for: 1 at a well-exposed mid grey, more in shadow or the dark."""
    return 8 / vsqrt((vmax(lightness, splat(0)) + splat(14 * exposure)) * exposure)


cdef inline vf busyness(vf regional_residual) noexcept nogil:
    """0 on skin and sky, 1 on knitting and rocks."""
    return ramp(regional_residual, 13, 48)
