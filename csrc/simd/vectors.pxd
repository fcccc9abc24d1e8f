# The primitives of vectors.h. Cython is told that vf, vi and vx are scalars, so operators work.
# A scalar beside a vf must be a float, or a literal that a float holds exactly.

from libc.stdint cimport uint8_t


cdef extern from "simd/vectors.h" nogil:
    enum:
        LANES
        BYTE_LANES
        BIT_BYTES

    ctypedef float vf
    ctypedef int vi
    ctypedef unsigned long long vx

    ctypedef struct vb:
        pass

    void prefetch(const void *p)

    vf splat(float x)
    vf load(const float *p)
    vf load_n(const float *p, Py_ssize_t n)
    void store(float *p, vf v)
    void store_n(float *p, vf v, Py_ssize_t n)
    vf vmin(vf a, vf b)
    vf vmax(vf a, vf b)
    vf vabs(vf a)
    vf vsqrt(vf a)
    vf quick_root(vf a)
    vf rough_inverse(vf a)
    vf rough_inverse_root(vf a)
    vf if_less(vf a, vf b, vf yes, vf no)
    unsigned lanes_less(vf a, vf b)
    int lowest_bit(unsigned bits)
    vf load_halves_n(const float *p, Py_ssize_t upper, Py_ssize_t n)
    vi picker_of(vi lanes, int upper)
    vf pick_in_halves(vf a, vi picker)
    void transpose(const float *square, Py_ssize_t pitch, float *out, Py_ssize_t out_pitch)

    vi splat_int(int x)
    vi to_int(vf a)
    vf to_float(vi a)
    vi as_int(vf a)
    vf as_float(vi a)
    vi load_ints(const void *p)
    void store_ints(void *p, vi v)
    vi widen(const uint8_t *p)
    vi widen_n(const uint8_t *p, Py_ssize_t n)
    void narrow_n(uint8_t *p, vi v, Py_ssize_t n)
    vi load_rgb_n(const uint8_t *p, Py_ssize_t n)
    void store_rgb_n(uint8_t *p, vi red, vi green, vi blue, Py_ssize_t n)

    vb bsplat(int x)
    vb bload(const uint8_t *p)
    void bstore(uint8_t *p, vb v)
    void bstore_n(uint8_t *p, vb v, Py_ssize_t n)
    vb bmin(vb a, vb b)
    vb bmax(vb a, vb b)

    vx xsplat(uint8_t x)
    vx xload(const uint8_t *p)
    vx xload_n(const uint8_t *p, Py_ssize_t n)
    void xstore(uint8_t *p, vx v)
    void xstore_n(uint8_t *p, vx v, Py_ssize_t n)
    vx parity(vx a, vx b, vx c)
    vx majority(vx a, vx b, vx c)
    vx choose(vx where, vx yes, vx no)
    vx and_differing(vx a, vx b, vx c)
    bint any_bit(vx a)
