/* The primitives in standard C, for compilers without vector types. Include vectors.h, not this.
 * This file is also the plainest statement of what each primitive does. */
enum { LANES = 1, BYTE_LANES = 16, BIT_BYTES = 8 };
typedef float vf;
typedef int32_t vi;
typedef uint64_t vx;
typedef struct { uint8_t lane[BYTE_LANES]; } vb;

PRIMITIVE vf splat(float x) { return x; }
PRIMITIVE vf vmin(vf a, vf b) { return a < b ? a : b; }
PRIMITIVE vf vmax(vf a, vf b) { return a > b ? a : b; }
PRIMITIVE vf vsqrt(vf a) { return sqrtf(a); }
/* For positive normal numbers, to a relative error of 0.0004 at worst. */
PRIMITIVE vf rough_inverse(vf a) { return 1 / a; }
PRIMITIVE vf rough_inverse_root(vf a) { return 1 / sqrtf(a); }
PRIMITIVE vf if_less(vf a, vf b, vf yes, vf no) { return a < b ? yes : no; }
PRIMITIVE unsigned lanes_less(vf a, vf b) { return a < b; } /* one bit a lane */
PRIMITIVE int lowest_bit(unsigned bits) { int i = 0; while (!(bits >> i & 1)) i++; return i; }
PRIMITIVE int any_bit(vx a) { return a != 0; }
PRIMITIVE vi to_int(vf a) { return fabsf(a) < 2e9f ? (vi)a : 0; } /* towards zero */
PRIMITIVE vf to_float(vi a) { return (vf)a; }
PRIMITIVE vf pick(vf a, vi lanes) { (void)lanes; return a; } /* lane i is a[lanes[i]] */
/* A square of LANES rows, whose pitches are in floats. */
PRIMITIVE void transpose(const float *in, ptrdiff_t in_pitch, float *out, ptrdiff_t out_pitch) {
    (void)in_pitch, (void)out_pitch, *out = *in;
}

PRIMITIVE vi widen(const uint8_t *p) { return *p; }
PRIMITIVE void narrow(uint8_t *p, vi v) { *p = (uint8_t)v; } /* v is 0..255 */
PRIMITIVE vi load_rgb(const uint8_t *p) { return p[0] | p[1] << 8 | p[2] << 16; }
PRIMITIVE uint8_t saturate(vi a) { return (uint8_t)(a < 0 ? 0 : a > 255 ? 255 : a); }
PRIMITIVE void store_rgb(uint8_t *p, vi red, vi green, vi blue) {
    p[0] = saturate(red), p[1] = saturate(green), p[2] = saturate(blue);
}

#define EACH_BYTE(value)                                                   \
    vb r;                                                                  \
    for (int i = 0; i < BYTE_LANES; i++) r.lane[i] = (uint8_t)(value);     \
    return r
#define A a.lane[i]
#define B b.lane[i]
PRIMITIVE vb bsplat(int x) { EACH_BYTE(x); }
PRIMITIVE vb bmin(vb a, vb b) { EACH_BYTE(A < B ? A : B); }
PRIMITIVE vb bmax(vb a, vb b) { EACH_BYTE(A > B ? A : B); }
#undef A
#undef B
