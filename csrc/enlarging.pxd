# Enlarging rows of floats, with up to four taps. A vector of outputs reads no more inputs than a
# vector holds, so each tap is one load and one shuffle.

from resampling cimport Axis
from simd cimport LANES, load, load_ints, load_n, pick, splat, store, vf


cdef struct Taps:  # of one vector of outputs
    float[4][LANES] weights
    int[LANES] lanes


cdef inline void list_taps(Axis across, Py_ssize_t x, Py_ssize_t width, Taps *taps) noexcept nogil:
    cdef Py_ssize_t i, k, at
    cdef Taps *vector
    for i in range((width + LANES - 1) // LANES * LANES):
        vector, at = taps + i // LANES, x + min(i, width - 1)
        vector.lanes[i % LANES] = <int>(across.first[at] - across.first[x + i - i % LANES])
        for k in range(4):
            vector.weights[k][i % LANES] = (
                across.weights[at * across.taps + k] if k < across.taps else 0
            )


cdef inline vf enlarged(const Taps *taps, const float *first, Py_ssize_t left) noexcept nogil:
    """`left` is how many inputs the row has from `first` on."""
    cdef vf total = splat(0)
    cdef int k
    for k in range(4):
        if k < left:
            total += pick(load_n(first + k, left - k), load_ints(&taps.lanes[0])) * load(
                &taps.weights[k][0]
            )
    return total


cdef inline void enlarge_rows(
    const Taps *taps, const Py_ssize_t *first, Py_ssize_t width, const float **rows, int count,
    Py_ssize_t row_width, float *out, Py_ssize_t out_pitch,
) noexcept nogil:
    """`count` rows at once, which share the loads of their taps."""
    cdef Py_ssize_t x, start
    cdef int i
    for x from 0 <= x < width by LANES:
        start = first[x]
        if row_width - start >= LANES + 3:
            for i in range(count):
                store(out + i * out_pitch + x, enlarged(taps, rows[i] + start, LANES + 3))
        else:
            for i in range(count):
                store(out + i * out_pitch + x, enlarged(taps, rows[i] + start, row_width - start))
        taps += 1
