# Measures that the drawn styles' steps share.

from abi cimport PYCARTOON_BAD_ARGUMENT, PYCARTOON_OK
from kernels.color.srgb cimport Color, brightest, mixed, weighted
from runtime.image cimport Image, check, is_field
from runtime.spans cimport Span, get
from simd.maths cimport ramp
from simd.vectors cimport splat, vf, vmax, vmin, vsqrt
from tuning cimport (
    BAND_STRENGTH,
    BUSY,
    CREASE_FLOOR,
    CREASE_GAIN,
    FOLD_FLOOR,
    FOLD_SLOPE,
    FOLD_TOP,
    HIGHLIGHT,
    HIGHLIGHT_BAND_LOSS,
    PALE_CREASE,
    PALE_CREASE_LOSS,
    SLOPED,
    TONE_SPAN,
    VISIBILITY_FLOOR,
    VISIBILITY_GAIN,
    Step,
)


cdef inline vf over(vf x, Step step) noexcept nogil:
    return ramp(x, step.start, step.end)


cdef inline double scalar_over(double x, Step step) noexcept nogil:
    return min(max((x - step.start) / (step.end - step.start), 0.0), 1.0)


cdef inline vf under(vf x, Step step) noexcept nogil:
    return ramp(x, step.end, step.start)


cdef inline vf luma_of(Color rgb) noexcept nogil:
    return weighted(rgb, 0.299, 0.587, 0.114)


cdef inline vf rough_lightness(Color rgb) noexcept nogil:
    """The luma, on the scale of L*."""
    return weighted(rgb, 0.299 / 2.55, 0.587 / 2.55, 0.114 / 2.55)


cdef inline bint is_exposure(double exposure) noexcept nogil:
    return 0.05 <= exposure <= 1


cdef inline vf visibility(vf lightness, float exposure) noexcept nogil:
    """What a step in L* counts for: 1 at a well-exposed mid grey, more in shadow or the dark."""
    cdef vf floored = vmax(lightness, splat(0)) + splat(VISIBILITY_FLOOR * exposure)
    return splat(VISIBILITY_GAIN) / vsqrt(floored * exposure)


cdef inline vf busyness(vf regional_residual) noexcept nogil:
    """0 on skin and sky, 1 on knitting and rocks."""
    return over(regional_residual, BUSY)


cdef inline vf relative_crease(vf curvature, vf tone, float gain) noexcept nogil:
    """Relative to the tone, so a dark face is drawn as fully as a light one.

    A crease that stays light at its deepest is a wrinkle or a cloud, and counts for less still.
    """
    cdef vf crease = curvature * splat(CREASE_GAIN * gain) / (tone + CREASE_FLOOR)
    return crease * (1 - over(tone, PALE_CREASE) * PALE_CREASE_LOSS)


cdef inline vf folded(vf ink) noexcept nogil:
    """Folded back below 1, a dropped stroke leaves no rim for enlargement to overshoot."""
    return vmin(ink, vmax(splat(FOLD_TOP) - ink * FOLD_SLOPE, splat(FOLD_FLOOR)))


cdef inline vf band_of(vf tone, float levels) noexcept nogil:
    """A tone, which is L* over the exposure, counted in bands."""
    return vsqrt((tone + 16) * splat(1.0 / 116)) * splat(levels / TONE_SPAN)


cdef inline vf band_strength(vf slope, vf tone) noexcept nogil:
    return over(slope, SLOPED) * (1 - over(tone, HIGHLIGHT) * HIGHLIGHT_BAND_LOSS) * BAND_STRENGTH


cdef inline Color saturated(Color rgb, vf saturation) noexcept nogil:
    """Moved away from grey, but no further than the gamut allows, so the hue stays."""
    cdef vf grey = luma_of(rgb)
    cdef vf above = vmax(brightest(rgb) - grey, splat(1e-3))
    cdef vf below = vmax(grey - vmin(vmin(rgb.x, rgb.y), rgb.z), splat(1e-3))
    cdef vf room = vmin((255 - grey) / above, grey / below)
    return mixed(Color(grey, grey, grey), rgb, vmin(room, saturation))


cdef inline Color minus(Color a, Color b) noexcept nogil:
    return Color(a.x - b.x, a.y - b.y, a.z - b.z)


cdef inline Color plus_scaled(Color a, Color b, vf factor) noexcept nogil:
    return Color(a.x + b.x * factor, a.y + b.y * factor, a.z + b.z * factor)


cdef inline vf squared_length(Color c) noexcept nogil:
    return c.x * c.x + c.y * c.y + c.z * c.z


cdef inline bint same_size(Image a, Image b) noexcept nogil:
    return a.width == b.width and a.height == b.height


cdef inline int check_fields(Image out, Image first, Image second, Image third) noexcept nogil:
    cdef bint well_formed = is_field(first) and is_field(second) and is_field(third)
    return check(well_formed, out, first, second, third)


cdef inline int check_values(bint are_in_range) noexcept nogil:
    return PYCARTOON_OK if are_in_range else PYCARTOON_BAD_ARGUMENT


cdef inline vf length_at(Image vectors, Span at) noexcept nogil:
    cdef vf x = get(vectors, 0, at), y = get(vectors, 1, at)
    return vsqrt(x * x + y * y)
