"""Holding back the small changes of a drawing that the scene's motion does not explain.

A point that lay between pixels is compared with the range of those around it. Interpolating them
would blur the drawing a little more in each frame.
"""

from abi cimport pycartoon_image
from kernels.resample.separable_filter cimport check_apart
from libc.math cimport ceil, fabs, floor
from libc.stdint cimport uint8_t
from libc.string cimport memcpy
from runtime.image cimport Image, bytes_at, check, floats_at, has_fields, is_rgb
from runtime.tiles cimport Tile, aligned, grid_of, run_tiles, take


cdef extern from *:
    # pixels of the drawing; a shift this near a whole one counts as that
    const float WHOLE_SHIFT "0.15f"
    # levels by which a channel may go against the others in a change of tone
    const int HUE_NOISE "3"
    const int SUDDEN_CHANGE "100"  # levels; a drawing's change of this much is shown at once


cdef struct Job:
    Image drawn
    Image before
    Image motion
    Image out


cdef struct Run:  # along one axis: the part of a block that was in view, and where
    Py_ssize_t start
    Py_ssize_t end
    Py_ssize_t near  # offsets to the pixels on both sides of where a point was
    Py_ssize_t far


cdef struct Patch:
    Run across
    Run down


cdef inline Run run_of(
    Py_ssize_t block, Py_ssize_t blocks, Py_ssize_t size, double share
) noexcept nogil:
    cdef double shift = share * size if fabs(share) < 1 else size
    cdef Run run
    run.near = <Py_ssize_t>floor(shift + WHOLE_SHIFT)
    run.far = <Py_ssize_t>ceil(shift - WHOLE_SHIFT)
    run.start = max(block * size // blocks, -run.near)
    run.end = min((block + 1) * size // blocks, size - run.far)
    return run


cdef inline uint8_t excess(uint8_t a, uint8_t b) noexcept nogil:
    return max(a, b) - b


cdef inline uint8_t halfway(uint8_t a, uint8_t b) noexcept nogil:
    return (a + b + 1) >> 1


cdef inline uint8_t held_back(uint8_t change, const uint8_t *opposite) noexcept nogil:
    """Three quarters of a small change, less two levels so that it ends.

    None of a sudden one, which would linger. None either where another channel went the opposite
    way, since the motion was found in grey and cannot vouch for a change of hue.
    """
    cdef uint8_t hue = excess(max(opposite[-1], opposite[1]), HUE_NOISE)  # the other two channels
    cdef uint8_t most = halfway(halfway(change, 0), change)
    most = excess(most, <uint8_t>(2 + min(hue, <uint8_t>15) * 16))
    return min(most, excess(SUDDEN_CHANGE, change))


cdef inline void find_changes(
    const uint8_t *drawn, const uint8_t *upper, const uint8_t *lower, Py_ssize_t step,
    Py_ssize_t size, uint8_t *rises, uint8_t *falls,
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(size):
        rises[i] = excess(drawn[i], max(upper[i], upper[i + step], lower[i], lower[i + step]))
    for i in range(size):
        falls[i] = excess(min(upper[i], upper[i + step], lower[i], lower[i + step]), drawn[i])
    rises[-1], falls[-1] = rises[2], falls[2]
    rises[size], falls[size] = rises[size - 3], falls[size - 3]


cdef inline void ease_row(
    const Job *job, Patch p, Py_ssize_t y, uint8_t *rises, uint8_t *falls
) noexcept nogil:
    cdef Py_ssize_t i, x = p.across.start, size = 3 * (p.across.end - x)
    cdef uint8_t *drawn = bytes_at(job.drawn, x, y)
    find_changes(
        drawn, bytes_at(job.before, x + p.across.near, y + p.down.near),
        bytes_at(job.before, x + p.across.near, y + p.down.far),
        3 * (p.across.far - p.across.near), size, rises, falls,
    )
    for i in range(size):
        drawn[i] += held_back(falls[i], rises + i) - held_back(rises[i], falls + i)


cdef inline Patch patch_of(const Job *job, Py_ssize_t x, Py_ssize_t y) noexcept nogil:
    """That of one block. It is empty if the block is not trusted."""
    cdef Image motion = job.motion
    cdef Patch patch = Patch(
        run_of(x, motion.width, job.out.width, floats_at(motion, x, y, 0)[0]),
        run_of(y, motion.height, job.out.height, floats_at(motion, x, y, 1)[0]),
    )
    if not floats_at(motion, x, y, 2)[0] > 0:
        patch.across.end = patch.across.start
    return patch


cdef inline bint continues(Patch first, Patch second) noexcept nogil:
    return (
        first.across.start < first.across.end == second.across.start < second.across.end
        and first.across.near == second.across.near and first.across.far == second.across.far
        and first.down.near == second.down.near and first.down.far == second.down.far
    )


cdef inline size_t line_size(Image out) noexcept nogil:
    return aligned(3 * out.width + 2)


cdef void ease_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    """A tile is a row of blocks. Those that moved alike are joined, as long runs are faster."""
    cdef const Job *job = <const Job *>data
    cdef uint8_t *rises = <uint8_t *>take(&scratch, line_size(job.out)) + 1
    cdef uint8_t *falls = <uint8_t *>take(&scratch, line_size(job.out)) + 1
    cdef Patch *patches = <Patch *>scratch
    cdef Run rows = run_of(tile.y, job.motion.height, job.out.height, 0)
    cdef Py_ssize_t i, y, count = 0
    cdef Patch p
    for i in range(job.motion.width):
        p = patch_of(job, i, tile.y)
        if count and continues(patches[count - 1], p):
            patches[count - 1].across.end = p.across.end
        elif p.across.start < p.across.end:
            patches[count] = p
            count += 1
    for y in range(rows.start, rows.end):
        for i in range(count):
            p = patches[i]
            if p.down.start <= y < p.down.end:
                ease_row(job, p, y, rises, falls)
        memcpy(bytes_at(job.out, 0, y), bytes_at(job.drawn, 0, y), 3 * job.out.width)


cdef public int pc_ease(
    pycartoon_image *drawn, Image before, Image motion, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_rgb(drawn) and is_rgb(before) and is_rgb(out)
    cdef int status = check(well_formed, out, drawn, before, NULL)
    status = status or check_apart(has_fields(motion, 3), out, motion)
    status = status or check_apart(True, drawn, before) or check_apart(True, drawn, motion)
    if status:
        return status
    cdef Job job = Job(drawn, before, motion, out)
    cdef size_t scratch = 2 * line_size(out) + motion.width * sizeof(Patch)
    return run_tiles(ease_tile, &job, grid_of(motion, motion.width, 1), scratch, threads)
