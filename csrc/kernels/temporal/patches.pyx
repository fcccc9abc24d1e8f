"""What Lucas and Kanade's method needs to know of pairs of small, blurred patches."""

from abi cimport PC_PATCH_FIGURES, PC_PATCH_MARGIN, PC_PATCH_SIDE, pycartoon_image
from kernels.resample.separable_filter cimport check_apart
from libc.math cimport sqrt
from libc.string cimport memset
from runtime.image cimport Image, floats_at, is_field
from runtime.tiles cimport Tile, grid_of, run_tiles


cdef enum:
    INNER = PC_PATCH_SIDE - 2 * PC_PATCH_MARGIN
    COLUMNS = INNER + 2  # whole vectors


cdef enum:  # X and Y are the slopes, C the change, and B the patch before
    X, Y, C, B, XX, XY, YY, XC, YC, CC, BB, TERMS


cdef struct Job:
    Image before
    Image after
    Image out


cdef inline float slope_at(const float *p, Py_ssize_t step) noexcept nogil:
    """Twelve times too large: a difference of the fourth order."""
    return 8 * (p[step] - p[-step]) - (p[2 * step] - p[-2 * step])


cdef inline void find_means(const Job *job, Py_ssize_t patch, double *means) noexcept nogil:
    cdef float[TERMS][COLUMNS] sums
    cdef Py_ssize_t top = patch * PC_PATCH_SIDE + PC_PATCH_MARGIN, i, _row, term
    cdef Py_ssize_t old_pitch = job.before.stride // 4, new_pitch = job.after.stride // 4
    cdef const float *old = floats_at(job.before, PC_PATCH_MARGIN, top % job.before.height, 0)
    cdef const float *new = floats_at(job.after, PC_PATCH_MARGIN, top, 0)
    cdef float x, y, c, b, level = old[0], unit = 1.0 / 24
    memset(sums, 0, sizeof(sums))
    for _row in range(INNER):
        for i in range(COLUMNS):
            x = (slope_at(old + i, 1) + slope_at(new + i, 1)) * unit
            y = (slope_at(old + i, old_pitch) + slope_at(new + i, new_pitch)) * unit
            c, b = old[i] - new[i], old[i] - level
            sums[X][i] += x
            sums[Y][i] += y
            sums[C][i] += c
            sums[B][i] += b
            sums[XX][i] += x * x
            sums[XY][i] += x * y
            sums[YY][i] += y * y
            sums[XC][i] += x * c
            sums[YC][i] += y * c
            sums[CC][i] += c * c
            sums[BB][i] += b * b
        old, new = old + old_pitch, new + new_pitch
    for term in range(TERMS):
        means[term] = 0
        for i in range(INNER):
            means[term] += sums[term][i]
        means[term] /= INNER * INNER


cdef void compare_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef double[TERMS] m
    cdef Py_ssize_t patch
    cdef float *out
    for patch in range(tile.y, tile.y + tile.height):
        find_means(job, patch, m)
        out = floats_at(job.out, 0, patch, 0)
        out[0], out[1], out[2], out[3] = m[YY], m[XY], m[XY], m[XX]
        out[4], out[5] = m[YC] - m[Y] * m[C], m[XC] - m[X] * m[C]  # a fade is no motion
        out[6] = sqrt(max(m[CC] - m[C] * m[C], 0.0))
        out[7] = sqrt(max(m[BB] - m[B] * m[B], 0.0))


cdef inline bint has_patches(Image image) noexcept nogil:
    return is_field(image) and image.width == PC_PATCH_SIDE and image.height % PC_PATCH_SIDE == 0


cdef public int pc_compare_patches(
    Image before, Image after, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = has_patches(before) and has_patches(after) and is_field(out)
    well_formed = well_formed and out.width == PC_PATCH_FIGURES
    well_formed = well_formed and out.height * PC_PATCH_SIDE == after.height
    cdef int status = check_apart(well_formed, out, before) or check_apart(True, out, after)
    if status:
        return status
    cdef Job job = Job(before, after, out)
    return run_tiles(compare_tile, &job, grid_of(out, out.width, 256), 0, threads)
