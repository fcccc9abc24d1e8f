"""What an outline is worth: how much its two sides differ, and how calm one of them is.

Differences are averaged along the path with their signs. In texture they cancel; along the edge of
a thing they do not.
"""

from abi cimport pycartoon_image
from libc.math cimport fabsf, logf, sqrtf
from runtime.image cimport Image, check_values
from runtime.tiles cimport Tile, run_tiles
from styles.steps.measures cimport check_input, check_output
from styles.steps.planes cimport (
    AREAS,
    AREA_BLURRED,
    AREA_CHEEKS,
    AREA_INTRICATE,
    AREA_PEOPLE,
    AREA_SMALL_FACE,
    CUES,
    CUE_FACE,
    CUE_FINE,
    CUE_NEAR_FACE,
    CUE_SKIN,
    CUE_SKIN_COLOR,
    CUE_SKIN_NEARBY,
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
    below,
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
)
from tuning cimport CHROMA_CONTRAST, IS_ON_FACE, Step


cdef extern from *:
    const float NEAR "2.0f"  # px to each side
    const float FAR "6.0f"  # the same
    const float WIDE "15.0f"  # the same
    const float SKIN_REACH "7.0f"  # the same
    const float CALM_REACH "14.0f"  # the same
    const float RIVAL_REACH "4.5f"  # the same, at which a higher crest makes this one its echo
    const float OUTLINE_MEMORY "0.5f"  # share of the mean so far, at each sample


cdef enum:
    SAMPLE_POINTS = 2  # that share a sample


cdef struct Sides:  # floats only. A pair is for the left and the right.
    float[3] near  # differences in L*a*b*
    float[3] far
    float[3] wide
    float[2] unrest
    float skin_step
    float skin_color  # the lesser
    float height
    float rival
    Point normal
    float on_face
    float on_feature
    float fine
    float lightness


cdef struct Judging:
    pycartoon_image paths
    pycartoon_image lab
    pycartoon_image soft
    pycartoon_image wide
    pycartoon_image contrast
    pycartoon_image unrest
    pycartoon_image cues
    pycartoon_image areas
    pycartoon_image favor
    pycartoon_image out
    float bar


cdef inline void differ(
    Image lab, float scale, Point p, Point normal, float reach, float chroma, float *out
) noexcept nogil:
    cdef const float *left = nearest(lab, moved(p, normal, -reach), scale)
    cdef const float *right = nearest(lab, moved(p, normal, reach), scale)
    cdef int plane
    for plane in range(3):
        out[plane] = in_plane(lab, right, plane) - in_plane(lab, left, plane)
        out[plane] *= chroma if plane else <float>1


cdef inline void sample(const Judging *job, Point p, Sides *s) noexcept nogil:
    cdef Image cues = &job.cues
    cdef const float *cue = nearest(cues, p, 1)
    s.on_face = above(in_plane(cues, cue, CUE_SKIN_NEARBY), IS_ON_FACE)
    s.on_face *= in_plane(cues, cue, CUE_NEAR_FACE)
    s.on_feature, s.fine = in_plane(cues, cue, CUE_FACE), in_plane(cues, cue, CUE_FINE)
    s.fine = max(s.fine, in_plane(&job.areas, nearest(&job.areas, p, 0.5), AREA_SMALL_FACE))
    cdef float chroma = part_way(CHROMA_CONTRAST, s.on_face)
    differ(&job.lab, 1, p, s.normal, NEAR, chroma, s.near)
    differ(&job.soft, 1, p, s.normal, FAR, chroma, s.far)
    differ(&job.wide, 0.25, p, s.normal, WIDE, chroma, s.wide)
    s.lightness = nearest(&job.wide, p, 0.25)[0]
    s.unrest[0] = nearest(&job.unrest, moved(p, s.normal, -CALM_REACH), 0.5)[0]
    s.unrest[1] = nearest(&job.unrest, moved(p, s.normal, CALM_REACH), 0.5)[0]
    cdef const float *left = nearest(cues, moved(p, s.normal, -SKIN_REACH), 1)
    cdef const float *right = nearest(cues, moved(p, s.normal, SKIN_REACH), 1)
    s.skin_step = in_plane(cues, right, CUE_SKIN) - in_plane(cues, left, CUE_SKIN)
    s.skin_color = min(in_plane(cues, left, CUE_SKIN_COLOR), in_plane(cues, right, CUE_SKIN_COLOR))
    s.rival = max(
        nearest(&job.contrast, moved(p, s.normal, -RIVAL_REACH), 1)[0],
        nearest(&job.contrast, moved(p, s.normal, RIVAL_REACH), 1)[0],
        <float>0,  # the contrast is below it on the light side of an edge
    )


cdef inline float dot(const float *a, const float *b) noexcept nogil:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


cdef extern from *:
    const float SLOPE_PER_STEP "0.3f"  # per px: a thin line has slopes, but makes no step
    const float BLURRED_UNREST "3.0f"  # ×, added
    const float LEAST_UNREST "0.1f"  # L*a*b* per px, added
    const float SALIENCE_BAR "7.0f"  # L*a*b* per px, times the root of px
    const Step IS_LIT "STEP(15, 55)"  # L*
    const float DARK_GAIN "0.5f"  # ×, added below that
    const Step IS_SHARP "STEP(.3, .55)"  # the near difference over the far one
    const Step SHARP_GAIN "STEP(0.6, 1)"  # ×, from a soft edge to that
    const Step ENDS_SKIN "STEP(.2, .45)"  # share
    const Step IS_HAIRLINE "STEP(10, 25)"  # L*a*b* of wide difference, there
    const float HAIRLINE_GAIN "0.6f"  # ×, added
    const Step STEPS_AT_ONCE "STEP(.55, .85)"  # share of the wide difference; shading does not
    const float FACE_BAR "3.0f"  # ×, added
    const float SHADING_BAR "3.0f"  # ×, added
    const Step DARKENS_DOWNWARDS "STEP(.2, .6)"  # share of the near difference, as under a chin
    const float CHIN_GAIN "1.0f"  # ×, added
    const float CHIN_BAR_LOSS "0.9f"  # share of the shading's
    const float FEATURE_BAR "8.0f"  # ×, added: creases draw the eyes and the mouth
    const Step IS_MOSTLY_SKIN "STEP(.4, .6)"  # share; at the rim of a face it is a half at most
    const float LETTER_LOSS "0.55f"  # share: they draw letters too
    const Step IS_BEYOND_LETTERS "STEP(15, 40)"  # L*a*b* of wide difference
    const float PEOPLE_GAIN "0.7f"  # ×, added
    const Step OUTDOES_RIVAL "STEP(.4, 1.1)"  # × its height


cdef inline float salience_of(const Judging *job, const Sides *s, const float *area) noexcept nogil:
    cdef Image areas = &job.areas
    cdef float near = sqrtf(dot(s.near, s.near)) + <float>1e-3, wide = sqrtf(dot(s.wide, s.wide))
    cdef float unrest = min(s.unrest[0], s.unrest[1])
    unrest *= 1 + in_plane(areas, area, AREA_BLURRED) * BLURRED_UNREST
    cdef float salience = min(s.height, dot(s.near, s.far) / near * SLOPE_PER_STEP)
    salience *= sqrtf((wide + 1) / (max(unrest, <float>0) + LEAST_UNREST))
    salience *= 1 + below(s.lightness, IS_LIT) * DARK_GAIN
    cdef float hairline = above(fabsf(s.skin_step), ENDS_SKIN) * above(wide, IS_HAIRLINE)
    cdef float sharp = above(near / (sqrtf(dot(s.far, s.far)) + <float>1e-3), IS_SHARP)
    cdef float people = in_plane(areas, area, AREA_PEOPLE)
    salience *= part_way(SHARP_GAIN, max(sharp, hairline)) * (1 + hairline * HAIRLINE_GAIN)
    cdef float straight = s.normal.x * s.normal.x + s.normal.y * s.normal.y
    salience *= straight * straight * above(s.height / (s.rival + <float>1e-3), OUTDOES_RIVAL)
    cdef float letter = in_plane(areas, area, AREA_INTRICATE) * below(wide, IS_BEYOND_LETTERS)
    salience *= (1 - letter * LETTER_LOSS) * (1 + people * PEOPLE_GAIN)
    cdef float shading = below(dot(s.near, s.wide) / (wide * wide + 4), STEPS_AT_ONCE)
    cdef float chin = above(-s.near[0] * s.normal.y / near, DARKENS_DOWNWARDS) * people
    salience *= 1 + chin * s.skin_color * (1 - s.on_face) * CHIN_GAIN
    shading = max(shading, s.on_face) * s.skin_color * (1 - hairline) * (1 - chin * CHIN_BAR_LOSS)
    cdef float bar = 1 + s.on_face * FACE_BAR + shading * SHADING_BAR
    bar += s.on_feature * above(in_plane(areas, area, AREA_CHEEKS), IS_MOSTLY_SKIN) * FEATURE_BAR
    return salience / (bar * job.bar * SALIENCE_BAR)


cdef extern from *:
    const Step OUTLINE_COST "STEP(10, 18)"  # gain, from elsewhere to skin: a sheen is short
    const float BLURRED_COST "25.0f"  # gain, added: only a long line there is more than a dash
    const Step SWELLS "STEP(0, 1.7)"  # gain
    const Step OUTLINE_RADIUS "STEP(1.8, 3.2)"  # fine px, over that
    const float FINE_RADIUS_LOSS "0.3f"  # share
    const Step IS_FIRM "STEP(1.5, 5)"  # L*a*b* per px
    const Step OUTLINE_SLACK "STEP(1.6, 0.5)"  # px, from a faint edge to that
    const float FINE_SLACK_LOSS "0.6f"  # share


cdef inline void judge(const Judging *job, Path path, Sides *sides) noexcept nogil:
    cdef Py_ssize_t i, j, count = (path.count + SAMPLE_POINTS - 1) // SAMPLE_POINTS
    cdef float[MERITS] merits
    cdef float gain
    cdef Point p
    cdef Sides *s
    cdef const float *area
    cdef int plane
    for i in range(count):
        sides[i].normal = normal_of(&job.paths, path, i * SAMPLE_POINTS)
        sides[i].height = along(&job.paths, path, POINT_SIZE)[i * SAMPLE_POINTS]
        sample(job, point_of(&job.paths, path, i * SAMPLE_POINTS), sides + i)
    smooth_along_path(<float *>sides, count, sizeof(Sides) // sizeof(float), OUTLINE_MEMORY)
    for i in range(count):
        p, s = point_of(&job.paths, path, i * SAMPLE_POINTS), sides + i
        area = nearest(&job.areas, p, 0.5)
        gain = logf(max(salience_of(job, s, area), <float>1e-3))
        merits[MERIT_GAIN] = favored(gain, nearest(&job.favor, p, 1)[0])
        merits[MERIT_COST] = part_way(OUTLINE_COST, s.skin_color)
        merits[MERIT_COST] += in_plane(&job.areas, area, AREA_BLURRED) * BLURRED_COST
        merits[MERIT_RADIUS] = part_way(OUTLINE_RADIUS, above(gain, SWELLS))
        merits[MERIT_RADIUS] *= 1 - s.fine * FINE_RADIUS_LOSS
        merits[MERIT_SLACK] = part_way(OUTLINE_SLACK, above(s.height, IS_FIRM))
        merits[MERIT_SLACK] *= 1 - s.fine * FINE_SLACK_LOSS
        for j in range(i * SAMPLE_POINTS, min((i + 1) * SAMPLE_POINTS, path.count)):
            for plane in range(MERITS):
                along(&job.out, path, plane)[j] = merits[plane]


cdef void outline_merits_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef Judging job = (<const Judging *>data)[0]
    cdef Path path = first_path(&job.paths, tile)
    while path.count:
        judge(&job, path, <Sides *>scratch)
        path = next_path(&job.paths, tile, path)


cdef public int pc_outline_merits(
    Image paths, Image lab, Image soft, Image wide, Image contrast, Image unrest, Image cues,
    Image areas, Image favor, double bar, pycartoon_image *out, int threads,
) noexcept nogil:
    cdef int status = check_output(out, MERITS) or check_paths(paths)
    status = status or check_input(paths, POINT_PLANES, out) or check_sampled(lab, 3, out)
    status = status or check_sampled(soft, 3, out) or check_sampled(wide, 3, out)
    status = status or check_sampled(contrast, 1, out) or check_sampled(unrest, 1, out)
    status = status or check_sampled(cues, CUES, out) or check_sampled(areas, AREAS, out)
    status = status or check_sampled(favor, 1, out) or check_values(0.1 <= bar <= 10)
    if status:
        return status
    cdef Judging job = Judging(
        paths[0], lab[0], soft[0], wide[0], contrast[0], unrest[0], cues[0], areas[0], favor[0],
        out[0], bar,
    )
    return run_tiles(
        outline_merits_tile, &job, path_grid(paths), MOST_POINTS * sizeof(Sides), threads
    )
