"""Whether images are well formed, and apart."""

from abi cimport PYCARTOON_BAD_IMAGE, PYCARTOON_OK, PYCARTOON_OVERLAP
from runtime.image cimport Image, has_planes, holds_rows, item_size, plane_size


cdef extern from "runtime/no_python.h":
    pass


cdef inline size_t end_of(Image image) noexcept nogil:
    cdef size_t end = <size_t>image.data + plane_size(image)
    return end + (image.channels - 1) * image.plane_stride if has_planes(image) else end


cdef public int pc_holds(Image image, int kind, int fewest, int most) noexcept nogil:
    if image == NULL or image.data == NULL or image.type != kind:
        return False
    if not (fewest <= image.channels <= most and holds_rows(image)):
        return False
    return not has_planes(image) or (
        plane_size(image) <= image.plane_stride <= <long long>1 << 50
        and image.plane_stride % item_size(image) == 0
    )


cdef public int pc_share_memory(Image a, Image b) noexcept nogil:
    return <size_t>a.data < end_of(b) and <size_t>b.data < end_of(a)


cdef public int pc_check(
    int well_formed, Image out, Image first, Image second, Image third
) noexcept nogil:
    cdef Image[3] inputs = [first, second, third]
    cdef int i
    if not well_formed:
        return PYCARTOON_BAD_IMAGE
    for i in range(3):
        if inputs[i] == NULL:
            continue
        if inputs[i].width != out.width or inputs[i].height != out.height:
            return PYCARTOON_BAD_IMAGE
        if pc_share_memory(inputs[i], out):
            return PYCARTOON_OVERLAP
    return PYCARTOON_OK
