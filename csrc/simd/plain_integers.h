/* The primitives of integers.h in standard C. Include that, not this. */
typedef struct { uint16_t lane[WORD_LANES]; } vw;
typedef struct { uint32_t lane[WORD_LANES]; } Sums;
typedef struct { uint16_t lane[BINS]; } Bins;
typedef struct { uint16_t entry[UINT8_MAX + 1]; } Lookup;

#define EACH(count) for (int i = 0; i < count; i++)
#define A a.lane[i]
#define B b.lane[i]
PRIMITIVE vb bload_once(const uint8_t *p) { return bload(p); } /* however often it is used */
PRIMITIVE vb bdistance(vb a, vb b) { EACH_BYTE(A > B ? A - B : B - A); }
PRIMITIVE vb badd_saturating(vb a, vb b) { EACH_BYTE(A + B > 255 ? 255 : A + B); }
PRIMITIVE vb bcount_less(vb count, vb a, vb b) { EACH_BYTE(count.lane[i] + (A < B)); }

/* Points are y << 16 | x, both below 2^15. Counts those whose squared distance is below `limit`. */
PRIMITIVE vi count_near(vi count, vi points, vi centre, vi limit) {
    int dx = (points & 0xffff) - (centre & 0xffff), dy = (points >> 16) - (centre >> 16);
    return count + (dx * dx + dy * dy < limit);
}
PRIMITIVE int sum_lanes(vi a) { return a; }

PRIMITIVE vw wadd(vw a, vw b) { EACH(WORD_LANES) A = (uint16_t)(A + B); return a; }
PRIMITIVE Sums add_words(Sums a, vw b) { EACH(WORD_LANES) A += B; return a; }
/* A lane with a factor of 2^15 or more gives any result. */
PRIMITIVE Sums add_products(Sums sums, vw a, vw times_a, vw b, vw times_b) {
    EACH(WORD_LANES)
        sums.lane[i] += (uint32_t)A * times_a.lane[i] + (uint32_t)B * times_b.lane[i];
    return sums;
}
PRIMITIVE void store_sums(int *p, Sums sums) { memcpy(p, &sums, sizeof sums); }

PRIMITIVE void fill_lookup(Lookup *table, const uint16_t *entries) {
    memcpy(memset(table, 0, sizeof *table), entries, LOOKUP_SIZE * sizeof *entries);
}
/* BYTE_LANES entries. They must be 0 after `pages`, and bytes after `wide_pages`. */
PRIMITIVE void look_up(uint16_t *out, vb a, const Lookup *table, int pages, int wide_pages) {
    (void)pages, (void)wide_pages;
    EACH(BYTE_LANES) out[i] = table->entry[A];
}

/* `counts` are BINS bytes, each of which counts the values up to its own index. */
PRIMITIVE void count_value(uint8_t *counts, int value) { EACH(BINS) counts[i] += i >= value; }
PRIMITIVE void uncount_value(uint8_t *counts, int value) { EACH(BINS) counts[i] -= i >= value; }
PRIMITIVE Bins bins_of(int x) { Bins a; EACH(BINS) A = (uint16_t)x; return a; }
PRIMITIVE Bins add_counts(Bins a, const uint8_t *counts) { EACH(BINS) A += counts[i]; return a; }
PRIMITIVE Bins drop_counts(Bins a, const uint8_t *counts) { EACH(BINS) A -= counts[i]; return a; }
/* How many are negative once `shift` is added. They rise, and the last is not. */
PRIMITIVE int negative_bins(Bins a, int shift) {
    int count = 0;
    EACH(BINS) count += (uint16_t)(A + shift) >> 15;
    return count;
}
#undef EACH
#undef A
#undef B
