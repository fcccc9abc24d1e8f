/* Primitives on narrow integers, beyond those of vectors.h.
 *
 *   vw      WORD_LANES uint16s, half as many as a vb has bytes
 *   Sums    WORD_LANES int32s, which wrap, in no stated order until they are stored
 *   Bins    BINS int16s, which wrap
 *   Lookup  a table of uint16s for the bytes below LOOKUP_SIZE, and 0 for the others
 *
 * Only functions work on them. plain_integers.h says what each one does.
 */
#ifndef PYCARTOON_SIMD_INTEGERS_H
#define PYCARTOON_SIMD_INTEGERS_H

#include "simd/vectors.h"

enum { WORD_LANES = BYTE_LANES / 2, BINS = 16, LOOKUP_PAGE = 16, LOOKUP_SIZE = 128 };

#ifdef VECTOR_BITS
#include "simd/gnu_integers.h"
#else
#include "simd/plain_integers.h"
#endif

PRIMITIVE vw wload(const uint16_t *p) { vw v; memcpy(&v, p, sizeof v); return v; }
PRIMITIVE vw wzero(void) { vw v; memset(&v, 0, sizeof v); return v; }
PRIMITIVE Sums no_sums(void) { Sums s; memset(&s, 0, sizeof s); return s; }
PRIMITIVE void store_bins(int16_t *p, Bins bins) { memcpy(p, &bins, sizeof bins); }

#endif
