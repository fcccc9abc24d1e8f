"""Following the crests of a field from its peaks, the highest first, as paths.

A step is one pixel of the flow, which may be coarser than the field.
"""

from abi cimport PYCARTOON_MAX_THREADS, PYCARTOON_NO_MEMORY, PYCARTOON_OK, pycartoon_image
from libc.math cimport sqrtf
from libc.stdint cimport INT32_MAX, int32_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset
from runtime.image cimport Image, bytes_at, check_values, floats_at
from runtime.spares cimport give_back, take_block
from styles.steps.measures cimport check_input
from styles.steps.planes cimport POINT_JOINS, POINT_REST, POINT_SIZE, POINT_X, POINT_Y
from styles.tracing.paths cimport (
    MOST_POINTS,
    Path,
    Point,
    along,
    check_paths,
    check_sampled,
    in_plane,
    moved,
    nearest,
    unit,
    within,
)


cdef extern from *:
    const float INERTIA "0.35f"  # share of its heading that a step keeps
    const float SHARPEST_TURN "0.72f"  # cosine; where the flow turns more, the heading is kept
    const float MOST_SWERVE "0.4f"  # to the side, as a share of a step


cdef enum:
    MOST_LOST = 4  # steps off any crest, by which a gap is bridged
    FEWEST_POINTS = 4
    MARK_DELAY = 4  # steps, so that a path does not run into its own marks
    MARGIN = 2  # pixels, in which the samples of a step lie
    LEVELS = 256


cdef struct Visit:
    Point place
    float height


cdef struct Tracer:
    pycartoon_image strength
    pycartoon_image flow
    pycartoon_image drawn
    float scale  # pixels of those two for each of `strength`
    float stride  # the inverse
    float floor
    uint8_t *taken


cdef inline float height_at(const Tracer *t, Point p) noexcept nogil:
    cdef int x = <int>p.x, y = <int>p.y
    cdef const float *upper = floats_at(&t.strength, x, y, 0)
    cdef const float *lower = floats_at(&t.strength, x, y + 1, 0)
    cdef float top = upper[0] + (upper[1] - upper[0]) * (p.x - x)
    cdef float bottom = lower[0] + (lower[1] - lower[0]) * (p.x - x)
    return top + (bottom - top) * (p.y - y)


cdef inline bint is_inside(const Tracer *t, Point p) noexcept nogil:
    return (
        MARGIN <= p.x <= t.strength.width - 1 - MARGIN
        and MARGIN <= p.y <= t.strength.height - 1 - MARGIN
    )


cdef inline float onto_border(float place, Py_ssize_t last) noexcept nogil:
    """From the margin, or a bucket fill would go round the end of a stroke."""
    return last if place > last - MARGIN else place if place >= MARGIN else 0


cdef inline uint8_t *mark_at(const Tracer *t, Point p) noexcept nogil:
    return t.taken + <int>(p.y + <float>0.5) * t.strength.width + <int>(p.x + <float>0.5)


cdef inline bint is_taken(const Tracer *t, Point p) noexcept nogil:
    return mark_at(t, p)[0] or nearest(&t.drawn, p, t.scale)[0] > 1


cdef inline void take(const Tracer *t, Point p) noexcept nogil:
    cdef int y
    for y in range(-1, 2):
        memset(mark_at(t, p) + y * t.strength.width - 1, 1, 3)


cdef inline Point with_flow(const Tracer *t, Point p, Point heading) noexcept nogil:
    """The part of `heading` that lies along the flow."""
    cdef const float *flow = nearest(&t.flow, p, t.scale)
    cdef Point twice = unit(flow[0], in_plane(&t.flow, flow, 1))
    return Point(
        (heading.x - twice.x * heading.x - twice.y * heading.y) * <float>0.5,
        (heading.y - twice.y * heading.x + twice.x * heading.y) * <float>0.5,
    )


cdef inline bint climb(const Tracer *t, Visit *visit, Point heading) noexcept nogil:
    """Sideways, towards the top of a parabola. Whether there is a crest."""
    cdef Point normal = Point(-heading.y, heading.x), p = visit.place
    cdef float left = height_at(t, moved(p, normal, -1)), right = height_at(t, moved(p, normal, 1))
    visit.height = height_at(t, p)
    cdef float bend = 2 * visit.height - left - right, slope = (right - left) * <float>0.5
    cdef float swerve = MOST_SWERVE * t.stride
    if not (bend > 0 and visit.height > t.floor):
        return False
    visit.place = moved(p, normal, within(slope / bend, -swerve, swerve))
    return -2 * bend < slope < 2 * bend


cdef int walk(const Tracer *t, Visit *visits, int way, Point heading, bint *joins) noexcept nogil:
    """From the first visit, forwards or backwards in memory. Returns the count of steps."""
    cdef int step, lost = 0
    cdef Point turned
    cdef float agreement
    cdef Visit *visit
    joins[0] = True
    for step in range(1, MOST_POINTS // 2):
        visit = visits + step * way
        visit[0] = Visit(moved(visit[-way].place, heading, t.stride), visit[-way].height)
        if not is_inside(t, visit.place):
            visit.place.x = onto_border(visit.place.x, t.strength.width - 1)
            visit.place.y = onto_border(visit.place.y, t.strength.height - 1)
            return step
        if is_taken(t, visit.place):
            return step
        turned = with_flow(t, visit.place, heading)
        agreement = sqrtf(turned.x * turned.x + turned.y * turned.y)
        if agreement > SHARPEST_TURN:
            agreement *= INERTIA / (1 - INERTIA)
            heading = unit(turned.x + heading.x * agreement, turned.y + heading.y * agreement)
        lost = 0 if climb(t, visit, heading) else lost + 1
        if lost > MOST_LOST:
            joins[0] = False
            return step - lost
        if step >= 2 * MARK_DELAY:
            take(t, visit[-MARK_DELAY * way].place)
    return MOST_POINTS // 2 - 1


cdef Py_ssize_t trace_from(
    const Tracer *t, Point seed, Visit *middle, Image out, Py_ssize_t first
) noexcept nogil:
    """Returns the count of points that it added."""
    if not is_inside(t, seed) or is_taken(t, seed):
        return 0
    cdef bint is_level = nearest(&t.flow, seed, t.scale)[0] < 0, joins_ahead, joins_behind
    cdef Point heading = with_flow(t, seed, Point(is_level, not is_level))
    heading, middle.place = unit(heading.x, heading.y), seed
    if not (heading.x * heading.x + heading.y * heading.y < 2 and climb(t, middle, heading)):
        return 0
    cdef int i, ahead = walk(t, middle, 1, heading, &joins_ahead)
    cdef int behind = walk(t, middle, -1, Point(-heading.x, -heading.y), &joins_behind)
    cdef Path path = Path(first, behind + 1 + ahead)
    if path.count < FEWEST_POINTS or first + path.count > out.width:
        return 0
    cdef const Visit *visits = middle - behind
    for i in range(path.count):
        if is_inside(t, visits[i].place):
            take(t, visits[i].place)
        along(out, path, POINT_X)[i] = visits[i].place.x
        along(out, path, POINT_Y)[i] = visits[i].place.y
        along(out, path, POINT_REST)[i] = path.count - 1 - i
        along(out, path, POINT_SIZE)[i] = visits[i].height
        along(out, path, POINT_JOINS)[i] = 0
    along(out, path, POINT_JOINS)[0] = joins_behind
    along(out, path, POINT_JOINS)[path.count - 1] = joins_ahead
    return path.count


cdef void chain_peaks(Image peaks, int32_t *first, int32_t *chain) noexcept nogil:
    """A list for each level. An entry is a pixel's index, and that of the next entry or -1."""
    cdef int32_t x, y, count = 0
    cdef uint64_t eight
    cdef const uint8_t *row
    memset(first, -1, LEVELS * sizeof(int32_t))
    for y in range(peaks.height):
        row, x = bytes_at(peaks, 0, y), 0
        while x < peaks.width:
            if x + <int>sizeof(eight) <= peaks.width:
                memcpy(&eight, row + x, sizeof(eight))
                if not eight:  # as nearly all are
                    x += sizeof(eight)
                    continue
            if row[x]:
                chain[count], chain[count + 1] = <int32_t>(y * peaks.width + x), first[row[x]]
                first[row[x]] = count
                count += 2
                x += 1  # its neighbour is on the same crest
            x += 1


cdef public int pc_trace_crests(
    Image strength, Image peaks, Image flow, Image drawn, double floor, pycartoon_image *out,
    int threads,
) noexcept nogil:
    cdef int status = check_paths(out) or check_sampled(strength, 1, out)
    status = status or check_input(peaks, 0, strength) or check_sampled(flow, 2, out)
    status = status or check_input(drawn, 1, flow)
    status = status or check_values(strength.width * strength.height < INT32_MAX // 2)
    status = status or check_values(flow.width <= strength.width <= 2 * flow.width)
    status = status or check_values(floor >= 0 and 0 <= threads <= PYCARTOON_MAX_THREADS)
    if status:
        return status
    cdef Py_ssize_t area = strength.width * strength.height, count = 0
    cdef Tracer t
    t.strength, t.flow, t.drawn = strength[0], flow[0], drawn[0]
    t.scale, t.floor = <float>flow.width / strength.width, floor
    t.stride = 1 / t.scale
    cdef Visit *visits = <Visit *>take_block(
        MOST_POINTS * sizeof(Visit) + (area + strength.height) * sizeof(int32_t) + area
    )
    if visits == NULL:
        return PYCARTOON_NO_MEMORY
    cdef int32_t *chain = <int32_t *>(visits + MOST_POINTS)
    cdef int32_t[LEVELS] first
    cdef int32_t entry, level, width = <int32_t>strength.width
    cdef Point seed
    t.taken = <uint8_t *>memset(chain + area + strength.height, 0, area)
    chain_peaks(peaks, first, chain)
    for level in range(LEVELS - 1, 0, -1):
        entry = first[level]
        while entry >= 0:
            seed, entry = Point(chain[entry] % width, chain[entry] // width), chain[entry + 1]
            count += trace_from(&t, seed, visits + MOST_POINTS // 2, out, count)
    for count in range(count, out.width):
        floats_at(out, count, 0, POINT_REST)[0] = -1
    give_back(visits)
    return PYCARTOON_OK
