"""Where each block of a frame lay in the frame before, if it looked the same there.

The camera's shift is tried first. Failing that, the nearby whole shifts are searched. Lucas and
Kanade's method then gives the fraction, and tells how much of the change no shift explains.
"""

from abi cimport PYCARTOON_BAD_ARGUMENT, pycartoon_image
from kernels.resample.separable_filter cimport check_apart
from libc.math cimport fabs, floor
from libc.stdint cimport int16_t, uint8_t
from libc.stdlib cimport abs
from runtime.image cimport Image, bytes_at, floats_at, has_fields, is_plane, same_size
from runtime.tiles cimport Tile, grid_of, run_tiles


cdef extern from *:
    # (levels per pixel)²: a block with less slope follows the camera
    const float CAMERA_PULL "0.5f"
    const float CAMERA_SNAP "0.06f"  # pixels, within which the camera's shift is the more exact
    # levels², by which a block may differ and count as the same
    const float UNEXPLAINED_NOISE "4.0f"
    const float UNEXPLAINED_SLOPE "0.05f"  # pixels², times its squared slope, added to that
    const float MOST_LIGHT_CHANGE "0.8f"  # levels; more is a fade or a flash


cdef enum:
    SIDE = 16  # of the window that is compared
    AREA = SIDE * SIDE
    SEARCH = 4  # pixels each way from the camera's shift
    STRAY_COST = 12  # levels for each of those, so that a blank wall stays with the camera


cdef struct Job:
    Image now
    Image before
    Image out
    double right  # from a pixel to where the camera says that it was
    double down


cdef struct Place:
    Py_ssize_t x
    Py_ssize_t y


cdef struct Fit:
    double right
    double down
    bint is_trusted


cdef inline bint has_window_at(Image image, Place p) noexcept nogil:
    """With a pixel to spare, for the slopes."""
    return 0 < p.x < image.width - SIDE and 0 < p.y < image.height - SIDE


cdef inline int difference(const Job *job, Place here, Place there) noexcept nogil:
    cdef const uint8_t *a
    cdef const uint8_t *b
    cdef int x, y, total = 0
    for y in range(SIDE):
        a, b = bytes_at(job.now, here.x, here.y + y), bytes_at(job.before, there.x, there.y + y)
        for x in range(SIDE):
            total += abs(a[x] - b[x])
    return total


cdef inline Place best_match(const Job *job, Place here, Place guess) noexcept nogil:
    cdef Place there, best = guess
    cdef int dx, dy, cost, least = difference(job, here, guess)
    for dy in range(-SEARCH, SEARCH + 1):
        for dx in range(-SEARCH, SEARCH + 1):
            there, cost = Place(guess.x + dx, guess.y + dy), STRAY_COST * (abs(dx) + abs(dy))
            if cost < least and has_window_at(job.before, there):
                cost += difference(job, here, there)
                if cost < least:
                    best, least = there, cost
    return best


cdef inline double mean_of(const int16_t *values) noexcept nogil:
    cdef int i, total = 0
    for i in range(AREA):
        total += values[i]
    return <double>total / AREA


cdef inline double mean_product(const int16_t *a, const int16_t *b) noexcept nogil:
    cdef int i, total = 0
    for i in range(AREA):
        total += a[i] * b[i]
    return <double>total / AREA


cdef inline Fit fit_at(
    const Job *job, Place here, Place there, double right, double down
) noexcept nogil:
    """Along an edge, or where there is none, the fraction tends to `right` and `down`."""
    cdef int16_t[AREA] across, upright, change  # the slopes are four times too large
    cdef Py_ssize_t i = job.now.stride, k = job.before.stride
    cdef const uint8_t *a
    cdef const uint8_t *b
    cdef int x, y
    for y in range(SIDE):
        a, b = bytes_at(job.now, here.x, here.y + y), bytes_at(job.before, there.x, there.y + y)
        for x in range(SIDE):
            across[y * SIDE + x] = a[x + 1] - a[x - 1] + b[x + 1] - b[x - 1]
            upright[y * SIDE + x] = a[x + i] - a[x - i] + b[x + k] - b[x - k]
            change[y * SIDE + x] = a[x] - b[x]
    cdef double xx = mean_product(across, across) / 16, xy = mean_product(across, upright) / 16
    cdef double yy = mean_product(upright, upright) / 16, cc = mean_product(change, change)
    cdef double xc = mean_product(across, change) / 4, yc = mean_product(upright, change) / 4
    cdef double p = xx + CAMERA_PULL, q = yy + CAMERA_PULL, scale = 1 / (p * q - xy * xy)
    right, down = xc + CAMERA_PULL * right, yc + CAMERA_PULL * down
    cdef double u = (q * right - xy * down) * scale, v = (p * down - xy * right) * scale

    cdef double unexplained = cc - 2 * (u * xc + v * yc) + u * u * xx + 2 * u * v * xy + v * v * yy
    cdef double light_change = mean_of(change) - (u * mean_of(across) + v * mean_of(upright)) / 4
    cdef bint is_trusted = unexplained < UNEXPLAINED_NOISE + UNEXPLAINED_SLOPE * (xx + yy)
    is_trusted &= fabs(light_change) < MOST_LIGHT_CHANGE and max(fabs(u), fabs(v)) < 0.9
    return Fit(there.x - here.x + u, there.y - here.y + v, is_trusted)


cdef inline Fit follow_block(const Job *job, double x, double y) noexcept nogil:
    """Given its centre. At the frame's edge the window moves inwards."""
    cdef Py_ssize_t right = <Py_ssize_t>floor(job.right + 0.5)
    cdef Py_ssize_t down = <Py_ssize_t>floor(job.down + 0.5)
    cdef Place here = Place(
        min(max(<Py_ssize_t>x - SIDE // 2, 1), job.now.width - SIDE - 1),
        min(max(<Py_ssize_t>y - SIDE // 2, 1), job.now.height - SIDE - 1),
    )
    cdef Place guess = Place(here.x + right, here.y + down)
    if not (has_window_at(job.now, here) and has_window_at(job.before, guess)):
        return Fit(0, 0, False)
    cdef Fit fit = fit_at(job, here, guess, job.right - right, job.down - down)
    if not fit.is_trusted:
        fit = fit_at(job, here, best_match(job, here, guess), 0, 0)
    if max(fabs(fit.right - job.right), fabs(fit.down - job.down)) < CAMERA_SNAP:
        fit.right, fit.down = job.right, job.down
    return fit


cdef void follow_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef double width = <double>job.now.width / job.out.width
    cdef double height = <double>job.now.height / job.out.height
    cdef Py_ssize_t x, y
    cdef Fit fit
    for y in range(tile.y, tile.y + tile.height):
        for x in range(tile.x, tile.x + tile.width):
            fit = follow_block(job, (x + 0.5) * width, (y + 0.5) * height)
            floats_at(job.out, x, y, 0)[0] = <float>(fit.right / job.now.width)
            floats_at(job.out, x, y, 1)[0] = <float>(fit.down / job.now.height)
            floats_at(job.out, x, y, 2)[0] = fit.is_trusted


cdef public int pc_follow(
    Image now, Image before, double right, double down, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_plane(now) and is_plane(before) and has_fields(out, 3)
    cdef int status = check_apart(well_formed and same_size(now, before), out, now)
    status = status or check_apart(True, out, before)
    if status:
        return status
    if not fabs(right) + fabs(down) < 1e3:
        return PYCARTOON_BAD_ARGUMENT
    cdef Job job = Job(now, before, out, right * now.width, down * now.height)
    return run_tiles(follow_tile, &job, grid_of(out, 128, 4), 0, threads)
