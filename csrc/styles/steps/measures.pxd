# Measures and checks that the drawn styles' steps share.

from abi cimport PYCARTOON_BAD_IMAGE, PYCARTOON_F32, PYCARTOON_OK
from kernels.color.spans cimport AHEAD, Span, get
from kernels.color.srgb cimport Color
from kernels.edges.stencil cimport (
    Direction,
    Edge,
    Gradient,
    Patch,
    direction_of,
    gradient_of,
    patch_at,
    rows_around,
)
from kernels.resample.doubling cimport Doubling, doubled, is_halved
from kernels.resample.separable_filter cimport check_apart
from runtime.image cimport Image, check_pair, floats_at, has_fields, holds, is_plane
from simd.maths cimport clamp, cube_root, ramp
from simd.vectors cimport if_less, load, prefetch, quick_root, splat, vf, vmax, vmin
from styles.steps.planes cimport CUES, CUE_ROUGHNESS, CUE_SKIN
from tuning cimport FOLD_FLOOR, Step


cdef extern from *:
    const Step IS_ROUGH "STEP(0.9, 2.2)"  # L*
    const Step IS_SKIN "STEP(.27, .5)"  # share


cdef inline vf over(vf x, Step step) noexcept nogil:
    return ramp(x, step.start, step.end)


cdef inline vf under(vf x, Step step) noexcept nogil:
    return ramp(x, step.end, step.start)


cdef inline vf between(Step ends, vf share) noexcept nogil:
    return share * splat(ends.end - ends.start) + ends.start


cdef inline double scalar_over(double x, Step step) noexcept nogil:
    return min(max((x - step.start) / (step.end - step.start), 0.0), 1.0)


cdef inline vf rough_at(Image cues, Span at) noexcept nogil:
    """0 on skin and sky, 1 on leaves and gravel."""
    return over(get(cues, CUE_ROUGHNESS, at), IS_ROUGH)


cdef inline vf skin_at(Image cues, Span at) noexcept nogil:
    return over(get(cues, CUE_SKIN, at), IS_SKIN)


cdef extern from *:
    const float LIGHTNESS_FLOOR "15.0f"  # L*, added
    const float WARMTH_WEIGHT "0.35f"  # ×: an iris may be as light as the white beside it


cdef inline vf warmth_of(Color lab) noexcept nogil:
    return (lab.y + lab.z) / (vmax(lab.x, splat(0)) + LIGHTNESS_FLOOR)


cdef inline vf whiteness_of(Color lab) noexcept nogil:
    """The root makes an eye in shadow about as plain as one in the light."""
    return cube_root(vmax(lab.x, splat(0)) + LIGHTNESS_FLOOR) - warmth_of(lab) * WARMTH_WEIGHT


cdef inline Patch around(Image fields, int plane, Span at, Edge *edge) noexcept nogil:
    prefetch(floats_at(fields, at.x + AHEAD, at.y + 1, plane))
    return patch_at(rows_around(fields, plane, at.y), at.x, fields.width, edge)


cdef inline Gradient gradient_at(Image fields, int plane, Span at) noexcept nogil:
    cdef Edge edge
    return gradient_of(around(fields, plane, at, &edge))


cdef inline Gradient range_at(Image fields, int plane, Span at) noexcept nogil:
    """The least and the greatest of the 3×3 neighbourhood."""
    cdef Edge edge
    cdef Patch p = around(fields, plane, at, &edge)
    cdef vf low = load(p.centre), high = low
    cdef int x
    for x in range(-1, 2):
        low = vmin(vmin(low, load(p.above + x)), vmin(load(p.centre + x), load(p.below + x)))
        high = vmax(vmax(high, load(p.above + x)), vmax(load(p.centre + x), load(p.below + x)))
    return Gradient(low, high)


cdef inline vf laplacian_of(Patch p) noexcept nogil:
    cdef vf sideways = load(p.centre - 1) + load(p.centre + 1)
    return sideways + load(p.above) + load(p.below) - load(p.centre) * 4


cdef inline vf squared(Gradient g) noexcept nogil:
    return g.x * g.x + g.y * g.y


cdef inline vf length_of(vf x, vf y) noexcept nogil:
    return quick_root(x * x + y * y)


cdef inline Color doubled_color(Image planes, Doubling d) noexcept nogil:
    return Color(doubled(planes, 0, d), doubled(planes, 1, d), doubled(planes, 2, d))


cdef inline Direction flow_at(Image flow, Span at) noexcept nogil:
    return direction_of(get(flow, 0, at), get(flow, 1, at))


cdef inline vf squared_across(Gradient g, Direction d) noexcept nogil:
    """Of the part of a gradient that crosses the flow."""
    cdef vf turned = (g.x * g.x - g.y * g.y) * d.cosine + g.x * g.y * 2 * d.sine
    return vmax((squared(g) + turned) * 0.5, splat(0))


cdef inline vf cover_of(vf excess, vf width) noexcept nogil:
    """How much of a pixel lies past a level, where the field changes by `width` over the cut."""
    return clamp(excess / (width + splat(1e-3)) + 0.5, 0, 1)


cdef extern from *:
    const float FOLD_TOP "2.0f"  # ink
    const float FOLD_SLOPE "1.125f"  # ×


cdef inline vf if_kept(vf ink, vf kept, vf nearby) noexcept nogil:
    """Folded back below 1, a dropped stroke leaves no rim for enlargement to overshoot."""
    ink = vmax(ink, splat(0))
    cdef vf folded = vmin(ink, vmax(splat(FOLD_TOP) - ink * FOLD_SLOPE, splat(FOLD_FLOOR)))
    # Away from the strokes, anti-aliasing would show near misses as specks.
    return if_less(splat(0), kept, ink, if_less(splat(0), nearby, folded, splat(0)))


cdef inline Gradient openness(Image steepness, Span at, float limit) noexcept nogil:
    """Of the links to the right and downwards: 1 on slopes well below the limit, 0 on edges."""
    cdef Edge edge
    cdef Patch p = around(steepness, 0, at, &edge)
    cdef vf right = vmax(load(p.centre), load(p.centre + 1)) * splat(1 / limit)
    cdef vf down = vmax(load(p.centre), load(p.below)) * splat(1 / limit)
    right, down = right * right, down * down
    return Gradient(1 / (1 + right * right), 1 / (1 + down * down))


cdef inline int check_output(Image out, int count) noexcept nogil:
    """The checks below take it that this one has passed. A `count` of 0 is a plane of bytes."""
    cdef bint well_formed = has_fields(out, count) if count else is_plane(out)
    return PYCARTOON_OK if well_formed else PYCARTOON_BAD_IMAGE


cdef inline int check_input(Image image, int count, Image out) noexcept nogil:
    return check_pair(has_fields(image, count) if count else is_plane(image), out, image)


cdef inline int check_cues(Image cues, int last, Image out) noexcept nogil:
    """They must be known as far as `last`."""
    return check_pair(holds(cues, PYCARTOON_F32, last + 1, CUES), out, cues)


cdef inline int check_halved_cues(Image cues, Image out) noexcept nogil:
    return check_apart(has_fields(cues, CUES) and is_halved(cues, out), out, cues)
