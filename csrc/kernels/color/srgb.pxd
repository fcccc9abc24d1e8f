# sRGB and CIE L*a*b* (D65) on vectors of pixels.

from libc.stdint cimport uint8_t
from simd.maths cimport clamp, cube_root, mix, polynomial
from simd.vectors cimport (
    if_less,
    load_rgb_n,
    splat,
    store_rgb_n,
    to_float,
    to_int,
    vf,
    vi,
    vmax,
    vmin,
    vsqrt,
)


cdef struct Color:  # R, G, B in 0..255 or linear 0..1, or L*, a*, b*
    vf x
    vf y
    vf z


cdef inline Color load_color(const uint8_t *pixels, Py_ssize_t n) noexcept nogil:
    cdef vi packed = load_rgb_n(pixels, n)
    return Color(to_float(packed & 255), to_float((packed >> 8) & 255), to_float(packed >> 16))


cdef inline vi rounded(vf level) noexcept nogil:
    """Only the top needs a limit: packing saturates, and an overflow comes out negative."""
    return to_int(vmin(splat(255), level + 0.5))


cdef inline void store_color(uint8_t *pixels, Color rgb, Py_ssize_t n) noexcept nogil:
    store_rgb_n(pixels, rounded(rgb.x), rounded(rgb.y), rounded(rgb.z), n)


cdef inline Color scaled(Color color, vf factor) noexcept nogil:
    return Color(color.x * factor, color.y * factor, color.z * factor)


cdef inline vf weighted(Color color, float x, float y, float z) noexcept nogil:
    return color.x * x + color.y * y + color.z * z


cdef inline vf decode(vf byte) noexcept nogil:
    """A fitted curve, within 0.0005 of L*."""
    cdef float[8] curve = [
        0.000853653551, 0.0353031355, 0.486105254, 0.850717646, -0.794927681, 0.74125734,
        -0.424706078, 0.105407926,
    ]
    cdef vf curved = polynomial(byte * splat(1.0 / 255), curve, 7)
    return if_less(byte, splat(0.04045 * 255), byte * splat(1 / (255 * 12.92)), curved)


cdef inline vf encode(vf linear) noexcept nogil:
    """A fitted curve, within 0.04 of a level."""
    cdef float[7] curve = [
        -10.769342, 401.697774, -484.390184, 994.171149, -1275.90614, 871.832625, -241.673821
    ]
    cdef vf light = clamp(linear, 0, 1)
    cdef vf curved = polynomial(vsqrt(light), curve, 6)
    return if_less(light, splat(0.0031308), light * splat(255 * 12.92), curved)


cdef inline vf compress(vf t) noexcept nogil:
    cdef vf root = cube_root(t)
    return if_less(t, splat(0.008856), t * splat(7.787) + splat(16.0 / 116), root)


cdef inline vf expand(vf f) noexcept nogil:
    return if_less(f, splat(0.2068966), (f - splat(16.0 / 116)) * splat(1 / 7.787), f * f * f)


cdef inline Color rgb_to_xyz(Color rgb) noexcept nogil:
    # The rows are divided by the white point, so each sums to 1 and grey has no chroma.
    cdef Color linear = Color(decode(rgb.x), decode(rgb.y), decode(rgb.z))
    return Color(
        weighted(linear, 0.433953, 0.376219, 0.189828),
        weighted(linear, 0.212671, 0.715160, 0.072169),
        weighted(linear, 0.017758, 0.109477, 0.872765),
    )


cdef inline Color xyz_to_lab(Color xyz) noexcept nogil:
    cdef vf fx = compress(xyz.x), fy = compress(xyz.y), fz = compress(xyz.z)
    return Color(fy * 116 - 16, (fx - fy) * 500, (fy - fz) * 200)


cdef inline Color lab_to_linear(Color lab) noexcept nogil:
    """Not clipped."""
    cdef vf fy = (lab.x + 16) * splat(1.0 / 116)
    cdef Color xyz = Color(
        expand(fy + lab.y * splat(1.0 / 500)), expand(fy), expand(fy - lab.z * splat(1.0 / 200))
    )
    return Color(
        weighted(xyz, 3.079933, -1.537151, -0.542782),
        weighted(xyz, -0.921235, 1.875991, 0.045244),
        weighted(xyz, 0.052891, -0.204042, 1.151151),
    )


cdef inline Color linear_to_rgb(Color linear) noexcept nogil:
    return Color(encode(linear.x), encode(linear.y), encode(linear.z))


cdef inline Color mixed(Color a, Color b, vf share_of_b) noexcept nogil:
    return Color(mix(a.x, b.x, share_of_b), mix(a.y, b.y, share_of_b), mix(a.z, b.z, share_of_b))


cdef inline vf brightest(Color rgb) noexcept nogil:
    return vmax(vmax(rgb.x, rgb.y), rgb.z)


cdef inline Color brightened(Color rgb, vf factor) noexcept nogil:
    """Scaled, but only until a channel is full: clipping one would shift the hue."""
    return scaled(rgb, vmin(factor, 255 / vmax(brightest(rgb), splat(1))))


cdef inline vf luma_of(Color rgb) noexcept nogil:
    return weighted(rgb, 0.299, 0.587, 0.114)


cdef inline Color minus(Color a, Color b) noexcept nogil:
    return Color(a.x - b.x, a.y - b.y, a.z - b.z)


cdef inline Color plus_scaled(Color a, Color b, vf factor) noexcept nogil:
    return Color(a.x + b.x * factor, a.y + b.y * factor, a.z + b.z * factor)


cdef inline vf squared_length(Color c) noexcept nogil:
    return c.x * c.x + c.y * c.y + c.z * c.z


cdef inline Color grey_of(vf level) noexcept nogil:
    return Color(level, level, level)
