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
from styles.tracing.paths cimport above, below, check_sampled, part_way
from tuning cimport Step


cdef enum:
    CELL = 4  # px in a pixel of the quarter grid


cdef inline int check_quartered(Image cues, Image out) noexcept nogil:
    cdef int status = check_sampled(cues, CUES, out)
    if not status and (cues.width != CELL * out.width or cues.height != CELL * out.height):
        return PYCARTOON_BAD_IMAGE
    return status


cdef inline void read_planes(Image fields, Py_ssize_t x, Py_ssize_t y, float *out) noexcept nogil:
    cdef int plane
    for plane in range(fields.channels):
        out[plane] = floats_at(fields, x, y, plane)[0]


cdef inline void write_planes(Image out, Py_ssize_t x, Py_ssize_t y, float *values) noexcept nogil:
    cdef int plane
    for plane in range(out.channels):
        floats_at(out, x, y, plane)[0] = values[plane]


cdef inline void read_cues(Image cues, Py_ssize_t x, Py_ssize_t y, float *out) noexcept nogil:
    """They are smooth, so one pixel stands for a cell."""
    read_planes(cues, CELL * x + CELL // 2, CELL * y + CELL // 2, out)


cdef extern from *:
    const Step KEEPS_FOCUS "STEP(0.6, 1.4)"  # focus
    const Step HAS_SOME_FOCUS "STEP(0.3, 0.7)"  # the same: a soft face has, and blurred straw not
    const Step IS_IN_HEAD "STEP(0.5, 0.85)"  # share of skin around: fur and stone are patchy


cdef struct Sampling:
    pycartoon_image energy
    pycartoon_image cues
    pycartoon_image out
    float focus_gain


cdef inline void area_samples_at(const Sampling *job, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    cdef float[CUES] cues
    cdef float[MEAN_HEAD] samples
    read_cues(&job.cues, x, y, cues)
    cdef float focus = focus_at(&job.energy, x, y) * job.focus_gain
    samples[MEAN_FOCUS], samples[MEAN_SKIN] = min(focus, KEEPS_FOCUS.end), cues[CUE_SKIN]
    samples[MEAN_SMALL_FACE], samples[MEAN_RESIDUAL] = cues[CUE_SMALL_FACE], cues[CUE_RESIDUAL]
    samples[MEAN_CHEEK] = cues[CUE_SKIN] * (1 - cues[CUE_FACE])
    samples[MEAN_PEOPLE] = samples[MEAN_CHEEK] * cues[CUE_NEAR_FACE] * above(focus, HAS_SOME_FOCUS)
    samples[MEAN_PEOPLE] *= above(cues[CUE_SKIN_NEARBY], IS_IN_HEAD)
    write_planes(&job.out, x, y, samples)


cdef void area_samples_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Sampling job = (<const Sampling *>data)[0]
    cdef Py_ssize_t x, y
    for y in range(tile.y, tile.y + tile.height):
        for x in range(tile.x, tile.x + tile.width):
            area_samples_at(&job, x, y)


cdef public int pc_area_samples(
    Image energy, Image cues, double focus_gain, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, MEAN_HEAD) or check_input(energy, 2, out)
    status = status or check_quartered(cues, out) or check_values(1 <= focus_gain <= 10)
    if status:
        return status
    cdef Sampling job = Sampling(energy[0], cues[0], out[0], focus_gain)
    return run_tiles(area_samples_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const Step HAS_PEOPLE "STEP(0.006, 0.03)"  # share of smooth skin that is near features
    const Step PEOPLE_BLUR_LOSS "STEP(0.9, 1)"  # share, and near features: a chin is soft
    const Step IS_BLURRED "STEP(0.5, 1.1)"  # share
    const Step IS_NO_SMUDGE "STEP(0.12, 0.4)"  # focus, that even a soft feature has
    const Step IS_BUSY "STEP(1.7, 3)"  # L* of residual
    const float BUSY_PORTRAIT_LOSS "0.8f"  # share
    const Step HAS_CHEEKS "STEP(0.06, 0.17)"  # share of smooth skin with no features
    const Step HAS_ANY_CHEEKS "STEP(0, 0.06)"  # the same: a patterned dress has none
    const Step HAS_SMALL_CHEEKS "STEP(-0.02, 0.04)"  # the same: a small face may be all features
    const Step HAS_SKIN "STEP(0, 0.1)"  # share
    const Step IS_SMALL_FACE "STEP(0.12, 0.4)"  # share
    const Step IS_BY_HEAD "STEP(0.005, 0.025)"  # as HAS_PEOPLE
    const Step IS_CLOSE_UP "STEP(0.02, 0.05)"  # the same
    const Step IS_ON_HEAD "STEP(0.25, 0.55)"  # share of skin around
    const float SMALL_HEAD_SHARE "0.7f"  # share: its mouth may be too faint to be a feature
    const Step IS_ON_SKIN "STEP(0.35, 0.6)"  # share
    const Step SKIN_HAIR_LOSS "STEP(0.4, 1)"  # share, and near features: sleek hair passes for skin


cdef inline void find_people(const float *means, const float *cues, float *areas) noexcept nogil:
    cdef float near_face = cues[CUE_NEAR_FACE], cheek = means[MEAN_CHEEK], skin = means[MEAN_SKIN]
    areas[AREA_PEOPLE] = above(means[MEAN_PEOPLE], HAS_PEOPLE)
    areas[AREA_BLURRED] = below(means[MEAN_FOCUS], KEEPS_FOCUS)
    areas[AREA_BLURRED] *= 1 - areas[AREA_PEOPLE] * part_way(PEOPLE_BLUR_LOSS, near_face)
    cdef float sharp = below(areas[AREA_BLURRED], IS_BLURRED)
    cdef float smudge = below(means[MEAN_FOCUS], IS_NO_SMUDGE)
    areas[AREA_CHEEKS] = skin * above(cheek, HAS_ANY_CHEEKS) * sharp

    cdef float small = near_face * above(cues[CUE_SKIN_NEARBY], IS_ON_HEAD) * SMALL_HEAD_SHARE
    small *= below(means[MEAN_HEAD], IS_CLOSE_UP)
    small = max(small, above(means[MEAN_SMALL_FACE], IS_SMALL_FACE)) * (1 - smudge)
    areas[AREA_SMALL_FACE] = small * above(skin, HAS_SKIN) * above(cheek, HAS_SMALL_CHEEKS) * sharp

    near_face *= 1 - smudge * cues[CUE_FACE]
    areas[AREA_PORTRAIT] = near_face * above(cheek, HAS_CHEEKS) * sharp
    areas[AREA_PORTRAIT] *= 1 - above(means[MEAN_RESIDUAL], IS_BUSY) * BUSY_PORTRAIT_LOSS
    cdef float on_skin = above(max(cues[CUE_SKIN_NEARBY], skin), IS_ON_SKIN)
    areas[AREA_HAIR] = above(means[MEAN_HEAD], IS_BY_HEAD)
    areas[AREA_HAIR] *= 1 - on_skin * part_way(SKIN_HAIR_LOSS, near_face)


cdef extern from *:
    const float ROUGH_CORNER_BAR "5.0f"  # × the roughness, added to 1
    const Step IS_INTRICATE "STEP(0.5, 0.85)"  # × that bar, of the slope across the main one
    const Step IS_STARK "STEP(6, 12)"  # L* of residual beyond the roughness: pleats, or keys
    const float BLURRED_INTRICACY_LOSS "0.4f"  # share
    const Step HAS_CORNERS "STEP(3, 6)"  # L* per px, of that slope
    const float MARK_CLAIM "5.0f"  # claim
    const float SMALL_FACE_CLAIM "20.0f"  # claim, added
    const float CORNER_CLAIM "15.0f"  # claim, added
    const float BUSY_CLAIM_LOSS "3.0f"  # added to the roughness, by which those are divided


cdef inline void find_marks(
    const float *tensor, const float *means, const float *cues, float *areas
) noexcept nogil:
    cdef float corners = tensor[2] - sqrtf(tensor[0] * tensor[0] + tensor[1] * tensor[1])
    corners = sqrtf(max(corners * <float>0.5, <float>0))
    cdef float roughness = cues[CUE_ROUGHNESS], busy = above(means[MEAN_RESIDUAL], IS_BUSY)
    cdef float intricate = above(corners / (1 + roughness * ROUGH_CORNER_BAR), IS_INTRICATE)
    intricate = max(intricate, above(cues[CUE_RESIDUAL] - roughness, IS_STARK))
    areas[AREA_INTRICATE] = intricate * (1 - areas[AREA_BLURRED] * BLURRED_INTRICACY_LOSS)
    cdef float claim = areas[AREA_SMALL_FACE] * SMALL_FACE_CLAIM + MARK_CLAIM
    claim += above(corners, HAS_CORNERS) * CORNER_CLAIM
    areas[AREA_CLAIM] = claim / (1 + roughness + busy * BUSY_CLAIM_LOSS)


cdef struct Finding:
    pycartoon_image tensor
    pycartoon_image means
    pycartoon_image cues
    pycartoon_image out


cdef void find_areas_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Finding job = (<const Finding *>data)[0]
    cdef float[3] tensor
    cdef float[MEANS] means
    cdef float[CUES] cues
    cdef float[AREAS] areas
    cdef Py_ssize_t x, y
    for y in range(tile.y, tile.y + tile.height):
        for x in range(tile.x, tile.x + tile.width):
            read_planes(&job.tensor, x, y, tensor)
            read_planes(&job.means, x, y, means)
            read_cues(&job.cues, x, y, cues)
            find_people(means, cues, areas)
            find_marks(tensor, means, cues, areas)
            write_planes(&job.out, x, y, areas)


cdef public int pc_find_areas(
    Image tensor, Image means, Image cues, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, AREAS) or check_input(tensor, 3, out)
    status = status or check_input(means, MEANS, out) or check_quartered(cues, out)
    if status:
        return status
    cdef Finding job = Finding(tensor[0], means[0], cues[0], out[0])
    return run_tiles(find_areas_tile, &job, pointwise_grid(out), 0, threads)
