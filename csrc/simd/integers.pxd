# The primitives of integers.h.

from libc.stdint cimport int16_t, uint8_t, uint16_t
from simd.vectors cimport vb, vi


cdef extern from "simd/integers.h" nogil:
    enum:
        WORD_LANES
        BINS
        LOOKUP_PAGE
        LOOKUP_SIZE

    ctypedef struct vw:
        pass

    ctypedef struct Sums:
        pass

    ctypedef struct Bins:
        pass

    ctypedef struct Lookup:
        pass

    vb bload_once(const uint8_t *p)
    vb bdistance(vb a, vb b)
    vb badd_saturating(vb a, vb b)
    vb bcount_less(vb count, vb a, vb b)

    vi count_near(vi count, vi points, vi centre, vi limit)
    int sum_lanes(vi a)

    vw wzero()
    vw wload(const uint16_t *p)
    vw wadd(vw a, vw b)
    Sums no_sums()
    Sums add_words(Sums sums, vw a)
    Sums add_products(Sums sums, vw a, vw times_a, vw b, vw times_b)
    void store_sums(int *p, Sums sums)

    void fill_lookup(Lookup *table, const uint16_t *entries)
    void look_up(uint16_t *out, vb indices, const Lookup *table, int pages, int wide_pages)

    void count_value(uint8_t *counts, int value)
    void uncount_value(uint8_t *counts, int value)
    Bins bins_of(int x)
    Bins add_counts(Bins bins, const uint8_t *counts)
    Bins drop_counts(Bins bins, const uint8_t *counts)
    int negative_bins(Bins bins, int shift)
    void store_bins(int16_t *p, Bins bins)
