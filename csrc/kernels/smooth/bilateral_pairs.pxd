# The pairs of opposite pixels in a disc, and where their weights are kept.


cdef struct Slot:  # a pair's weights wait dy rows to be recalled, in a ring of dy + 1 lines
    int dx
    int dy
    Py_ssize_t first_line


cdef inline Py_ssize_t list_pairs(int radius, Slot *slots, Py_ssize_t *lines) noexcept nogil:
    """The later half of the disc. Returns how many pairs that is; `slots` may be NULL."""
    cdef Py_ssize_t count = 0
    cdef int dx, dy
    lines[0] = 0
    for dy in range(radius + 1):
        for dx in range(-radius if dy else 1, radius + 1):
            if dx * dx + dy * dy <= radius * radius:
                if slots:
                    slots[count] = Slot(dx, dy, lines[0])
                count += 1
                lines[0] += dy + 1
    return count
