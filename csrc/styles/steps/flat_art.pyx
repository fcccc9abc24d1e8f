"""Telling a picture that already has few flat colours, such as a logo, and listing them."""

from abi cimport PYCARTOON_MAX_THREADS, PYCARTOON_OK, pycartoon_image
from kernels.resample.separable_filter cimport check_apart
from libc.stdint cimport uint32_t, uint8_t
from runtime.image cimport Image, bytes_at, check_values, is_plane, is_rgb, same_size
from styles.steps.planes cimport MOST_ANCHORS


cdef extern from "runtime/no_python.h":
    pass


cdef extern from *:
    const int SAMPLES "160"  # along each side
    const int BORDER_REACH "3"  # pixels from a blended one to a flat colour
    const float MOST_STRAYS "0.003f"  # share of the samples that may be neither


cdef struct Colors:
    uint32_t[MOST_ANCHORS] values
    int count


cdef inline uint32_t color_at(Image rgb, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    cdef const uint8_t *p = bytes_at(
        rgb, min(max(x, 0), rgb.width - 1), min(max(y, 0), rgb.height - 1)
    )
    return p[0] | p[1] << 8 | p[2] << 16


cdef inline bint is_listed(const Colors *colors, uint32_t color) noexcept nogil:
    cdef int i
    for i in range(colors.count):
        if colors.values[i] == color:
            return True
    return False


cdef inline bint is_flat(Image rgb, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    cdef int i
    for i in range(9):
        if color_at(rgb, x + i % 3 - 1, y + i // 3 - 1) != color_at(rgb, x, y):
            return False
    return True


cdef inline bint is_by_listed(
    const Colors *colors, Image rgb, Py_ssize_t x, Py_ssize_t y
) noexcept nogil:
    cdef int i, side = 2 * BORDER_REACH + 1
    if is_listed(colors, color_at(rgb, x, y)):
        return True
    x, y = x - BORDER_REACH, y - BORDER_REACH
    for i in range(side * side):
        if is_listed(colors, color_at(rgb, x + i % side, y + i // side)):
            return True
    return False


cdef inline bint sample(Image rgb, Image alpha, int i, Py_ssize_t *x, Py_ssize_t *y) noexcept nogil:
    """Whether it is opaque."""
    x[0] = (2 * (i % SAMPLES) + 1) * rgb.width // (2 * SAMPLES)
    y[0] = (2 * (i // SAMPLES) + 1) * rgb.height // (2 * SAMPLES)
    return alpha == NULL or bytes_at(alpha, x[0], y[0])[0] == 255


cdef bint list_colors(Image rgb, Image alpha, int most, Colors *colors) noexcept nogil:
    cdef Py_ssize_t x = 0, y = 0
    cdef int i, strays = 0, seen = 0
    colors.count = 0
    for i in range(SAMPLES * SAMPLES):
        if not sample(rgb, alpha, i, &x, &y):
            continue
        seen += 1
        if is_flat(rgb, x, y) and not is_listed(colors, color_at(rgb, x, y)):
            if colors.count == most:
                return False
            colors.values[colors.count] = color_at(rgb, x, y)
            colors.count += 1
    for i in range(SAMPLES * SAMPLES):
        strays += sample(rgb, alpha, i, &x, &y) and not is_by_listed(colors, rgb, x, y)
        if strays > MOST_STRAYS * seen:
            return False
    return colors.count > 0


cdef public int pc_find_flat_colors(
    Image rgb, Image alpha, double *result, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_rgb(rgb) and is_rgb(out) and out.width <= MOST_ANCHORS
    well_formed = well_formed and (alpha == NULL or is_plane(alpha) and same_size(alpha, rgb))
    cdef int i, status = check_apart(well_formed, out, rgb)
    status = status or check_values(result != NULL and 0 <= threads <= PYCARTOON_MAX_THREADS)
    if status:
        return status
    cdef Colors colors
    result[0] = colors.count if list_colors(rgb, alpha, <int>out.width, &colors) else 0
    for i in range(3 * out.width if result[0] else 0):
        bytes_at(out, 0, 0)[i] = colors.values[i // 3 % colors.count] >> 8 * (i % 3) & 255
    return PYCARTOON_OK
