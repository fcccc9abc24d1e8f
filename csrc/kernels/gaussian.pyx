"""Gaussian blur."""

from abi cimport PYCARTOON_BAD_ARGUMENT, PYCARTOON_F32, pycartoon_image
from border cimport (
    MIRROR,
    float_pitch,
    pad_row,
    padded_floats,
    padded_rows,
    take_rows,
    write_floats,
)
from gauss cimport Gaussian, blur_row, gaussian_of
from image cimport Image, check_pair, has_fields, holds, is_plane
from tiling cimport Grid, Tile, run_tiles, window_grid


cdef struct Job:
    Image image
    Image out
    Grid grid
    Gaussian gaussian


cdef void blur_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef int margin = job.gaussian.radius
    cdef Py_ssize_t y, pitch = float_pitch(job.grid, margin)
    cdef float *rows = take_rows(&scratch, 2, margin, pitch)
    cdef float *padded = take_rows(&scratch, job.grid.tile_height + 2 * margin, margin, pitch)
    cdef int channel
    padded += margin * pitch
    for channel in range(job.image.channels):
        for y in range(-2 * margin, tile.height):  # copying as it goes, while memory catches up
            pad_row(
                job.image, channel, tile, y + margin, margin, MIRROR, padded + (y + margin) * pitch
            )
            if y >= 0:
                blur_row(&job.gaussian, padded + y * pitch, pitch, tile.width, rows + pitch, rows)
                write_floats(job.out, channel, tile, y, rows)


cdef public int pycartoon_gaussian(
    Image image, double sigma, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_plane(image) or holds(image, PYCARTOON_F32, 1, 4)
    cdef int status = check_pair(well_formed and has_fields(out, image.channels), out, image)
    if status:
        return status
    if not 0.1 <= sigma <= 32:
        return PYCARTOON_BAD_ARGUMENT
    cdef Gaussian gaussian = gaussian_of(sigma)
    cdef Grid grid = window_grid(out, gaussian.radius)
    cdef Job job = Job(image, out, grid, gaussian)
    cdef size_t scratch = padded_floats(grid, gaussian.radius)
    scratch += padded_rows(grid, gaussian.radius, 2)
    return run_tiles(blur_tile, &job, grid, scratch, threads)
