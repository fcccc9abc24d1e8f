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


cdef inline Run run_of(
    Py_ssize_t block, Py_ssize_t blocks, Py_ssize_t size, double share
) noexcept nogil:
    cdef double shift = share * size if fabs(share) < 1 else size
    cdef Run run
    run.near, run.far = <Py_ssize_t>floor(shift + WHOLE_SHIFT), <Py_ssize_t>ceil(shift - WHOLE_SHIFT)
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
    cdef vb now = bload(drawn), eased = badd_saturating(now, held_back(bsubtract_saturating(low, now)))
    bstore(out, bsubtract_saturating(eased, held_back(bsubtract_saturating(now, high))))


cdef inline void ease_row(const Job *job, Run across, Run down, Py_ssize_t y) noexcept nogil:
    cdef const uint8_t *drawn = bytes_at(job.drawn, across.start, y)
    cdef const uint8_t *upper = bytes_at(job.before, across.start + across.near, y + down.near)
    cdef const uint8_t *lower = bytes_at(job.before, across.start + across.near, y + down.far)
    cdef uint8_t *out = bytes_at(job.out, across.start, y)
    cdef Py_ssize_t i, k, size = 3 * (across.end - across.start), step = 3 * (across.far - across.near)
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


cdef void ease_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    """A tile is a row of blocks."""
    cdef const Job *job = <const Job *>data
    cdef Image motion = job.motion
    cdef Run across, down = run_of(tile.y, motion.height, job.out.height, 0)
    cdef Py_ssize_t block, y
    for y in range(down.start, down.end):
        memcpy(bytes_at(job.out, 0, y), bytes_at(job.drawn, 0, y), 3 * job.out.width)
    for block in range(motion.width):
        across = run_of(block, motion.width, job.out.width, floats_at(motion, block, tile.y, 0)[0])
        down = run_of(tile.y, motion.height, job.out.height, floats_at(motion, block, tile.y, 1)[0])
        if floats_at(motion, block, tile.y, 2)[0] > 0 and across.start < across.end:
            for y in range(down.start, down.end):
                ease_row(job, across, down, y)


cdef public int pc_ease(
    Image drawn, Image before, Image motion, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check(is_rgb(drawn) and is_rgb(before) and is_rgb(out), out, drawn, before, NULL)
    status = status or check_apart(has_fields(motion, 3), out, motion)
    if status:
        return status
    cdef Job job = Job(drawn, before, motion, out)
    return run_tiles(ease_tile, &job, grid_of(motion, motion.width, 1), 0, threads)
