"""Resizing, and the steps of the Gaussian pyramid."""

from abi cimport (
    PYCARTOON_BAD_ARGUMENT,
    PYCARTOON_BAD_IMAGE,
    PYCARTOON_F32,
    PYCARTOON_LINEAR,
    PYCARTOON_NO_MEMORY,
    PYCARTOON_OVERLAP,
    PYCARTOON_PYRAMID_DOWN,
    PYCARTOON_PYRAMID_UP,
    PYCARTOON_U8,
    pycartoon_image,
)
from image cimport Image, bytes_at, floats_at, holds, is_like, overlap
from resampling cimport (
    Resampler,
    close_resampler,
    open_resampler,
    resample_strip,
    resampler_scratch,
    strip_of,
)
from simd cimport LANES
from tiling cimport Grid, Tile, grid_of, run_tiles


cdef struct Job:
    Image image
    Image out
    Resampler resampler


cdef void resize_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef bint interleaved = job.image.type == PYCARTOON_U8
    cdef Py_ssize_t y
    cdef int plane
    cdef void *out
    for plane in range(1 if interleaved else job.image.channels):
        for y from 0 <= y < tile.height by LANES:
            if interleaved:
                out = bytes_at(job.out, tile.x, tile.y + y)
            else:
                out = floats_at(job.out, tile.x, tile.y + y, plane)
            resample_strip(
                &job.resampler, job.image, plane, strip_of(tile, y), <float *>scratch, out,
                job.out.stride,
            )


cdef inline bint is_half(Image small, Image large) noexcept nogil:
    return -1 <= 2 * small.width - large.width <= 1 and -1 <= 2 * small.height - large.height <= 1


cdef public int pycartoon_resize(
    Image image, int resampling, pycartoon_image *out, int threads
) noexcept nogil:
    if not (
        (holds(image, PYCARTOON_U8, 1, 4) or holds(image, PYCARTOON_F32, 1, 4))
        and is_like(out, image)
        and (resampling != PYCARTOON_PYRAMID_DOWN or is_half(out, image))
        and (resampling != PYCARTOON_PYRAMID_UP or is_half(image, out))
    ):
        return PYCARTOON_BAD_IMAGE
    if overlap(image, out):
        return PYCARTOON_OVERLAP
    if not PYCARTOON_LINEAR <= resampling <= PYCARTOON_PYRAMID_UP:
        return PYCARTOON_BAD_ARGUMENT
    # Tiles are sized by what they read: about 512 pixels across.
    cdef Grid grid = grid_of(out, min(max(512 * out.width // image.width, 64), 1024), 32)
    cdef Job job
    cdef int status = PYCARTOON_NO_MEMORY
    job.image, job.out = image, out
    if open_resampler(&job.resampler, image, resampling, grid):
        status = run_tiles(resize_tile, &job, grid, resampler_scratch(&job.resampler), threads)
    close_resampler(&job.resampler)
    return status
