# The fifth smallest and fifth largest of a 5×5 square, the extremum filter's default.
#
# Each lane sorts its own window. Keep it so: see "Rank filters" in docs/architecture.md.

from kernels.rank.networks cimport order
from libc.stdint cimport uint8_t
from simd.vectors cimport bload, bmax, bmin, vb


cdef inline void sort_bitonic(vb *five, bint is_hill) noexcept nogil:
    """A hill has its least value at one end, and a valley its greatest."""
    order(five, 0, 4)
    order(five + is_hill, 0, 2)
    order(five + is_hill, 1, 3)
    order(five + is_hill, 0, 1)
    order(five + is_hill, 2, 3)


cdef inline void load_sorted(const uint8_t *line, vb *five) noexcept nogil:
    cdef int i
    for i in range(5):
        five[i] = bload(line + i)
    order(five, 0, 1)  # three rising and two falling make a hill
    order(five, 1, 2)
    order(five, 0, 1)
    order(five, 4, 3)
    sort_bitonic(five, True)


cdef inline void fifth_extremes(
    const uint8_t *corner, Py_ssize_t pitch, vb *low, vb *high
) noexcept nogil:
    cdef vb[5] line, smallest, largest
    cdef int dy, i
    load_sorted(corner, smallest)
    load_sorted(corner, largest)
    for dy in range(1, 5):
        load_sorted(corner + dy * pitch, line)
        for i in range(5):  # pairing opposite ends of two sorted lists picks their best five
            smallest[i] = bmin(smallest[i], line[4 - i])
            largest[i] = bmax(largest[i], line[4 - i])
        sort_bitonic(smallest, True)
        sort_bitonic(largest, False)
    low[0], high[0] = smallest[4], largest[0]
