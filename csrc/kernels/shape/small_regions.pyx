"""Merging the small regions of a plane of labels into their neighbours."""

from abi cimport (
    PYCARTOON_BAD_ARGUMENT,
    PYCARTOON_MAX_THREADS,
    PYCARTOON_NO_MEMORY,
    PYCARTOON_OK,
    pycartoon_image,
)
from kernels.resample.doubling cimport is_halved
from libc.math cimport fabsf
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset
from runtime.image cimport Image, bytes_at, check_pair, floats_at, is_lab, is_plane
from runtime.spares cimport give_back, take_block


cdef extern from "runtime/no_python.h":
    pass


cdef struct Stretch:  # of one label, in one row
    int end  # one past its last pixel; it starts where the one before ends
    int label
    Py_ssize_t parent  # never a later one
    int64_t worth  # of the whole region, where this is its root
    Py_ssize_t heir  # the root of the region that takes this one over, or -1


cdef struct Regions:
    Stretch *stretches
    Image anchors
    int least


ctypedef void (*Meeting)(const Regions *regions, Py_ssize_t a, Py_ssize_t b) noexcept nogil


cdef inline Py_ssize_t region_of(Stretch *stretches, Py_ssize_t i) noexcept nogil:
    while stretches[i].parent != i:
        stretches[i].parent = stretches[stretches[i].parent].parent
        i = stretches[i].parent
    return i


cdef void join(const Regions *regions, Py_ssize_t a, Py_ssize_t b) noexcept nogil:
    cdef Stretch *stretches = regions.stretches
    if stretches[a].label != stretches[b].label:
        return
    a, b = region_of(stretches, a), region_of(stretches, b)
    if a != b:
        stretches[max(a, b)].parent = min(a, b)
        stretches[min(a, b)].worth += stretches[max(a, b)].worth


cdef inline float unfitness(
    const Regions *regions, Py_ssize_t speck, Py_ssize_t heir
) noexcept nogil:
    """The nearer colour is the better heir, and one that stays is better than any speck."""
    cdef Py_ssize_t last = regions.anchors.width - 1
    cdef Py_ssize_t a = min(regions.stretches[speck].label, last)
    cdef Py_ssize_t b = min(regions.stretches[heir].label, last)
    cdef float total = 0 if regions.stretches[heir].worth >= regions.least else 1e4
    cdef const float *values
    cdef int i
    for i in range(3):
        values = floats_at(regions.anchors, 0, 0, i)
        total += fabsf(values[a] - values[b])
    return total


cdef void bequeath(const Regions *regions, Py_ssize_t a, Py_ssize_t b) noexcept nogil:
    """Only to a region that is worth more, or as much and earlier, so no heirs form a ring."""
    cdef Stretch *stretches = regions.stretches
    a, b = region_of(stretches, a), region_of(stretches, b)
    cdef int64_t lead = stretches[a].worth - stretches[b].worth
    if lead > 0 or (lead == 0 and a < b):
        a, b = b, a
    if a == b or stretches[a].worth >= regions.least:
        return
    if stretches[a].heir < 0 or unfitness(regions, a, b) < unfitness(regions, a, stretches[a].heir):
        stretches[a].heir = b


cdef inline void each_meeting(
    const Regions *regions, Py_ssize_t count, int width, Meeting meet
) noexcept nogil:
    """Of stretches side by side, or one above the other."""
    cdef const Stretch *stretches = regions.stretches
    cdef Py_ssize_t upper = 0, lower = 0
    cdef int end
    for lower in range(1, count):
        if stretches[lower - 1].end < width:
            meet(regions, lower - 1, lower)
    lower = 1
    while stretches[lower - 1].end < width:
        lower += 1
    while lower < count:
        meet(regions, upper, lower)
        end = min(stretches[upper].end, stretches[lower].end)
        upper, lower = upper + (stretches[upper].end == end), lower + (stretches[lower].end == end)


cdef Py_ssize_t list_stretches(Image labels, Image worth, Stretch *stretches) noexcept nogil:
    """Returns how many there are. With NULL, it only counts them."""
    cdef Py_ssize_t y, count = 0
    cdef const uint8_t *row
    cdef const uint8_t *worths
    cdef int x, total, changes, width = <int>labels.width
    for y in range(labels.height):
        row, worths, total, changes = bytes_at(labels, 0, y), bytes_at(worth, 0, y // 2), 0, 1
        if stretches == NULL:
            for x in range(1, width):
                changes += row[x] != row[x - 1]
            count += changes
            continue
        for x in range(width):
            total += worths[x >> 1]
            if x + 1 == width or row[x + 1] != row[x]:
                stretches[count] = Stretch(x + 1, row[x], count, total, -1)
                count, total = count + 1, 0
    return count


cdef bint write_labels(const Regions *regions, Image out) noexcept nogil:
    """Returns whether a speck is left, whose neighbours were all lesser specks."""
    cdef Stretch *stretches = regions.stretches
    cdef Py_ssize_t y, region, i = 0
    cdef bint has_merged = False, has_speck = False
    cdef int x
    for y in range(out.height):
        x = 0
        while x < out.width:
            region = region_of(stretches, i)
            while stretches[region].heir >= 0:
                region, has_merged = stretches[region].heir, True
            has_speck |= stretches[region].worth < regions.least
            memset(bytes_at(out, x, y), stretches[region].label, stretches[i].end - x)
            x, i = stretches[i].end, i + 1
    return has_merged and has_speck


cdef public int pc_merge_small_regions(
    Image labels, Image worth, Image anchors, int least, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_plane(labels) and is_plane(worth) and is_lab(anchors)
    well_formed = well_formed and is_halved(worth, labels)
    cdef int status = check_pair(well_formed and is_plane(out), out, labels)
    if status:
        return status
    if not (least >= 0 and 0 <= threads <= PYCARTOON_MAX_THREADS):
        return PYCARTOON_BAD_ARGUMENT
    cdef Py_ssize_t count = list_stretches(labels, worth, NULL)
    cdef Regions regions = Regions(<Stretch *>take_block(count * sizeof(Stretch)), anchors, least)
    if regions.stretches == NULL:
        return PYCARTOON_NO_MEMORY
    cdef bint has_specks = True
    while has_specks:  # each round leaves fewer stretches
        count = list_stretches(labels, worth, regions.stretches)
        each_meeting(&regions, count, <int>out.width, join)
        each_meeting(&regions, count, <int>out.width, bequeath)
        labels, has_specks = out, write_labels(&regions, out)
    give_back(regions.stretches)
    return PYCARTOON_OK
