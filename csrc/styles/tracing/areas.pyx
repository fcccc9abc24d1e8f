"""What kind of area a line runs through. It changes slowly, so it is found on the quarter grid."""

from abi cimport PYCARTOON_BAD_IMAGE, pycartoon_image
from libc.math cimport sqrtf
from runtime.image cimport Image, check_values, floats_at
from runtime.tiles cimport Tile, pointwise_grid, run_tiles
from styles.steps.measures cimport check_input, check_output
from styles.steps.planes cimport (
    AREAS,
    AREA_BLURRED,
    AREA_CHEEKS,
    AREA_CLAIM,
    AREA_HAIR,
    AREA_INTRICATE,
    AREA_PEOPLE,
    AREA_PORTRAIT,
    AREA_SMALL_FACE,
    CUES,
    CUE_FACE,
    CUE_NEAR_FACE,
    CUE_RESIDUAL,
    CUE_ROUGHNESS,
    CUE_SKIN,
    CUE_SKIN_NEARBY,
    CUE_SMALL_FACE,
    MEANS,
    MEAN_CHEEK,
    MEAN_FOCUS,
    MEAN_HEAD,
    MEAN_PEOPLE,
    MEAN_RESIDUAL,
    MEAN_SKIN,
    MEAN_SMALL_FACE,
)
from styles.tracing.focus cimport focus_at
from styles.tracing.paths cimport above, across, below, check_sampled, in_plane
from tuning cimport Step


cdef enum:
    CELL = 4  # px in a pixel of the quarter grid


cdef inline int check_quartered(Image cues, Image out) noexcept nogil:
    cdef int status = check_sampled(cues, CUES, out)
    if not status and (cues.width != CELL * out.width or cues.height != CELL * out.height):
        return PYCARTOON_BAD_IMAGE
    return status


cdef inline const float *middle_of(Image cues, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    """They are smooth, so one pixel stands for a cell."""
    return floats_at(cues, CELL * x + CELL // 2, CELL * y + CELL // 2, 0)


cdef extern from *:
    const Step KEEPS_FOCUS "STEP(0.6, 1.4)"  # focus
    const Step HAS_SOME_FOCUS "STEP(.3, .7)"  # the same: a soft face has, and blurred straw not
    const Step IS_IN_HEAD "STEP(0.5, 0.85)"  # share of skin around: fur and stone are patchy


cdef struct Sampling:
    pycartoon_image energy
    pycartoon_image cues
    pycartoon_image out
    float focus_gain


cdef void area_samples_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Sampling job = (<const Sampling *>data)[0]
    cdef Py_ssize_t x, y
    cdef const float *cue
    cdef float cheek, focus
    for y in range(tile.y, tile.y + tile.height):
        for x in range(tile.x, tile.x + tile.width):
            cue = middle_of(&job.cues, x, y)
            cheek = in_plane(&job.cues, cue, CUE_SKIN) * (1 - in_plane(&job.cues, cue, CUE_FACE))
            floats_at(&job.out, x, y, MEAN_SMALL_FACE)[0] = in_plane(&job.cues, cue, CUE_SMALL_FACE)
            floats_at(&job.out, x, y, MEAN_SKIN)[0] = in_plane(&job.cues, cue, CUE_SKIN)
            floats_at(&job.out, x, y, MEAN_CHEEK)[0] = cheek
            focus = focus_at(&job.energy, x, y) * job.focus_gain
            floats_at(&job.out, x, y, MEAN_FOCUS)[0] = min(focus, KEEPS_FOCUS.end)
            cheek *= in_plane(&job.cues, cue, CUE_NEAR_FACE) * above(focus, HAS_SOME_FOCUS)
            cheek *= above(in_plane(&job.cues, cue, CUE_SKIN_NEARBY), IS_IN_HEAD)
            floats_at(&job.out, x, y, MEAN_PEOPLE)[0] = cheek
            floats_at(&job.out, x, y, MEAN_HEAD)[0] = cheek
            floats_at(&job.out, x, y, MEAN_RESIDUAL)[0] = in_plane(&job.cues, cue, CUE_RESIDUAL)


cdef public int pc_area_samples(
    Image energy, Image cues, double focus_gain, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, MEANS) or check_input(energy, 2, out)
    status = status or check_quartered(cues, out) or check_values(1 <= focus_gain <= 10)
    if status:
        return status
    cdef Sampling job = Sampling(energy[0], cues[0], out[0], focus_gain)
    return run_tiles(area_samples_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const Step IS_BLURRED "STEP(0.5, 1.1)"  # share
    const Step PEOPLE_BLUR_LOSS "STEP(0.9, 1)"  # share, and near features: a chin is soft
    const Step IS_NO_SMUDGE "STEP(0.12, 0.4)"  # focus, that even a soft feature has
    const float ROUGH_CORNER_BAR "5.0f"  # × the roughness, added to 1
    const Step IS_INTRICATE "STEP(0.5, 0.85)"  # × that bar, of the slope across the main one
    const Step IS_STARK "STEP(6, 12)"  # L* of residual beyond the roughness: pleats, or keys
    const float BLURRED_INTRICACY_LOSS "0.4f"  # share
    const Step HAS_CORNERS "STEP(3, 6)"  # L* per px, of that slope
    const Step IS_BUSY "STEP(1.7, 3)"  # L* of residual
    const float BUSY_PORTRAIT_LOSS "0.8f"  # share
    const Step HAS_CHEEKS "STEP(0.06, 0.17)"  # share of smooth skin with no features
    const Step HAS_SMALL_CHEEKS "STEP(-0.02, 0.04)"  # the same
    const Step HAS_PEOPLE "STEP(0.006, 0.03)"  # the same, near features
    const Step IS_SMALL_FACE "STEP(0.12, 0.4)"  # share
    const Step HAS_SKIN "STEP(0, 0.1)"  # share
    const Step IS_BY_HEAD "STEP(0.005, 0.025)"  # share
    const Step IS_CLOSE_UP "STEP(0.02, 0.05)"  # the same
    const Step IS_SMALL_HEAD "STEP(0.25, 0.55)"  # share of skin around
    const float SMALL_HEAD_SHARE "0.7f"  # share: its mouth may be too faint to be a feature
    const Step IS_ON_SKIN "STEP(0.35, 0.6)"  # share
    const Step SKIN_HAIR_LOSS "STEP(0.4, 1)"  # share, and near features: sleek hair passes for skin
    const Step HAS_BROAD_CHEEKS "STEP(0, 0.06)"  # as HAS_CHEEKS: a patterned dress has none
    const float MARK_CLAIM "5.0f"  # claim
    const float SMALL_FACE_CLAIM "20.0f"  # claim, added
    const float CORNER_CLAIM "15.0f"  # claim, added
    const float BUSY_CLAIM_LOSS "3.0f"  # added to the roughness, by which those are divided


cdef struct Finding:
    pycartoon_image tensor
    pycartoon_image means
    pycartoon_image cues
    pycartoon_image out


cdef inline void find_areas_at(const Finding *job, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    cdef const float *cue = middle_of(&job.cues, x, y)
    cdef const float *mean = floats_at(&job.means, x, y, 0)
    cdef float near_face = in_plane(&job.cues, cue, CUE_NEAR_FACE)
    cdef float people = above(in_plane(&job.means, mean, MEAN_PEOPLE), HAS_PEOPLE)
    cdef float focus = in_plane(&job.means, mean, MEAN_FOCUS), blurred = below(focus, KEEPS_FOCUS)
    blurred *= 1 - people * across(PEOPLE_BLUR_LOSS, near_face)
    cdef float sharp = below(blurred, IS_BLURRED)
    cdef float level = floats_at(&job.tensor, x, y, 0)[0], slant = floats_at(&job.tensor, x, y, 1)[0]
    cdef float corners = floats_at(&job.tensor, x, y, 2)[0] - sqrtf(level * level + slant * slant)
    corners = sqrtf(max(corners * <float>0.5, <float>0))
    cdef float roughness = in_plane(&job.cues, cue, CUE_ROUGHNESS)
    cdef float intricate = above(corners / (1 + roughness * ROUGH_CORNER_BAR), IS_INTRICATE)
    intricate = max(intricate, above(in_plane(&job.cues, cue, CUE_RESIDUAL) - roughness, IS_STARK))
    cdef float busy = above(in_plane(&job.means, mean, MEAN_RESIDUAL), IS_BUSY)
    cdef float cheek = in_plane(&job.means, mean, MEAN_CHEEK)
    cdef float skin = in_plane(&job.means, mean, MEAN_SKIN)
    cdef float small = above(in_plane(&job.means, mean, MEAN_SMALL_FACE), IS_SMALL_FACE)
    cdef float head = in_plane(&job.means, mean, MEAN_HEAD)
    cdef float skin_nearby = in_plane(&job.cues, cue, CUE_SKIN_NEARBY)
    cdef float small_head = near_face * below(head, IS_CLOSE_UP) * above(skin_nearby, IS_SMALL_HEAD)
    small = max(small, small_head * SMALL_HEAD_SHARE)
    cdef float smudge = below(focus, IS_NO_SMUDGE)
    small *= 1 - smudge
    near_face *= 1 - smudge * in_plane(&job.cues, cue, CUE_FACE)
    cdef float[AREAS] areas
    areas[AREA_BLURRED] = blurred
    areas[AREA_INTRICATE] = intricate * (1 - blurred * BLURRED_INTRICACY_LOSS)
    areas[AREA_SMALL_FACE] = small * above(skin, HAS_SKIN) * above(cheek, HAS_SMALL_CHEEKS) * sharp
    areas[AREA_PORTRAIT] = near_face * above(cheek, HAS_CHEEKS) * sharp
    areas[AREA_PORTRAIT] *= 1 - busy * BUSY_PORTRAIT_LOSS
    cdef float on_skin = above(max(skin_nearby, skin), IS_ON_SKIN)
    areas[AREA_HAIR] = above(head, IS_BY_HEAD)
    areas[AREA_HAIR] *= (1 - on_skin * across(SKIN_HAIR_LOSS, near_face))
    areas[AREA_PEOPLE] = people
    areas[AREA_CHEEKS] = skin * above(cheek, HAS_BROAD_CHEEKS) * sharp
    cdef float claim = areas[AREA_SMALL_FACE] * SMALL_FACE_CLAIM + MARK_CLAIM
    claim += above(corners, HAS_CORNERS) * CORNER_CLAIM
    areas[AREA_CLAIM] = claim / (1 + roughness + busy * BUSY_CLAIM_LOSS)
    cdef int plane
    for plane in range(AREAS):
        floats_at(&job.out, x, y, plane)[0] = areas[plane]


cdef void find_areas_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Finding job = (<const Finding *>data)[0]
    cdef Py_ssize_t x, y
    for y in range(tile.y, tile.y + tile.height):
        for x in range(tile.x, tile.x + tile.width):
            find_areas_at(&job, x, y)


cdef public int pc_find_areas(
    Image tensor, Image means, Image cues, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, AREAS) or check_input(tensor, 3, out)
    status = status or check_input(means, MEANS, out) or check_quartered(cues, out)
    if status:
        return status
    cdef Finding job = Finding(tensor[0], means[0], cues[0], out[0])
    return run_tiles(find_areas_tile, &job, pointwise_grid(out), 0, threads)
