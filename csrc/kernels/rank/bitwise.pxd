# Rank selection for small windows: the answer's bits, from the highest down.
#
# A bit is set if enough of the window is at least the answer so far with that bit set. Every bit
# of a vector is a pixel of its own, so a number is several vectors, one for each of its bits, and
# counting is a circuit of adders. The eight bits of a byte hold eight bands of the tile's rows.

from kernels.rank.windows cimport Windows, rank_in
from libc.stdint cimport uint8_t
from simd.vectors cimport and_differing, any_bit, choose, majority, parity, vx, xload, xsplat


cdef enum:
    DEEPEST = 12  # bits in a count


cdef struct Pass:  # over the window, for one bit
    const uint8_t *bits
    const uint8_t *higher_bits
    vx higher_unset  # where the answer's bit above this one is 0
    vx *tied  # for each tap: where its higher bits are the answer's


cdef inline void transpose_bits(vx *eight) noexcept nogil:
    """Bit b of eight[j] becomes bit j of eight[b], in every byte."""
    cdef int i, level, apart
    cdef vx low, a, b
    for level in range(3):
        apart, low = 1 << level, xsplat(0x55 if level == 0 else 0x33 if level == 1 else 0x0f)
        for i in range(8):
            if not i & apart:
                a, b = eight[i], eight[i + apart]
                eight[i] = choose(low, a, b << apart)
                eight[i + apart] = choose(low, a >> apart, b)


cdef inline vx vote(Pass p, int tap, Py_ssize_t offset, bint is_first) noexcept nogil:
    """Where the tap has tied so far, and has this bit set."""
    cdef vx tied = p.tied[tap]
    if not is_first:
        tied = and_differing(tied, xload(p.higher_bits + offset), p.higher_unset)
        p.tied[tap] = tied
    return tied & xload(p.bits + offset)


cdef inline vx add_two(vx *place, vx a, vx b) noexcept nogil:
    """Returns the carry."""
    cdef vx carry = majority(a, b, place[0])
    place[0] = parity(a, b, place[0])
    return carry


cdef inline void add_one(vx *count, int place, int depth, vx carry) noexcept nogil:
    cdef int i
    for i in range(place, depth):
        count[i], carry = count[i] ^ carry, count[i] & carry


cdef inline vx add_four_votes(
    vx *count, Pass p, const int *offsets, int pair, bint is_first
) noexcept nogil:
    """Returns the carry into count[2]."""
    cdef vx[2] twos
    cdef Py_ssize_t offset
    cdef int i
    for i in range(2):
        offset = offsets[pair + i]
        twos[i] = add_two(
            count,
            vote(p, 2 * (pair + i) + 1, offset, is_first),
            vote(p, 2 * (pair + i) + 2, -offset, is_first),
        )
    return add_two(count + 1, twos[0], twos[1])


cdef inline vx decide_bit(
    Pass p, const int *offsets, int pairs, vx *above, int depth, bint is_first
) noexcept nogil:
    """`above` counts the taps known to be greater. Its top bit turns on when there are enough."""
    cdef vx[DEEPEST] count
    cdef vx fours, more_fours
    cdef int i
    for i in range(depth):
        count[i] = above[i]
    add_one(count, 0, depth, vote(p, 0, 0, is_first))
    if pairs % 4:  # every ring has an even number
        add_one(count, 2, depth, add_four_votes(count, p, offsets, 0, is_first))
    for i in range(pairs % 4, pairs, 4):
        fours = add_four_votes(count, p, offsets, i, is_first)
        more_fours = add_four_votes(count, p, offsets, i + 2, is_first)
        add_one(count, 3, depth, add_two(count + 2, fours, more_fours))
    for i in range(depth - 1):
        above[i] = choose(count[depth - 1], above[i], count[i])
    return count[depth - 1]


cdef inline void decide_bits(
    const Windows *w, const uint8_t *centre, Py_ssize_t plane_size, int radius, const vx *start,
    int depth, vx *tied, vx *answer,
) noexcept nogil:
    cdef vx[DEEPEST] above
    cdef int bit, pairs = w.area[radius] // 2
    cdef Pass p
    p.bits, p.higher_bits, p.tied = centre + 7 * plane_size, NULL, tied
    p.higher_unset = xsplat(0)
    for bit in range(depth):
        above[bit] = start[bit] if bit < depth - 1 else xsplat(0)
    answer[7] = decide_bit(p, &w.offsets[0], pairs, above, depth, True)
    for bit in range(6, -1, -1):
        p.higher_bits, p.higher_unset = p.bits, ~answer[bit + 1]
        p.bits -= plane_size
        answer[bit] = decide_bit(p, &w.offsets[0], pairs, above, depth, False)


cdef inline vx equal_to(const vx *number, int value) noexcept nogil:
    cdef vx equal = xsplat(255)
    cdef int bit
    for bit in range(8):
        equal = and_differing(equal, number[bit], xsplat(0 if value >> bit & 1 else 255))
    return equal


cdef inline int open_windows(
    const Windows *w, const vx *radii, int limit, int rank, vx *tied, vx *start
) noexcept nogil:
    """Ties each pixel's taps, and starts its count at minus the number that must be greater.

    A radius over `limit` counts as `limit`, and so does NULL. Returns the largest.
    """
    cdef vx reaching = xsplat(255), ending
    cdef int i, wanted, radius = 0 if radii else limit, tap = 0
    for i in range(DEEPEST):
        start[i] = xsplat(0)
    while True:
        for i in range(tap, w.area[radius]):
            tied[i] = reaching
        ending = equal_to(radii, radius) if radii and radius < limit else reaching
        wanted = w.area[radius] - rank_in(w, radius, rank)
        for i in range(DEEPEST):
            if <unsigned>-wanted >> i & 1:
                start[i] |= ending
        reaching ^= ending
        if not any_bit(reaching):
            return radius
        radius, tap = radius + 1, w.area[radius]


cdef inline void select_bitwise(
    const Windows *w, const uint8_t *centre, Py_ssize_t plane_size, const vx *radii, int limit,
    int rank, vx *tied, vx *answer,
) noexcept nogil:
    """`centre` is in the lowest of eight planes of bits."""
    cdef vx[DEEPEST] start
    cdef int radius = open_windows(w, radii, limit, rank, tied, start)
    cdef int below = rank_in(w, radius, rank)
    cdef int most = max(below + 1, w.area[radius] - below)
    if most <= 1 << 5:  # spelt out so that the count stays in registers
        decide_bits(w, centre, plane_size, radius, start, 6, tied, answer)
    elif most <= 1 << 7:
        decide_bits(w, centre, plane_size, radius, start, 8, tied, answer)
    else:
        decide_bits(w, centre, plane_size, radius, start, DEEPEST, tied, answer)
