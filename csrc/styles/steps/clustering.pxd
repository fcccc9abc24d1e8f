# The few colours that serve many weighted ones best.
#
# k-means alone stops at whichever optimum is nearest, so a slightly different picture could get a
# quite different palette. Swaps lead it on towards the best, and soft means make the end exact.

from libc.string cimport memcpy, memset
from styles.steps.planes cimport MOST_ANCHORS
from tuning cimport CHROMA_WEIGHT


cdef struct Mass:
    double[3] lab
    double weight


cdef struct Masses:
    const Mass *colors
    int count


cdef inline void add(Mass *total, const double *lab, double weight) noexcept nogil:
    cdef int i
    for i in range(3):
        total.lab[i] += lab[i] * weight
    total.weight += weight


cdef inline Mass centre_of(Mass total) noexcept nogil:
    cdef int i
    for i in range(3):
        total.lab[i] /= total.weight
    return total


cdef inline double squared_gap(const Mass *one, const Mass *other) noexcept nogil:
    cdef double light = one.lab[0] - other.lab[0]
    cdef double a = one.lab[1] - other.lab[1], b = one.lab[2] - other.lab[2]
    return light * light + (a * a + b * b) * CHROMA_WEIGHT


cdef inline int nearest(
    const Mass *color, const Mass *anchors, int count, double *gap
) noexcept nogil:
    """`gap` gets the squared distance."""
    cdef double distance, least = 1e30
    cdef int k, best = 0
    for k in range(count):
        distance = squared_gap(color, &anchors[k])
        best, least = k if distance < least else best, min(distance, least)
    gap[0] = least
    return best


cdef inline void move_to(const Mass *totals, Mass *anchors, int count) noexcept nogil:
    cdef int k
    for k in range(count):
        if totals[k].weight > 0:
            anchors[k] = centre_of(totals[k])


cdef inline double move_to_means(Masses m, Mass *anchors, int count, int rounds) noexcept nogil:
    """Returns the weighted squared error before the last round."""
    cdef Mass[MOST_ANCHORS] totals
    cdef double gap = 0, error = 0
    cdef int _, i, k
    for _ in range(rounds):
        memset(totals, 0, count * sizeof(Mass))
        error = 0
        for i in range(m.count):
            k = nearest(&m.colors[i], anchors, count, &gap)
            add(&totals[k], &m.colors[i].lab[0], m.colors[i].weight)
            error += gap * m.colors[i].weight
        move_to(totals, anchors, count)
    return error


cdef extern from *:
    const float SOFTNESS "4.0f"  # (L*a*b*)², within which a colour is on an anchor


cdef inline void move_to_soft_means(Masses m, Mass *anchors, int count, int rounds) noexcept nogil:
    """A colour between two anchors pulls at both."""
    cdef Mass[MOST_ANCHORS] totals
    cdef double[MOST_ANCHORS] shares
    cdef double share, total
    cdef int _, i, k
    for _ in range(rounds):
        memset(totals, 0, count * sizeof(Mass))
        for i in range(m.count):
            total = 0
            for k in range(count):
                share = 1 / (squared_gap(&m.colors[i], &anchors[k]) + SOFTNESS)
                shares[k] = (share * share) * (share * share)
                total += shares[k]
            total = m.colors[i].weight / total
            for k in range(count):
                add(&totals[k], &m.colors[i].lab[0], shares[k] * total)
        move_to(totals, anchors, count)


cdef inline Mass served_worst(Masses m, const Mass *anchors, int count) noexcept nogil:
    cdef double gap = 0, worst = 0
    cdef int i, found = 0
    for i in range(m.count if count else 0):
        nearest(&m.colors[i], anchors, count, &gap)
        if gap * m.colors[i].weight > worst:
            found, worst = i, gap * m.colors[i].weight
    return m.colors[found]


cdef extern from *:
    const int SWAPS "320"  # that are tried, times the count of anchors
    const int SWAP_ROUNDS "5"  # of k-means
    const int SOFT_ROUNDS "400"  # times the count of anchors


cdef inline Mass newcomer(Masses m, const Mass *anchors, int count, int turn) noexcept nogil:
    """A colour that is served badly. Each `turn` gives another, evenly by their shares of error."""
    cdef double gap = 0, error = 0
    cdef int i = 0
    for i in range(m.count):
        nearest(&m.colors[i], anchors, count, &gap)
        error += gap * m.colors[i].weight
    error *= turn * 0.618034 - <int>(turn * 0.618034)  # the golden ratio never repeats a place
    for i in range(m.count):
        nearest(&m.colors[i], anchors, count, &gap)
        error -= gap * m.colors[i].weight
        if error < 0:
            break
    return m.colors[i]


cdef inline void cluster(Masses m, Mass *anchors, int count) noexcept nogil:
    cdef Mass[MOST_ANCHORS] tried
    cdef int k, turn
    for k in range(count):
        anchors[k] = served_worst(m, anchors, k)
        move_to_means(m, anchors, k + 1, 1)
    cdef double error, least = move_to_means(m, anchors, count, SWAP_ROUNDS)
    for turn in range(1, SWAPS // max(count, 4) + 1):
        memcpy(tried, anchors, count * sizeof(Mass))
        tried[turn % count] = newcomer(m, anchors, count, turn)
        error = move_to_means(m, tried, count, SWAP_ROUNDS)
        if error < least:
            least = error
            memcpy(anchors, tried, count * sizeof(Mass))
    move_to_soft_means(m, anchors, count, SOFT_ROUNDS // max(count, 4))
