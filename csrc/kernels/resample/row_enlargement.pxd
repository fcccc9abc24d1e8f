# Enlarging rows of floats, with up to four taps. A vector of outputs reads no more inputs than a
# vector holds, so each tap is one load and one shuffle.

from kernels.resample.separable_filter cimport Axis, weight_of
from runtime.tiles cimport aligned, ceil_div
from simd.vectors cimport LANES, load, load_ints, load_n, pick, store, vf, vi


cdef struct Taps:  # of one vector of outputs
    float[4][LANES] weights
    int[LANES] lanes


cdef inline size_t taps_size(Py_ssize_t width) noexcept nogil:
    return aligned(ceil_div(width, LANES) * sizeof(Taps))


cdef inline void list_taps(Axis across, Py_ssize_t x, Py_ssize_t width, Taps *taps) noexcept nogil:
    cdef Py_ssize_t start, at
    cdef int lane, k
    for start from x <= start < x + width by LANES:
        for lane in range(LANES):
            at = min(start + lane, x + width - 1)
            taps.lanes[lane] = <int>(across.first[at] - across.first[start])
            for k in range(4):
                taps.weights[k][lane] = weight_of(across, at, k)
        taps += 1


cdef inline vf enlarged(
    const vf *weights, vi lanes, const float *first, Py_ssize_t left
) noexcept nogil:
    """`left` is how many inputs the row has from `first` on."""
    cdef vf total = pick(load_n(first, left), lanes) * weights[0]
    cdef int k
    for k in range(1, 4):
        if k < left:
            total += pick(load_n(first + k, left - k), lanes) * weights[k]
    return total


cdef inline void enlarge_rows(
    const Taps *taps, const Py_ssize_t *first, Py_ssize_t width, const float **rows, int count,
    Py_ssize_t row_width, float *out, Py_ssize_t pitch,
) noexcept nogil:
    """`count` rows at once, which share the loads of their taps."""
    cdef Py_ssize_t x, start, left
    cdef vf[4] weights
    cdef vi lanes
    cdef int i
    for x from 0 <= x < width by LANES:
        start, left, lanes = first[x], row_width - first[x], load_ints(&taps.lanes[0])
        for i in range(4):
            weights[i] = load(&taps.weights[i][0])
        if left >= LANES + 3:  # spelt out so that the compiler drops the tests
            for i in range(count):
                store(out + i * pitch + x, enlarged(weights, lanes, rows[i] + start, LANES + 3))
        else:
            for i in range(count):
                store(out + i * pitch + x, enlarged(weights, lanes, rows[i] + start, left))
        taps += 1
