"""From paths to pen strokes: which stretches to draw, made smooth, and tapered at free ends."""

from abi cimport pycartoon_image
from libc.math cimport sqrtf
from libc.stdint cimport uint8_t
from libc.string cimport memcpy
from runtime.image cimport Image, check_values, floats_at, row_size
from runtime.tiles cimport Tile, run_tiles
from styles.steps.measures cimport check_input
from styles.steps.planes cimport (
    MERITS,
    MERIT_COST,
    MERIT_GAIN,
    MERIT_RADIUS,
    MERIT_SLACK,
    POINT_JOINS,
    POINT_PLANES,
    POINT_REST,
    POINT_SIZE,
    POINT_X,
    POINT_Y,
)
from styles.tracing.paths cimport (
    MOST_POINTS,
    Path,
    along,
    check_paths,
    first_path,
    next_path,
    path_grid,
)


cdef extern from *:
    const float TAPER "10.0f"  # points
    const float TIP_RADIUS "0.7f"  # fine px


cdef enum:
    FAIRING_PASSES = 40  # of [1 2 1] / 4
    LAST_PASSES = 2  # over what the slack has left of the tracer's jitter
    WAS_DOWN_IF_UP = 1  # the pen at the point before, on the best way to each state
    WAS_DOWN_IF_DOWN = 2


cdef struct Penning:
    Image paths
    Image merits
    Image out
    float joining_cost


cdef struct Scratch:
    float[MOST_POINTS] spare
    uint8_t[MOST_POINTS] is_down


cdef inline float cost_at(const Penning *job, Path path, Py_ssize_t i) noexcept nogil:
    cdef float cost = along(job.merits, path, MERIT_COST)[i]
    return cost * job.joining_cost if along(job.paths, path, POINT_JOINS)[i] else cost


cdef void choose(const Penning *job, Path path, uint8_t *is_down) noexcept nogil:
    """Viterbi's algorithm, for the most gain less costs: gaps are bridged, and dashes left out."""
    cdef const float *gain = along(job.merits, path, MERIT_GAIN)
    cdef float cost, up = 0, down = gain[0] - cost_at(job, path, 0)
    cdef Py_ssize_t i
    is_down[0] = 0
    for i in range(1, path.count):
        cost = along(job.merits, path, MERIT_COST)[i]
        is_down[i] = (down - cost > up) * WAS_DOWN_IF_UP + (down > up - cost) * WAS_DOWN_IF_DOWN
        up, down = max(up, down - cost), max(down, up - cost) + gain[i]
    cdef bint state = down - cost_at(job, path, path.count - 1) > up
    for i in range(path.count - 1, -1, -1):
        state, is_down[i] = is_down[i] & (WAS_DOWN_IF_DOWN if state else WAS_DOWN_IF_UP) > 0, state


cdef void relax(float *values, float *spare, Py_ssize_t count, int passes) noexcept nogil:
    """An even number of times. The ends stay."""
    cdef Py_ssize_t i
    cdef int _
    spare[0], spare[count - 1] = values[0], values[count - 1]
    for _ in range(passes):
        for i in range(1, count - 1):
            spare[i] = (values[i - 1] + values[i + 1] + values[i] + values[i]) * <float>0.25
        values, spare = spare, values


cdef void fair(const Penning *job, Path stroke, float *spare) noexcept nogil:
    """No point moves beyond its slack, so a wobble goes and a corner stays."""
    cdef float *x = along(job.out, stroke, POINT_X)
    cdef float *y = along(job.out, stroke, POINT_Y)
    cdef const float *traced_x = along(job.paths, stroke, POINT_X)
    cdef const float *traced_y = along(job.paths, stroke, POINT_Y)
    cdef const float *slack = along(job.merits, stroke, MERIT_SLACK)
    cdef float right, down, share
    cdef Py_ssize_t i
    relax(x, spare, stroke.count, FAIRING_PASSES)
    relax(y, spare, stroke.count, FAIRING_PASSES)
    for i in range(stroke.count):
        right, down = x[i] - traced_x[i], y[i] - traced_y[i]
        share = slack[i] / sqrtf(slack[i] * slack[i] + right * right + down * down + <float>1e-12)
        x[i], y[i] = traced_x[i] + right * share, traced_y[i] + down * share
    relax(x, spare, stroke.count, LAST_PASSES)
    relax(y, spare, stroke.count, LAST_PASSES)


cdef void taper(const Penning *job, Path stroke) noexcept nogil:
    cdef Py_ssize_t i, last = stroke.count - 1
    cdef const float *joins = along(job.paths, stroke, POINT_JOINS)
    cdef float way, radius
    for i in range(stroke.count):
        way = min(i + joins[0] * TAPER, last - i + joins[last] * TAPER, <float>TAPER) / TAPER
        radius = along(job.merits, stroke, MERIT_RADIUS)[i]
        along(job.out, stroke, POINT_SIZE)[i] = TIP_RADIUS + (radius - TIP_RADIUS) * way * (2 - way)
        along(job.out, stroke, POINT_REST)[i] = last - i


cdef void pen_tile(const void *data, Tile tile, char *memory) noexcept nogil:
    cdef const Penning *job = <const Penning *>data
    cdef Scratch *scratch = <Scratch *>memory
    cdef Path path = first_path(job.paths, tile)
    cdef Py_ssize_t i, count
    while path.count:
        choose(job, path, scratch.is_down)
        count = 0
        for i in range(path.count - 1, -1, -1):
            count = count + 1 if scratch.is_down[i] else 0
            if count and not (i and scratch.is_down[i - 1]):
                fair(job, Path(path.first + i, count), scratch.spare)
                taper(job, Path(path.first + i, count))
        path = next_path(job.paths, tile, path)


cdef public int pc_pen_strokes(
    Image paths, Image merits, double joining_cost, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int plane, status = check_paths(out) or check_input(paths, POINT_PLANES, out)
    status = status or check_input(merits, MERITS, out) or check_values(0 <= joining_cost <= 1)
    if status:
        return status
    cdef Py_ssize_t i
    for plane in range(POINT_PLANES):
        memcpy(floats_at(out, 0, 0, plane), floats_at(paths, 0, 0, plane), row_size(out))
    for i in range(out.width):
        floats_at(out, i, 0, POINT_REST)[0] = floats_at(out, i, 0, POINT_SIZE)[0] = 0
    cdef Penning job = Penning(paths, merits, out, joining_cost)
    return run_tiles(pen_tile, &job, path_grid(paths), sizeof(Scratch), threads)
