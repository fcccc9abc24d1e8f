# Focus: the energy of the slopes that a blur takes away, over what it leaves.

from runtime.image cimport Image, floats_at
from styles.tracing.paths cimport within


cdef extern from *:
    const float LEAST_ENERGY "0.15f"  # (L* per px)², added, so that what is flat counts as blurred
    const float USUAL_FOCUS "2.0f"  # in the sharp parts of most photos
    const float MOST_FOCUS_GAIN "4.0f"  # ×


cdef inline float focus_at(Image energy, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    """Its planes are from before the blur, and after."""
    cdef float sharp = floats_at(energy, x, y, 0)[0], soft = floats_at(energy, x, y, 1)[0]
    return (sharp - soft) / (soft + LEAST_ENERGY)


cdef inline float focus_gain_of(Image energy) noexcept nogil:
    """In a photo that is soft all over, the sharpest parts count as in focus."""
    cdef Py_ssize_t x, y
    cdef double focus, weights = 0, total = 0
    for y in range(energy.height):
        for x in range(energy.width):
            focus = within(focus_at(energy, x, y), 0, 2 * USUAL_FOCUS)
            weights += focus * focus
            total += focus * focus * focus
    return within(USUAL_FOCUS * weights / (total + 1e-6), 1, MOST_FOCUS_GAIN)
