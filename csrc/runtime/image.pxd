# Checking a caller's images, and finding their rows.

from abi cimport (
    PYCARTOON_BAD_ARGUMENT,
    PYCARTOON_F32,
    PYCARTOON_MAX_SIDE,
    PYCARTOON_OK,
    PYCARTOON_U8,
    pycartoon_image,
)
from libc.stdint cimport uint8_t
from libc.stdlib cimport malloc
from simd.vectors cimport load_n, to_float, vf, widen_n


cdef extern from *:
    """typedef const pycartoon_image *Image;"""
    ctypedef const pycartoon_image *Image


cdef extern from "private.h" nogil:  # every kernel calls them: inline, they add 8% to the wheel
    bint holds "pc_holds"(Image image, int kind, int fewest, int most)
    bint share_memory "pc_share_memory"(Image a, Image b)
    int check "pc_check"(bint well_formed, Image out, Image first, Image second, Image third)


cdef inline uint8_t *bytes_at(Image image, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    return <uint8_t *>image.data + y * image.stride + x * image.channels


cdef inline float *floats_at(
    Image image, Py_ssize_t x, Py_ssize_t y, Py_ssize_t plane
) noexcept nogil:
    return <float *>(<char *>image.data + plane * image.plane_stride + y * image.stride) + x


cdef inline uint8_t *start_of(Image image, int plane, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    if image.type == PYCARTOON_U8:
        return bytes_at(image, x, y)
    return <uint8_t *>floats_at(image, x, y, plane)


cdef inline vf values_at(
    const uint8_t *row, bint is_bytes, Py_ssize_t i, Py_ssize_t n
) noexcept nogil:
    return to_float(widen_n(row + i, n)) if is_bytes else load_n(<const float *>row + i, n)


cdef inline pycartoon_image new_plane(Py_ssize_t width, Py_ssize_t height) noexcept nogil:
    """The caller checks its `data` for NULL, and frees it."""
    return pycartoon_image(malloc(width * height), PYCARTOON_U8, 1, width, height, width, 0)


cdef inline Py_ssize_t item_size(Image image) noexcept nogil:
    return 1 if image.type == PYCARTOON_U8 else 4 if image.type == PYCARTOON_F32 else 8


cdef inline bint has_planes(Image image) noexcept nogil:
    return image.type != PYCARTOON_U8 and image.channels > 1


cdef inline Py_ssize_t row_size(Image image) noexcept nogil:
    return image.width * (image.channels if image.type == PYCARTOON_U8 else item_size(image))


cdef inline Py_ssize_t plane_size(Image image) noexcept nogil:
    return (image.height - 1) * image.stride + row_size(image)


cdef inline bint holds_rows(Image image) noexcept nogil:
    return (
        1 <= image.width <= PYCARTOON_MAX_SIDE
        and 1 <= image.height <= PYCARTOON_MAX_SIDE
        and row_size(image) <= image.stride <= <long long>1 << 40
        and (<size_t>image.data | <size_t>image.stride) % item_size(image) == 0
    )


cdef inline bint is_plane(Image image) noexcept nogil:
    return holds(image, PYCARTOON_U8, 1, 1)


cdef inline bint is_rgb(Image image) noexcept nogil:
    return holds(image, PYCARTOON_U8, 3, 3)


cdef inline bint has_fields(Image image, int count) noexcept nogil:
    return holds(image, PYCARTOON_F32, count, count)


cdef inline bint is_field(Image image) noexcept nogil:
    return has_fields(image, 1)


cdef inline bint is_lab(Image image) noexcept nogil:
    return has_fields(image, 3)


cdef inline bint is_like(Image image, Image model) noexcept nogil:
    return holds(image, model.type, model.channels, model.channels)


cdef inline bint same_size(Image a, Image b) noexcept nogil:
    return a.width == b.width and a.height == b.height


cdef inline int check_pair(bint well_formed, Image out, Image source) noexcept nogil:
    return check(well_formed, out, source, NULL, NULL)


cdef inline int check_values(bint are_in_range) noexcept nogil:
    return PYCARTOON_OK if are_in_range else PYCARTOON_BAD_ARGUMENT
