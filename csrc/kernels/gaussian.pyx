"""Gaussian blur."""

from abi cimport PYCARTOON_BAD_ARGUMENT, pycartoon_image
from border cimport MIRROR, float_pitch, pad_floats, padded_floats, padded_rows, take_rows
from gauss cimport Gaussian, blur_row, gaussian_of
from image cimport Image, check_pair, floats_at, is_field
from libc.string cimport memcpy
from tiling cimport Grid, Tile, run_tiles, window_grid


cdef struct Job:
    Image field
    Image out
    Grid grid
    Gaussian gaussian


cdef void blur_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef int margin = job.gaussian.radius
    cdef Py_ssize_t y, pitch = float_pitch(job.grid, margin)
    cdef float *padded = pad_floats(job.field, 0, tile, job.grid, margin, MIRROR, &scratch)
    cdef float *rows = take_rows(&scratch, 2, margin, pitch)
    for y in range(tile.height):
        blur_row(&job.gaussian, padded + y * pitch, pitch, tile.width, rows + pitch, rows)
        memcpy(floats_at(job.out, tile.x, tile.y + y, 0), rows, tile.width * sizeof(float))


cdef public int pycartoon_gaussian(
    Image field, double sigma, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_pair(is_field(field) and is_field(out), out, field)
    if status:
        return status
    if not 0.1 <= sigma <= 32:
        return PYCARTOON_BAD_ARGUMENT
    cdef Gaussian gaussian = gaussian_of(sigma)
    cdef Grid grid = window_grid(out, gaussian.radius)
    cdef Job job = Job(field, out, grid, gaussian)
    cdef size_t scratch = padded_floats(grid, gaussian.radius)
    scratch += padded_rows(grid, gaussian.radius, 2)
    return run_tiles(blur_tile, &job, grid, scratch, threads)
