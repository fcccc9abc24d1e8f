"""Holding back the small changes of a drawing that the scene's motion does not explain.

A point that lay between pixels is compared with the range of those around it. Interpolating them
would blur the drawing a little more in each frame.
"""

from abi cimport pycartoon_image
from kernels.resample.separable_filter cimport check_apart
from libc.math cimport ceil, fabs, floor
from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset
from runtime.image cimport Image, bytes_at, check, floats_at, has_fields, is_rgb
from runtime.tiles cimport Tile, grid_of, run_tiles
from simd.integers cimport badd_saturating, bhalf_sum, bsubtract_saturating
from simd.vectors cimport BYTE_LANES, bload, bmax, bmin, bsplat, bstore, vb
from tuning cimport SUDDEN_CHANGE, WHOLE_SHIFT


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


cdef inline vb held_back(vb change) noexcept nogil:
    """Three quarters of a small change, and none of a sudden one, which would linger."""
    cdef vb most = bhalf_sum(bhalf_sum(change, bsplat(0)), change)
    most = bsubtract_saturating(most, bsplat(2))  # so that it ends
    return bmin(most, bsubtract_saturating(bsplat(SUDDEN_CHANGE), change))


cdef inline void ease_bytes(
    const uint8_t *drawn, const uint8_t *upper, const uint8_t *lower, Py_ssize_t step, uint8_t *out
) noexcept nogil:
    cdef vb a = bload(upper), b = bload(upper + step), c = bload(lower), d = bload(lower + step)
    cdef vb low = bmin(bmin(a, b), bmin(c, d)), high = bmax(bmax(a, b), bmax(c, d))
    cdef vb now = bload(drawn)
    cdef vb eased = badd_saturating(now, held_back(bsubtract_saturating(low, now)))
    bstore(out, bsubtract_saturating(eased, held_back(bsubtract_saturating(now, high))))


cdef inline void ease_row(const Job *job, Run across, Run down, Py_ssize_t y) noexcept nogil:
    cdef const uint8_t *drawn = bytes_at(job.drawn, across.start, y)
    cdef const uint8_t *upper = bytes_at(job.before, across.start + across.near, y + down.near)
    cdef const uint8_t *lower = bytes_at(job.before, across.start + across.near, y + down.far)
    cdef uint8_t *out = bytes_at(job.out, across.start, y)
    cdef Py_ssize_t i, k, size = 3 * (across.end - across.start)
    cdef Py_ssize_t step = 3 * (across.far - across.near)
    cdef uint8_t[4][2 * BYTE_LANES + 3] copies
    if size >= BYTE_LANES:
        for i from 0 <= i < size by BYTE_LANES:
            k = min(i, size - BYTE_LANES)  # the last may overlap the one before
            ease_bytes(drawn + k, upper + k, lower + k, step, out + k)
        return
    memset(copies, 0, sizeof(copies))
    memcpy(copies[0], drawn, size)
    memcpy(copies[1], upper, size + step)
    memcpy(copies[2], lower, size + step)
    ease_bytes(copies[0], copies[1], copies[2], step, copies[3])
    memcpy(out, copies[3], size)


cdef inline void copy_row(
    const Job *job, Py_ssize_t start, Py_ssize_t end, Py_ssize_t y
) noexcept nogil:
    if start < end:
        memcpy(bytes_at(job.out, start, y), bytes_at(job.drawn, start, y), 3 * (end - start))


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


cdef void ease_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    """A tile is a row of blocks. Those that moved alike are joined, as long runs are faster."""
    cdef const Job *job = <const Job *>data
    cdef Patch *patches = <Patch *>scratch
    cdef Run rows = run_of(tile.y, job.motion.height, job.out.height, 0)
    cdef Py_ssize_t i, y, done, count = 0
    cdef Patch p
    for i in range(job.motion.width):
        p = patch_of(job, i, tile.y)
        if count and continues(patches[count - 1], p):
            patches[count - 1].across.end = p.across.end
        elif p.across.start < p.across.end:
            patches[count] = p
            count += 1
    for y in range(rows.start, rows.end):
        done = 0
        for i in range(count):
            p = patches[i]
            if p.down.start <= y < p.down.end:
                copy_row(job, done, p.across.start, y)
                ease_row(job, p.across, p.down, y)
                done = p.across.end
        copy_row(job, done, job.out.width, y)


cdef public int pc_ease(
    Image drawn, Image before, Image motion, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_rgb(drawn) and is_rgb(before) and is_rgb(out)
    cdef int status = check(well_formed, out, drawn, before, NULL)
    status = status or check_apart(has_fields(motion, 3), out, motion)
    if status:
        return status
    cdef Job job = Job(drawn, before, motion, out)
    cdef size_t scratch = motion.width * sizeof(Patch)
    return run_tiles(ease_tile, &job, grid_of(motion, motion.width, 1), scratch, threads)
