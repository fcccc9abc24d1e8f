"""A poster's anchors: for each of its colours, the L*a*b* in the picture that it stands for."""

from abi cimport PYCARTOON_MAX_THREADS, PYCARTOON_NO_MEMORY, PYCARTOON_OK, pycartoon_image
from kernels.resample.doubling cimport check_halved
from libc.math cimport pow, sqrt
from libc.stdlib cimport calloc, free
from libc.string cimport memset
from runtime.image cimport Image, check_pair, floats_at, is_field, is_lab
from runtime.tiles cimport ceil_div
from styles.steps.measures cimport check_values, scalar_over
from styles.steps.planes cimport MOST_ANCHORS
from tuning cimport (
    BIN_SIDE,
    CHROMA_WEIGHT,
    CLUSTER_ROUNDS,
    COMMON_POWER,
    FACE_WEIGHT,
    MISFIT,
    MISFIT_CHROMA_LOSS,
    MOUTH_NEAR,
    RANK_SHARE,
    SAMPLE_STEP,
    SKIN_WEIGHT,
)


cdef extern from "runtime/no_python.h":
    pass


cdef enum:
    BINS_A_SIDE = 48  # with a* and b* of 0 in the middle
    BINS = BINS_A_SIDE * BINS_A_SIDE * BINS_A_SIDE // 2


cdef struct Mass:
    double[3] lab
    double weight
    double face_weight  # the part of it that is skin near a face


cdef inline void add(Mass *total, const double *lab, double weight) noexcept nogil:
    cdef int i
    for i in range(3):
        total.lab[i] += lab[i] * weight
    total.weight += weight


cdef inline Mass centre_of(Mass total) noexcept nogil:
    cdef int i
    for i in range(3):
        total.lab[i] /= total.weight
    return total


cdef inline int bin_of(double value, int first, int count) noexcept nogil:
    return <int>min(max(value / BIN_SIDE + first, 0.0), count - 1.0)


cdef int gather(Image lab, Image skin, Image near_face, Mass *bins) noexcept nogil:
    """The picture's colours, from dark to light. Returns how many there are."""
    cdef double[3] color
    cdef double weight, skin_share, face
    cdef Py_ssize_t row, column, x, y
    cdef int i, count = 0
    for row in range(ceil_div(lab.height, SAMPLE_STEP)):
        for column in range(ceil_div(lab.width, SAMPLE_STEP)):
            x, y = column * SAMPLE_STEP, row * SAMPLE_STEP
            for i in range(3):
                color[i] = floats_at(lab, x, y, i)[0]
            skin_share = floats_at(skin, x // 2, y // 2, 0)[0]
            face = scalar_over(floats_at(near_face, x // 4, y // 4, 0)[0], MOUTH_NEAR)
            i = bin_of(color[0], 0, BINS_A_SIDE // 2) * BINS_A_SIDE
            i = (i + bin_of(color[1], BINS_A_SIDE // 2, BINS_A_SIDE)) * BINS_A_SIDE
            i += bin_of(color[2], BINS_A_SIDE // 2, BINS_A_SIDE)
            weight = 1 + SKIN_WEIGHT * skin_share
            add(&bins[i], color, weight)
            bins[i].face_weight += weight * face * skin_share * skin_share
    for i in range(BINS):
        if bins[i].weight > 0:
            weight = 1 + FACE_WEIGHT * bins[i].face_weight / bins[i].weight
            bins[count] = centre_of(bins[i])
            bins[count].weight = pow(bins[count].weight, COMMON_POWER) * weight
            count += 1
    return count


cdef inline int nearest(
    const Mass *color, const Mass *anchors, int count, double *gap
) noexcept nogil:
    """`gap` gets the squared distance."""
    cdef double light, a, b, distance
    cdef int k, best = 0
    for k in range(count):
        light = color.lab[0] - anchors[k].lab[0]
        a, b = color.lab[1] - anchors[k].lab[1], color.lab[2] - anchors[k].lab[2]
        distance = light * light + (a * a + b * b) * CHROMA_WEIGHT
        if k == 0 or distance < gap[0]:
            best, gap[0] = k, distance
    return best


cdef void move_to_means(
    const Mass *colors, int color_count, Mass *anchors, int count, int rounds
) noexcept nogil:
    cdef Mass[MOST_ANCHORS] totals
    cdef double gap = 0
    cdef int _, i, k
    for _ in range(rounds):
        memset(totals, 0, sizeof(totals))
        for i in range(color_count):
            k = nearest(&colors[i], anchors, count, &gap)
            add(&totals[k], &colors[i].lab[0], colors[i].weight)
        for i in range(count):
            if totals[i].weight > 0:
                anchors[i] = centre_of(totals[i])


cdef void cluster(const Mass *colors, int color_count, Mass *anchors, int count) noexcept nogil:
    """k-means, in which each new anchor starts at the colour that is served worst."""
    cdef double gap = 0, worst
    cdef int i, k
    for k in range(count):
        anchors[k], worst = colors[0], 0
        for i in range(color_count if k else 0):
            nearest(&colors[i], anchors, k, &gap)
            if gap * colors[i].weight > worst:
                anchors[k], worst = colors[i], gap * colors[i].weight
        move_to_means(colors, color_count, anchors, k + 1, CLUSTER_ROUNDS if k + 1 == count else 1)


cdef double lightness_at_rank(const Mass *colors, int color_count, double weight) noexcept nogil:
    cdef int i = 0
    while i + 1 < color_count and weight > colors[i].weight:
        weight -= colors[i].weight
        i += 1
    return colors[i].lab[0]


cdef void match(const Mass *colors, int color_count, Mass *anchors, int count) noexcept nogil:
    """The worse a given palette fits, the more it stands for tones by rank, and not for hues."""
    cdef Mass photo, palette
    cdef double gap = 0, misfit = 0, darkest = 100, lightest = 0, rank, tone
    cdef int i, k
    memset(&photo, 0, sizeof(photo))
    palette = photo
    for i in range(color_count):
        nearest(&colors[i], anchors, count, &gap)
        misfit += sqrt(gap) * colors[i].weight
        add(&photo, &colors[i].lab[0], colors[i].weight)
    misfit = scalar_over(misfit / photo.weight, MISFIT)
    for k in range(count):
        add(&palette, &anchors[k].lab[0], 1)
        darkest, lightest = min(darkest, anchors[k].lab[0]), max(lightest, anchors[k].lab[0])
    photo, palette = centre_of(photo), centre_of(palette)
    for k in range(count):
        # Two colours that look alike share one part of the photo.
        rank = 0.5 + (count - 1) * (anchors[k].lab[0] - darkest) / max(lightest - darkest, 1.0)
        tone = lightness_at_rank(colors, color_count, rank / count * photo.weight)
        anchors[k].lab[0] += (tone - anchors[k].lab[0]) * misfit * RANK_SHARE
        for i in range(1, 3):
            gap = (anchors[k].lab[i] - palette.lab[i]) * (1 - misfit * MISFIT_CHROMA_LOSS)
            anchors[k].lab[i] = gap + palette.lab[i] + (photo.lab[i] - palette.lab[i]) * misfit


cdef public int pc_find_anchors(
    Image lab, Image skin, Image near_face, Image palette, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_lab(lab) and is_field(skin) and is_lab(out)
    well_formed = well_formed and out.height == 1 and out.width <= MOST_ANCHORS
    cdef int status = check_pair(well_formed and (palette == NULL or is_lab(palette)), out, palette)
    status = status or check_halved(skin, 1, lab) or check_halved(near_face, 1, skin)
    status = status or check_values(0 <= threads <= PYCARTOON_MAX_THREADS)
    if status:
        return status
    cdef Mass *colors = <Mass *>calloc(BINS, sizeof(Mass))
    if colors == NULL:
        return PYCARTOON_NO_MEMORY
    cdef Mass[MOST_ANCHORS] anchors
    cdef int i, k, count = <int>out.width, color_count = gather(lab, skin, near_face, colors)
    if palette:
        for i in range(3 * count):
            anchors[i // 3].lab[i % 3] = floats_at(palette, i // 3, 0, i % 3)[0]
        match(colors, color_count, anchors, count)
    else:
        cluster(colors, color_count, anchors, count)
    for k in range(count):
        for i in range(3):
            floats_at(out, k, 0, i)[0] = <float>anchors[k].lab[i]
    free(colors)
    return PYCARTOON_OK
