"""What a crease is worth: its strength, and how straight it runs. A short one must be a feature."""

from abi cimport pycartoon_image
from libc.math cimport logf
from runtime.image cimport Image
from runtime.tiles cimport Tile, run_tiles
from styles.steps.measures cimport check_input, check_output
from styles.steps.planes cimport (
    AREAS,
    AREA_BLURRED,
    AREA_HAIR,
    AREA_PORTRAIT,
    AREA_SMALL_FACE,
    CUES,
    CUE_FACE,
    MERITS,
    MERIT_COST,
    MERIT_GAIN,
    MERIT_RADIUS,
    MERIT_SLACK,
    POINT_PLANES,
    POINT_SIZE,
)
from styles.tracing.paths cimport (
    MOST_POINTS,
    Path,
    Point,
    above,
    along,
    check_paths,
    check_sampled,
    favored,
    first_path,
    in_plane,
    moved,
    nearest,
    next_path,
    normal_of,
    part_way,
    path_grid,
    point_of,
    smooth_along_path,
    within,
)
from tuning cimport Step


cdef extern from *:
    const float OUTLINE_REACH "4.0f"  # fine px to each side
    const float FLANK_REACH "2.5f"  # the same
    const float CREASE_MEMORY "0.5f"  # share of the mean so far, at each point


cdef struct Crease:  # floats only
    float strength
    float breadth  # share of its height that is left on the flanks
    float outline  # share: one runs beside it
    float portrait
    float feature
    float hair
    Point normal


cdef struct Judging:
    pycartoon_image paths
    pycartoon_image response
    pycartoon_image bar
    pycartoon_image outlines
    pycartoon_image cues
    pycartoon_image areas
    pycartoon_image favor
    pycartoon_image out


cdef inline void sample(const Judging *job, Point p, float height, Crease *c) noexcept nogil:
    cdef const float *cue = nearest(&job.cues, p, 0.5)
    cdef const float *area = nearest(&job.areas, p, 0.25)
    c.strength = height / nearest(&job.bar, p, 0.5)[0]
    c.portrait = in_plane(&job.areas, area, AREA_PORTRAIT)
    c.feature = c.portrait * in_plane(&job.cues, cue, CUE_FACE)
    c.hair = in_plane(&job.areas, area, AREA_HAIR)
    c.outline = max(
        nearest(&job.outlines, moved(p, c.normal, -OUTLINE_REACH), 0.5)[0],
        nearest(&job.outlines, moved(p, c.normal, OUTLINE_REACH), 0.5)[0],
    )
    c.outline = within(c.outline, 0, 1) * (1 - in_plane(&job.areas, area, AREA_SMALL_FACE))
    c.breadth = nearest(&job.response, moved(p, c.normal, -FLANK_REACH), 1)[0]
    c.breadth += nearest(&job.response, moved(p, c.normal, FLANK_REACH), 1)[0]
    c.breadth = within(c.breadth / (2 * height), 0, 1)


cdef extern from *:
    const Step PERSON_GAIN "STEP(0.85, 1.25)"  # ×, from elsewhere to hair or a feature
    const float BLURRED_LOSS "0.5f"  # share
    const float OUTLINE_LOSS "0.7f"  # share: the dark side of an edge is no second line
    const float CREASE_COST "11.0f"  # gain
    const float PERSON_COST_LOSS "0.35f"  # share
    const float HAIR_COST_LOSS "0.62f"  # share
    const float FEATURE_COST_LOSS "0.82f"  # share
    const float BEND_LOSS "0.4f"  # × the cost, off the gain where it turns every way
    const float THIN_RADIUS "1.1f"  # fine px
    const Step SWELLS "STEP(.8, 2)"  # strength
    const Step BOLD_RADIUS "STEP(0.4, 0.6)"  # fine px, added by then, from elsewhere to a feature
    const float BROAD_RADIUS "1.0f"  # fine px, added on a feature for a breadth of 1
    const Step CREASE_SLACK "STEP(1.2, 0.5)"  # fine px, from elsewhere to a feature


cdef inline void judge(const Judging *job, Path path, Crease *creases) noexcept nogil:
    cdef Py_ssize_t i
    cdef float salience, blurred, cost, gain
    cdef Point p
    cdef Crease *c
    for i in range(path.count):
        creases[i].normal = normal_of(&job.paths, path, i)
        p = point_of(&job.paths, path, i)
        sample(job, p, along(&job.paths, path, POINT_SIZE)[i], creases + i)
    smooth_along_path(<float *>creases, path.count, sizeof(Crease) // sizeof(float), CREASE_MEMORY)
    for i in range(path.count):
        p, c = point_of(&job.paths, path, i), creases + i
        salience = c.strength * part_way(PERSON_GAIN, max(c.hair, c.feature))
        blurred = in_plane(&job.areas, nearest(&job.areas, p, 0.25), AREA_BLURRED)
        salience *= 1 - blurred * BLURRED_LOSS
        salience *= 1 - c.outline * OUTLINE_LOSS
        cost = CREASE_COST * (1 - max(c.hair * HAIR_COST_LOSS, c.portrait * PERSON_COST_LOSS))
        cost *= 1 - c.feature * FEATURE_COST_LOSS
        gain = logf(max(salience, <float>1e-3))
        gain -= (1 - c.normal.x * c.normal.x - c.normal.y * c.normal.y) * cost * BEND_LOSS
        along(&job.out, path, MERIT_GAIN)[i] = favored(gain, nearest(&job.favor, p, 0.5)[0])
        along(&job.out, path, MERIT_COST)[i] = cost
        along(&job.out, path, MERIT_RADIUS)[i] = (
            THIN_RADIUS + above(c.strength, SWELLS) * part_way(BOLD_RADIUS, c.feature)
            + c.feature * c.breadth * BROAD_RADIUS
        )
        along(&job.out, path, MERIT_SLACK)[i] = part_way(CREASE_SLACK, c.feature)


cdef void crease_merits_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef Judging job = (<const Judging *>data)[0]
    cdef Path path = first_path(&job.paths, tile)
    while path.count:
        judge(&job, path, <Crease *>scratch)
        path = next_path(&job.paths, tile, path)


cdef public int pc_crease_merits(
    Image paths, Image response, Image bar, Image outlines, Image cues, Image areas, Image favor,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef int status = check_output(out, MERITS) or check_paths(paths)
    status = status or check_input(paths, POINT_PLANES, out) or check_sampled(response, 1, out)
    status = status or check_sampled(bar, 1, out) or check_sampled(outlines, 1, out)
    status = status or check_sampled(cues, CUES, out) or check_sampled(areas, AREAS, out)
    status = status or check_sampled(favor, 1, out)
    if status:
        return status
    cdef Judging job = Judging(
        paths[0], response[0], bar[0], outlines[0], cues[0], areas[0], favor[0], out[0]
    )
    return run_tiles(
        crease_merits_tile, &job, path_grid(paths), MOST_POINTS * sizeof(Crease), threads
    )
