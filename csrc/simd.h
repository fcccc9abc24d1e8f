/* Vector primitives. The algorithms that use them are in the Cython kernels.
 *
 *   vf  LANES floats     + - * / work on it, with a vf or a float on either side
 *   vi  LANES int32s     + - & | << >> work on it
 *   vb  BYTE_LANES bytes functions only
 *
 * The compiler's flags pick one of two implementations of the same names.
 */
#ifndef PYCARTOON_SIMD_H
#define PYCARTOON_SIMD_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(_MSC_VER)
#define PRIMITIVE static __forceinline
#define USUALLY(condition) (condition)
#define prefetch(p) ((void)(p))
#else
#define PRIMITIVE static inline __attribute__((always_inline))
#define USUALLY(condition) __builtin_expect(condition, 1)
/* Without the empty asm, GCC deletes a function that does nothing but prefetch. */
PRIMITIVE void prefetch(const void *p) { __builtin_prefetch(p, 0, 2); __asm__ volatile(""); }
#endif

#if defined(__GNUC__) && (defined(__SSE2__) || defined(__aarch64__)) && !defined(PYCARTOON_PLAIN_C)
#include "simd_vector.h"
#else
#include "simd_plain.h"
#endif

/* Loads and stores need no alignment. */
PRIMITIVE vf load(const float *p) { vf v; memcpy(&v, p, sizeof v); return v; }
PRIMITIVE void store(float *p, vf v) { memcpy(p, &v, sizeof v); }
PRIMITIVE void store_ints(int *p, vi v) { memcpy(p, &v, sizeof v); }
PRIMITIVE vb bload(const uint8_t *p) { vb v; memcpy(&v, p, sizeof v); return v; }
PRIMITIVE void bstore(uint8_t *p, vb v) { memcpy(p, &v, sizeof v); }
PRIMITIVE vi splat_int(int x) { return (vi){0} + x; }
PRIMITIVE vi as_int(vf v) { vi r; memcpy(&r, &v, sizeof r); return r; }
PRIMITIVE vf as_float(vi v) { vf r; memcpy(&r, &v, sizeof r); return r; }
PRIMITIVE vf vabs(vf v) { return as_float(as_int(v) & 0x7fffffff); }

/* The _n forms touch at most n items, for the end of a caller's row. Missing lanes read as 0. */
#define PARTIAL_LOAD(name, whole, vector, item, lanes, per_lane)    \
    PRIMITIVE vector name(const item *p, ptrdiff_t n) {             \
        if (USUALLY(n >= lanes)) return whole(p);                   \
        item part[lanes * per_lane] = {0};                          \
        memcpy(part, p, (size_t)n * per_lane * sizeof(item));       \
        return whole(part);                                         \
    }
#define PARTIAL_STORE(name, whole, vector, item, lanes, per_lane)   \
    PRIMITIVE void name(item *p, vector v, ptrdiff_t n) {           \
        if (USUALLY(n >= lanes)) { whole(p, v); return; }           \
        item part[lanes * per_lane];                                \
        whole(part, v);                                             \
        memcpy(p, part, (size_t)n * per_lane * sizeof(item));       \
    }
PARTIAL_LOAD(load_n, load, vf, float, LANES, 1)
PARTIAL_LOAD(bload_n, bload, vb, uint8_t, BYTE_LANES, 1)
PARTIAL_LOAD(widen_n, widen, vi, uint8_t, LANES, 1)
PARTIAL_LOAD(load_rgb_n, load_rgb, vi, uint8_t, LANES, 3)
PARTIAL_STORE(store_n, store, vf, float, LANES, 1)
PARTIAL_STORE(bstore_n, bstore, vb, uint8_t, BYTE_LANES, 1)
PARTIAL_STORE(narrow_n, narrow, vi, uint8_t, LANES, 1)
PARTIAL_STORE(store_rgb_n, store_rgb, vi, uint8_t, LANES, 3)

#endif
