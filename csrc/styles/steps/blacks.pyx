"""What is solid black in line art: pupils, brows, an open mouth, and shadows if they are wanted."""

from abi cimport pycartoon_image
from kernels.color.spans cimport Span, get, nth_span, put, spans_across
from kernels.color.srgb cimport Color
from kernels.edges.stencil cimport Curvature, Direction, Edge, Patch, curvature_of, gradient_of
from kernels.resample.doubling cimport Doubling, check_halved, doubled, doubling_at
from runtime.border cimport REPLICATE, inside
from runtime.image cimport Image, check_values, floats_at
from runtime.tiles cimport Tile, pointwise_grid, run_tiles
from simd.maths cimport mix
from simd.vectors cimport LANES, lanes_less, load, quick_root, splat, vf, vmax, vmin
from styles.steps.measures cimport (
    around,
    between,
    check_cues,
    check_halved_cues,
    check_input,
    check_output,
    doubled_color,
    over,
    squared,
    under,
    warmth_of,
    whiteness_of,
)
from styles.steps.planes cimport (
    CUE_FACE,
    CUE_FINE,
    CUE_NEAR_FACE,
    CUE_ROUGHNESS,
    CUE_SKIN_COLOR,
    CUE_SKIN_COLOR_NEARBY,
    CUE_SMALL_FACE,
)
from tuning cimport Step


cdef extern from *:
    const float SPOT_FLOOR "15.0f"  # L*, added to the lightness by which a curvature is divided
    const Step IS_SPOT "STEP(.0005, .002)"  # per px², of that
    const float LEAST_WARMTH "0.05f"  # added, for a grey photo
    const Step IS_SHADOW "STEP(.78, .97)"  # share of the skin's warmth, which a shadow keeps
    const Step IS_EYE "STEP(0, .1)"  # share
    const Step IS_OFF_CENTRE "STEP(4, 7)"  # px from the darkest point; a dark corner has none
    const Step IS_CURLY "STEP(1.2, 1.8)"  # L* of roughness
    const Step IS_BY_CHEEK "STEP(0.4, 0.55)"  # share
    const Step IS_COLDER "STEP(0.1, 0.16)"  # warmth, below that of all around
    const Step IS_BROWN "STEP(0.1, 0.2)"  # warmth
    const Step HAS_LIDS "STEP(0.58, 0.76)"  # share of skin colour
    const Step IS_OFF_LID "STEP(0.3, 0.5)"  # the same
    const Step IS_IN_CLOSE_UP "STEP(0.12, 0.2)"  # share of skin around
    const Step HAS_WHITES "STEP(-0.7, -0.42)"  # whiteness, above that of the skin around
    const Step HAS_PALE_IRIS "STEP(-0.05, 0.1)"  # the same


cdef enum:
    NEAREST_WHITE = 3  # px
    FARTHEST_WHITE = 9
    NEAR_LID = 22
    FAR_LID = 44


cdef struct Spots:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image lightness
    pycartoon_image eye
    pycartoon_image surround
    pycartoon_image whiteness
    pycartoon_image skin
    pycartoon_image cues
    pycartoon_image out


cdef inline vf whites_at(Image whiteness, Span at) noexcept nogil:
    """The lesser of the whitest to the left, and to the right."""
    cdef float[LANES + 2 * FARTHEST_WHITE] row
    cdef Py_ssize_t x, column
    for x in range(LANES + 2 * FARTHEST_WHITE):
        column = inside(at.x + x - FARTHEST_WHITE, whiteness.width, REPLICATE)
        row[x] = floats_at(whiteness, column, at.y, 0)[0]
    cdef vf left = load(&row[0]), right = load(&row[2 * FARTHEST_WHITE])
    for x in range(NEAREST_WHITE, FARTHEST_WHITE):
        left = vmax(left, load(&row[FARTHEST_WHITE - x]))
        right = vmax(right, load(&row[FARTHEST_WHITE + x]))
    return vmin(left, right)


cdef inline vf lids_at(Image cues, Span at) noexcept nogil:
    """The least skin colour at two heights above, and two below."""
    cdef vf least = splat(1)
    cdef Py_ssize_t y
    cdef int[4] offsets = [-FAR_LID, -NEAR_LID, NEAR_LID, FAR_LID]
    cdef int i
    for i in range(4):
        y = inside(at.y + offsets[i], cues.height, REPLICATE)
        least = vmin(least, get(cues, CUE_SKIN_COLOR_NEARBY, Span(at.x, y, at.left)))
    return least


cdef inline vf eye_at(const Spots *job, Span at) noexcept nogil:
    """A large blue eye has no skin near enough to be a feature, but is cold between warm lids."""
    cdef Doubling d = doubling_at(&job.eye, at)
    cdef Color surround = doubled_color(&job.surround, d)
    cdef vf warmth = warmth_of(doubled_color(&job.eye, d)), usual = warmth_of(surround)
    cdef vf dark = over(get(&job.cues, CUE_FACE, at), IS_EYE) * get(&job.cues, CUE_NEAR_FACE, at)
    dark *= under(get(&job.cues, CUE_ROUGHNESS, at), IS_CURLY)
    dark *= over(get(&job.skin, 0, at), IS_BY_CHEEK)
    dark *= under(warmth / (vmax(usual, splat(0)) + LEAST_WARMTH), IS_SHADOW)
    cdef vf pale = over(usual - warmth, IS_COLDER) * under(warmth, IS_BROWN)
    pale *= under(get(&job.cues, CUE_SKIN_COLOR_NEARBY, at), IS_OFF_LID)
    pale *= over(lids_at(&job.cues, at), HAS_LIDS) * over(get(&job.skin, 0, at), IS_IN_CLOSE_UP)
    if not lanes_less(splat(0), dark + pale):
        return splat(0)
    cdef vf whites = whites_at(&job.whiteness, at) - whiteness_of(surround)
    return vmax(dark * over(whites, HAS_WHITES), pale * over(whites, HAS_PALE_IRIS))


cdef inline void dark_spots_at(const Spots *job, Span at) noexcept nogil:
    """The whites of the eye are to its sides. A brow or a shadow has nothing light there."""
    cdef Edge edge
    cdef Patch p = around(&job.lightness, 0, at, &edge)
    cdef Curvature upright = curvature_of(p, Direction(splat(1), splat(0)))
    cdef Curvature slanted = curvature_of(p, Direction(splat(0), splat(1)))
    cdef vf bend = vmin(vmin(upright.across, upright.along), vmin(slanted.across, slanted.along))
    cdef vf spot = over(bend / (vmax(load(p.centre), splat(0)) + SPOT_FLOOR), IS_SPOT)
    spot *= under(quick_root(squared(gradient_of(p))) / vmax(bend, splat(1e-3)), IS_OFF_CENTRE)
    if lanes_less(splat(0), spot):
        spot *= eye_at(job, at)
    put(&job.out, 0, at, spot)


cdef void dark_spots_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Spots job = (<const Spots *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            dark_spots_at(&job, nth_span(tile, span, y))


cdef public int pc_dark_spots(
    Image lightness, Image eye, Image surround, Image whiteness, Image skin, Image cues,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef int status = check_output(out, 1) or check_input(lightness, 1, out)
    status = status or check_halved(eye, 3, out) or check_halved(surround, 3, out)
    status = status or check_input(whiteness, 1, out) or check_input(skin, 1, out)
    status = status or check_cues(cues, CUE_NEAR_FACE, out)
    if status:
        return status
    cdef Spots job = Spots(
        lightness[0], eye[0], surround[0], whiteness[0], skin[0], cues[0], out[0]
    )
    return run_tiles(dark_spots_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const Step IS_IRIS "STEP(.03, .12)"  # share of dark spots around
    const float IRIS_LEVEL "0.78f"  # share of the skin's lightness, below which it is black
    const float IRIS_SOFTNESS "0.2f"  # the same, for each 1 of ink
    const float GLINT_SOFTNESS "8.0f"  # L* for each 1 of ink
    const float FEATURE_DEPTH "0.25f"  # share of the skin's lightness, from which it is black
    const float LEAST_FEATURE_DEPTH "6.0f"  # L*, added
    const Step IS_ON_FEATURE "STEP(0, .3)"  # share
    const Step NEAR_FEATURE_INK "STEP(0.7, 0.9)"  # share: the middle of an iris is no feature
    const Step IS_AMID_SKIN "STEP(.42, .6)"  # share
    const Step IS_IN_FACE "STEP(0.48, 0.62)"  # share; a dark wedge beside a face would be a blot
    const Step IS_NOT_CHEEK "STEP(0.6, 1.1)"  # L* of roughness
    const Step IS_HAIRY "STEP(1, 1.8)"  # L* of roughness
    const float SMALL_FACE_INK_LOSS "0.25f"  # share: there, its hair and eyes would be blots
    const float SKIN_SHADOW_LOSS "0.5f"  # share of the level, so that dark skin is no silhouette
    const float SHADOW_SOFTNESS "6.0f"  # L* for each 1 of ink


cdef struct Blacks:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image lightness
    pycartoon_image broad
    pycartoon_image lit
    pycartoon_image skin
    pycartoon_image spots
    pycartoon_image iris_level
    pycartoon_image structure
    pycartoon_image cues
    pycartoon_image out
    float shadow_level


cdef inline vf features_at(
    const Blacks *job, Doubling d, vf lightness, vf skin, vf spots
) noexcept nogil:
    """With no colour to show them, pupils, brows and an open mouth are filled."""
    cdef vf roughness = doubled(&job.cues, CUE_ROUGHNESS, d), lit = doubled(&job.lit, 0, d)
    # An eye that fills the median's window is measured against the smooth skin around it.
    cdef vf large = over(skin, IS_AMID_SKIN) * under(roughness, IS_NOT_CHEEK)
    cdef vf surround = mix(doubled(&job.broad, 0, d), lit, large)
    cdef vf ink = (surround - lightness) / (surround * FEATURE_DEPTH + LEAST_FEATURE_DEPTH)
    cdef vf on_feature = over(doubled(&job.cues, CUE_FACE, d), IS_ON_FEATURE)
    ink *= vmax(on_feature, doubled(&job.cues, CUE_NEAR_FACE, d) * between(NEAR_FEATURE_INK, large))
    cdef vf pupil = IRIS_LEVEL - lightness / vmax(lit, splat(1))
    pupil = vmin(1 + pupil * splat(1 / IRIS_SOFTNESS), splat(2))
    ink = vmax(ink * over(skin, IS_IN_FACE) * under(roughness, IS_HAIRY), pupil * spots)
    return ink * (1 - doubled(&job.cues, CUE_SMALL_FACE, d) * SMALL_FACE_INK_LOSS)


cdef inline void solid_blacks_at(const Blacks *job, Span at) noexcept nogil:
    cdef Doubling d = doubling_at(&job.cues, at)
    cdef vf lightness = get(&job.lightness, 0, at), skin = doubled(&job.skin, 0, d)
    cdef vf level = doubled(&job.iris_level, 0, d)
    cdef vf ink = vmin(1 + (level - lightness) * splat(1 / GLINT_SOFTNESS), splat(2))
    ink = vmax(vmin(ink, level * splat(1 / GLINT_SOFTNESS)), splat(0))
    cdef vf spots = over(doubled(&job.spots, 0, d), IS_IRIS)
    if lanes_less(splat(IS_IN_FACE.start), skin) or lanes_less(splat(0), spots):
        ink = vmax(ink, features_at(job, d, lightness, skin, spots))
    if job.shadow_level:
        lightness = mix(doubled(&job.structure, 0, d), lightness, doubled(&job.cues, CUE_FINE, d))
        level = (1 - doubled(&job.cues, CUE_SKIN_COLOR, d) * SKIN_SHADOW_LOSS) * job.shadow_level
        ink = vmax(ink, 1 + (level - lightness) * splat(1 / SHADOW_SOFTNESS))
    put(&job.out, 0, at, ink)


cdef void solid_blacks_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Blacks job = (<const Blacks *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            solid_blacks_at(&job, nth_span(tile, span, y))


cdef public int pc_solid_blacks(
    Image lightness, Image broad, Image lit, Image skin, Image spots, Image iris_level,
    Image structure, Image cues, double shadow_level, pycartoon_image *out, int threads,
) noexcept nogil:
    cdef int status = check_output(out, 1) or check_input(lightness, 1, out)
    status = status or check_halved(broad, 1, out) or check_halved(lit, 1, out)
    status = status or check_halved(skin, 1, out) or check_halved(structure, 1, out)
    status = status or check_halved(spots, 1, out) or check_halved(iris_level, 1, out)
    status = status or check_halved_cues(cues, out) or check_values(0 <= shadow_level <= 100)
    if status:
        return status
    cdef Blacks job = Blacks(
        lightness[0], broad[0], lit[0], skin[0], spots[0], iris_level[0], structure[0], cues[0],
        out[0], shadow_level
    )
    return run_tiles(solid_blacks_tile, &job, pointwise_grid(out), 0, threads)
