"""Averaging sensor noise away over time, without smearing what moves."""

from abi cimport pycartoon_image
from border cimport REPLICATE, byte_pitch, pad_bytes, padded_bytes
from image cimport Image, bytes_at, check, is_rgb
from libc.stdint cimport int8_t, int16_t, uint8_t
from libc.string cimport memset
from tiling cimport Grid, Tile, grid_of, run_tiles, take


# Limits are 3.5 deviations of noise of σ = 2. Shares of the new frame are in 128ths.
cdef enum:
    MARGIN = 3  # 2 for the 5×5 sum, 1 to share motion between a pixel's channels
    STILL_SHARE = 9
    SUM_LIMIT = 36  # of the change over 5×5: sees faint motion, and fades
    SUM_GAIN = 3
    PIXEL_LIMIT = 7  # of one pixel's change: sees thin things
    PIXEL_GAIN = 24
    LARGEST_CHANGE = 13  # from here on the share is whole


cdef struct Job:
    Image frame
    Image previous
    Image fraction
    Image out
    Grid grid


cdef inline int16_t size_of(int16_t value) noexcept nogil:
    return -value if value < 0 else value


cdef inline void add_changes(
    const uint8_t *now, const uint8_t *before, int16_t sign, Py_ssize_t size, int16_t *columns
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(-3 * MARGIN, size + 3 * MARGIN):
        columns[i] += sign * (now[i] - before[i])


cdef inline void measure_motion(
    const uint8_t *now, const uint8_t *before, const int16_t *columns, Py_ssize_t size,
    int16_t *motion,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef int16_t wide, narrow
    for i in range(-2, size + 2):
        wide = columns[i - 6] + columns[i - 3] + columns[i] + columns[i + 3] + columns[i + 6]
        wide = (size_of(wide) - SUM_LIMIT) * SUM_GAIN
        narrow = (size_of(now[i] - before[i]) - PIXEL_LIMIT) * PIXEL_GAIN
        motion[i] = max(wide, narrow)


cdef inline void blend(
    const uint8_t *now, const uint8_t *before, const int16_t *motion, Py_ssize_t size,
    int8_t *sixteenths, uint8_t *out,
) noexcept nogil:
    cdef Py_ssize_t i
    cdef int16_t share, lag, whole
    for i in range(size):
        share = max(motion[i - 2], motion[i - 1], motion[i], motion[i + 1], motion[i + 2])
        share = min(max(share, <int16_t>STILL_SHARE), <int16_t>128)
        lag = before[i] - now[i]
        lag = min(max(lag, <int16_t>-LARGEST_CHANGE), <int16_t>LARGEST_CHANGE)
        lag = <int16_t>((16 * lag + sixteenths[i]) * (128 - share) + 64) >> 7
        whole = <int16_t>(lag + 8) >> 4
        sixteenths[i] = <int8_t>(lag - 16 * whole)
        out[i] = now[i] + whole


cdef void steady_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef Py_ssize_t y, size = 3 * tile.width, pitch = byte_pitch(job.grid, MARGIN, 3)
    cdef size_t padded = padded_bytes(job.grid, MARGIN, 3)
    cdef uint8_t *now = pad_bytes(job.frame, tile, MARGIN, REPLICATE, take(&scratch, padded), pitch)
    cdef uint8_t *before = pad_bytes(
        job.previous, tile, MARGIN, REPLICATE, take(&scratch, padded), pitch
    )
    cdef int16_t *columns = <int16_t *>memset(take(&scratch, 2 * pitch), 0, 2 * pitch) + 32
    cdef int16_t *motion = <int16_t *>scratch + 32
    for y in range(-2, 2):
        add_changes(now + y * pitch, before + y * pitch, 1, size, columns)
    for y in range(tile.y, tile.y + tile.height):
        add_changes(now + 2 * pitch, before + 2 * pitch, 1, size, columns)
        measure_motion(now, before, columns, size, motion)
        add_changes(now - 2 * pitch, before - 2 * pitch, -1, size, columns)
        blend(
            now, before, motion, size, <int8_t *>bytes_at(job.fraction, tile.x, y),
            bytes_at(job.out, tile.x, y),
        )
        now += pitch
        before += pitch


cdef public int pycartoon_steady(
    Image frame, Image previous, pycartoon_image *fraction, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_rgb(frame) and is_rgb(previous) and is_rgb(fraction) and is_rgb(out)
    cdef int status = check(well_formed, out, frame, previous, fraction)
    status = status or check(well_formed, fraction, frame, previous, NULL)
    if status:
        return status
    cdef Job job = Job(frame, previous, fraction, out, grid_of(out, 2048, 32))
    cdef size_t scratch = 2 * padded_bytes(job.grid, MARGIN, 3)
    scratch += 4 * byte_pitch(job.grid, MARGIN, 3)
    return run_tiles(steady_tile, &job, job.grid, scratch, threads)
