# Closing the outline of a portrait that stands against a plain wall.

from libc.stdint cimport uint8_t
from runtime.image cimport bytes_at, floats_at
from styles.scene cimport Scene
from styles.steps.planes cimport SEED_FIGURE
from styles.workspace cimport Layer, Workspace, fill, keep_only, like, nothing
from workspace_kernels cimport (
    gaussian,
    grey_opening,
    keep_components,
    plain_places,
    silhouette_seeds,
    watershed,
)


cdef extern from *:
    const float SHOULDER_HEIGHT "0.4f"  # share of the picture's
    const float MOST_AT_SIDES "0.15f"  # share of the sides' pixels above that


cdef inline bint stands_free(Workspace *w, Layer mask) noexcept nogil:
    """If not, the backdrop is plain only in parts, and the mask holds the rest of it."""
    cdef Py_ssize_t y, count = 0, rows = 0 if w.status else <Py_ssize_t>(
        mask.height * SHOULDER_HEIGHT
    )
    for y in range(rows):
        count += (bytes_at(&mask, 0, y)[0] > 0) + (bytes_at(&mask, mask.width - 1, y)[0] > 0)
    return count <= MOST_AT_SIDES * 2 * rows


cdef extern from *:
    const float NO_SLOPE "0.01f"  # L*a*b* per px
    const float GRAIN_SLOPE "1.2f"  # the same, added for each L* of grain
    const float MOST_INVENTED "0.15f"  # share of the border
    const float MOST_CROSSINGS "3.2f"  # in the mean row that has any


cdef inline bint follows_edges(Workspace *w, Layer mask, Layer relief, double grain) noexcept nogil:
    """If not, there is no body under the face, as in a round portrait on a flat ground.

    Or the border is as ragged as a row of trees.
    """
    cdef Py_ssize_t x, y, before, count = 0, invented = 0, rows = 0
    cdef const uint8_t *row
    for y in range(0 if w.status else mask.height):
        row, before = bytes_at(&mask, 0, y), count
        for x in range(1, mask.width):
            if row[x] != row[x - 1]:
                count += 1
                invented += floats_at(&relief, x, y, 0)[0] < NO_SLOPE + grain * GRAIN_SLOPE
        rows += count > before
    return 0 < count <= MOST_CROSSINGS * rows and invented <= MOST_INVENTED * count


cdef extern from *:
    const float LIGHT_WEIGHT "0.25f"  # × the variance of L*: a wall is lit unevenly
    const float MOST_SPREAD "7.0f"  # L*a*b*, as a standard deviation


cdef inline bint has_one_color(Workspace *w, Layer mask, Layer lab) noexcept nogil:
    """Outside the mask. If not, the backdrop is only blurred, and its shapes have been flooded."""
    cdef double value, count, total, squares, variance = 0
    cdef Py_ssize_t x, y
    cdef int channel
    for channel in range(0 if w.status else 3):
        count = total = squares = 0
        for y in range(0, mask.height, 4):
            for x in range(0, mask.width, 4):
                if not bytes_at(&mask, x, y)[0]:
                    value = floats_at(&lab, x, y, channel)[0]
                    count, total, squares = count + 1, total + value, squares + value * value
        count = max(count, 1.0)
        variance += (squares - total * total / count) / count * (1 if channel else LIGHT_WEIGHT)
    return variance <= MOST_SPREAD * MOST_SPREAD


cdef extern from *:
    const float LEAST_BACKDROP "0.03f"  # share of the picture
    const int SPIKE_SIDE "7"  # px; a crack in the wall is thinner
    const float SILHOUETTE_SIGMA "3.0f"  # px


cdef struct Silhouette:
    Layer border  # 1 in its middle and 0 away from it, or nothing
    bint is_sure


cdef inline Layer border_of(Workspace *w, Layer share) noexcept nogil:
    """In place: along where it is a half."""
    cdef Py_ssize_t x, y
    cdef float border
    cdef float *row
    for y in range(0 if w.status else share.height):
        row = floats_at(&share, 0, y, 0)
        for x in range(share.width):
            border = 4 * row[x] * (1 - row[x])
            row[x] = border * border * border * border
    return share


cdef inline void weigh_border(
    Workspace *w, Layer border, float elsewhere, float added, Layer out
) noexcept nogil:
    cdef Py_ssize_t x, y
    fill(w, out, elsewhere)
    for y in range(0 if w.status else border.height):
        for x in range(border.width):
            floats_at(&out, x, y, 0)[0] += floats_at(&border, x, y, 0)[0] * added


cdef inline Silhouette silhouette_of(Workspace *w, const Scene *scene, Layer relief) noexcept nogil:
    """A plain region that reaches an upper corner floods the picture, until it meets a person."""
    cdef Layer form = scene.canvas.coarse, field = like(scene.broad)
    cdef int mark = w.count, area = <int>(form.width * form.height)
    cdef Layer mask = plain_places(w, scene.steepness, scene.cues, form)
    mask = keep_components(w, mask, area, form)  # which none weighs without a corner
    mask = keep_components(w, mask, <int>(LEAST_BACKDROP * area), form)
    mask = watershed(w, relief, silhouette_seeds(w, mask, scene.cues, form), form)
    mask = keep_components(w, grey_opening(w, mask, SPIKE_SIDE, form), SEED_FIGURE * area, form)
    if not (stands_free(w, mask) and follows_edges(w, mask, relief, scene.grain_left)):
        return Silhouette(keep_only(w, mark, nothing()), False)
    cdef bint is_sure = has_one_color(w, mask, scene.soft)
    cdef Layer border = border_of(w, gaussian(w, mask, SILHOUETTE_SIGMA, field))
    return Silhouette(keep_only(w, mark, border), is_sure)
