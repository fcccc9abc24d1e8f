# Graded L*a*b*, in which the drawn styles judge every contrast, and the way back to a picture.
#
# The photo's black is at 0 and its highlights at 100, and the darks are spread out. So a dim photo,
# a faded one and a dark face are drawn as fully as any other.

from abi cimport pc_light
from kernels.color.srgb cimport Color
from libc.math cimport pow
from simd.maths cimport clamp, cube_root
from simd.vectors cimport splat, vf, vmax, vmin, vsqrt


cdef extern from *:
    const float LEAST_RANGE "0.45f"  # share of L*; stretched further, a blank wall is all noise
    const float LEAST_FADED_RANGE "0.28f"  # the same, where it is not a dark photo's noise
    const float FADED_BLACK "30.0f"  # L*
    const float HEADROOM "0.08f"  # share of L* that the exposure leaves above the highlights
    const float TOE "4.0f"  # L*, which keeps the curve's slope finite at black
    const float MOST_LIGHTNESS "130.0f"  # L*
    const float CHROMA_STRETCH "0.7f"  # power of the gain in lightness
    const float KEPT_EXPOSURE "0.55f"  # power of the gain in exposure that the cartoon keeps
    const float KEPT_BLACK "0.85f"  # share of the black that the cartoon takes off
    const float MOST_KEPT_BLACK "45.0f"  # L*
    const float KEPT_CHROMA "0.55f"  # power of the gain in lightness that it keeps
    const float SHADOW_LIFT "0.4f"  # share by which the darkest tones are brightened
    const float DIM_LIFT "0.35f"  # share, added in a dim scene
    const float BRIGHTNESS "1.025f"  # ×


cdef struct Grade:
    float black  # L*
    float gain
    float chroma_gain
    float shown_black  # L* at which the graded 0 is shown
    float shown_gain
    float shown_chroma_gain
    float lift


cdef inline bint is_light(const pc_light *light) noexcept nogil:
    return (
        light != NULL and 0.05 <= light.exposure <= 1 and 0 <= light.black <= 90
        and 0 <= light.dimness <= 1 and 0 <= light.greyness <= 1
    )


cdef inline Grade grade_for(const pc_light *light) noexcept nogil:
    cdef double faded = min(light.black / FADED_BLACK, 1.0)
    cdef double span = light.exposure - light.black / 100 - HEADROOM * faded
    cdef double gain = 1 / max(span, LEAST_RANGE + (LEAST_FADED_RANGE - LEAST_RANGE) * faded)
    cdef double exposed = pow(max(light.exposure, <double>LEAST_RANGE), -KEPT_EXPOSURE)
    # About the highlights, so that a picture with no range keeps its lightness.
    cdef double pivot = 100 * (light.exposure - HEADROOM)
    cdef double contrast = 1 / (1 - KEPT_BLACK * min(light.black, <double>MOST_KEPT_BLACK) / 100)
    return Grade(
        light.black, gain, pow(gain, CHROMA_STRETCH),
        (pivot + (light.black - pivot) * contrast) * exposed, exposed * contrast / gain,
        pow(exposed * contrast, KEPT_CHROMA) / pow(gain, CHROMA_STRETCH),
        SHADOW_LIFT + DIM_LIFT * light.dimness,
    )


cdef inline Color graded(Color lab, const Grade *grade) noexcept nogil:
    """Lightness goes to the power of 3/4, and chroma keeps in step."""
    cdef vf level = clamp((lab.x - grade.black) * grade.gain, 0, MOST_LIGHTNESS) + TOE
    cdef vf root = vsqrt(level * splat(1 / (100 + TOE))), fourth_root = vsqrt(root)
    cdef vf chroma_gain = splat(grade.chroma_gain) / fourth_root
    return Color(root * fourth_root * 100, lab.y * chroma_gain, lab.z * chroma_gain)


cdef inline Color shown(Color lab, const Grade *grade) noexcept nogil:
    """Plain L*a*b* again, but brighter than the photo, above all in its shadows."""
    cdef vf tone = clamp(lab.x, 1, MOST_LIGHTNESS) * splat(0.01), root = cube_root(tone)
    cdef vf lightness = (tone * root * splat(100 + TOE) - TOE) * grade.shown_gain
    lightness = vmax(lightness + grade.shown_black, splat(0))
    cdef vf depth = vmax(1 - lightness * splat(0.01), splat(0))
    cdef vf chroma_gain = (root * 0.625 + 0.375) * grade.shown_chroma_gain
    lightness = vmin(lightness * (depth * depth * grade.lift + BRIGHTNESS), splat(100))
    return Color(lightness, lab.y * chroma_gain, lab.z * chroma_gain)
