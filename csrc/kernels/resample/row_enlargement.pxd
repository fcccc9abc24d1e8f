# Enlarging rows of floats, with up to four taps. A vector of outputs reads no more inputs than a
# vector holds, so each tap is one load and one shuffle.

from kernels.resample.separable_filter cimport Axis, weight_of
from runtime.tiles cimport aligned, ceil_div
from simd.vectors cimport (
    LANES,
    load,
    load_halves_n,
    load_ints,
    pick_in_halves,
    picker_of,
    store,
    store_ints,
    vf,
    vi,
)


cdef struct Taps:  # of one vector of outputs
    float[4][LANES] weights
    int[LANES] picker
    Py_ssize_t upper


cdef inline size_t taps_size(Py_ssize_t width) noexcept nogil:
    return aligned(ceil_div(width, LANES) * sizeof(Taps))


cdef inline void list_taps(Axis across, Py_ssize_t x, Py_ssize_t width, Taps *taps) noexcept nogil:
    cdef Py_ssize_t start, at
    cdef int lane, k
    for start from x <= start < x + width by LANES:
        for lane in range(LANES):
            at = min(start + lane, x + width - 1)
            taps.picker[lane] = <int>(across.first[at] - across.first[start])
            for k in range(4):
                taps.weights[k][lane] = weight_of(across, at, k)
        taps.upper = taps.picker[LANES // 2]
        store_ints(taps.picker, picker_of(load_ints(taps.picker), <int>taps.upper))
        taps += 1


cdef inline vf enlarged(
    const vf *weights, vi picker, Py_ssize_t upper, const float *first, Py_ssize_t left
) noexcept nogil:
    """`left` is how many inputs the row has from `first` on."""
    cdef vf total = pick_in_halves(load_halves_n(first, upper, left), picker) * weights[0]
    cdef int k
    for k in range(1, 4):
        if k < left:
            total += pick_in_halves(load_halves_n(first + k, upper, left - k), picker) * weights[k]
    return total


cdef inline void enlarge_rows(
    const Taps *taps, const Py_ssize_t *first, Py_ssize_t width, const float **rows, int count,
    Py_ssize_t row_width, float *out, Py_ssize_t pitch,
) noexcept nogil:
    """`count` rows at once, which share the loads of their taps."""
    cdef Py_ssize_t x, start, left, upper
    cdef vf[4] weights
    cdef vi picker
    cdef float *p
    cdef int i
    for x from 0 <= x < width by LANES:
        start, left, p = first[x], row_width - first[x], out + x
        picker, upper = load_ints(&taps.picker[0]), taps.upper
        for i in range(4):
            weights[i] = load(&taps.weights[i][0])
        if left >= LANES + 3:  # spelt out so that the compiler drops the tests
            for i in range(count):
                store(p + i * pitch, enlarged(weights, picker, upper, rows[i] + start, LANES + 3))
        else:
            for i in range(count):
                store(p + i * pitch, enlarged(weights, picker, upper, rows[i] + start, left))
        taps += 1
