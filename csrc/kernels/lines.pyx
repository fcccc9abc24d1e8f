"""Line drawings: by a difference of Gaussians, and by Kirsch's compass operator."""

from abi cimport PYCARTOON_BAD_ARGUMENT, pycartoon_image
from border cimport MIRROR, float_pitch, pad_floats, padded_floats, padded_rows, take_rows
from gauss cimport Gaussian, blur_row, gaussian_of
from image cimport Image, check_pair, floats_at, is_field, is_plane
from libc.math cimport sqrt
from simd cimport LANES, load, splat, store_n, vf, vmax, vmin
from tiling cimport Grid, Tile, run_tiles, window_grid
from vmath cimport tanh


cdef struct Job:
    Image lightness
    Image out
    Grid grid
    float to_lightness  # the factor that brings the input to 0..100
    float sharpness
    float threshold  # Kirsch's, or the share of the surround that the DoG subtracts
    Gaussian centre
    Gaussian surround


cdef inline vf ink(vf response, float sharpness) noexcept nogil:
    return 1 + tanh(vmin(response, splat(0)) * sharpness)


cdef void dog_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef int margin = job.surround.radius
    cdef Py_ssize_t x, y, pitch = float_pitch(job.grid, margin)
    cdef float *padded = pad_floats(job.lightness, 0, tile, job.grid, margin, MIRROR, &scratch)
    cdef float *centre = take_rows(&scratch, 3, margin, pitch)
    cdef float *surround = centre + pitch
    cdef float tau = job.threshold, sharpness = job.sharpness * job.to_lightness
    cdef float *out
    for y in range(tile.height):
        blur_row(&job.centre, padded + y * pitch, pitch, tile.width, surround + pitch, centre)
        blur_row(&job.surround, padded + y * pitch, pitch, tile.width, surround + pitch, surround)
        out = floats_at(job.out, tile.x, tile.y + y, 0)
        for x from 0 <= x < tile.width by LANES:
            store_n(
                out + x, ink(load(centre + x) - load(surround + x) * tau, sharpness), tile.width - x
            )


cdef void kirsch_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef Py_ssize_t x, y, pitch = float_pitch(job.grid, 1)
    cdef float *padded = pad_floats(job.lightness, 0, tile, job.grid, 1, MIRROR, &scratch)
    cdef Py_ssize_t[8] compass = [
        -pitch - 1, -pitch, -pitch + 1, 1, pitch + 1, pitch, pitch - 1, -1
    ]
    cdef float scale = job.to_lightness / 15  # a step of height h answers 15 h
    cdef vf[8] ring
    cdef vf total, best
    cdef float *out
    cdef int i
    for y in range(tile.height):
        out = floats_at(job.out, tile.x, tile.y + y, 0)
        for x from 0 <= x < tile.width by LANES:
            total, best = splat(0), splat(-1e30)
            for i in range(8):
                ring[i] = load(padded + y * pitch + x + compass[i])
                total += ring[i]
            for i in range(8):
                best = vmax(best, ring[i] + ring[(i + 1) & 7] + ring[(i + 2) & 7])
            best = (best * 8 - total * 3) * scale  # 5 for three neighbours, -3 for the others
            store_n(out + x, ink(job.threshold - best, job.sharpness), tile.width - x)


cdef int prepare(
    Job *job, Image lightness, double threshold, double sharpness, Image out
) noexcept nogil:
    cdef bint well_formed = (is_plane(lightness) or is_field(lightness)) and is_field(out)
    cdef int status = check_pair(well_formed, out, lightness)
    if status:
        return status
    if not (0 <= threshold <= 100 and 0 <= sharpness <= 100):
        return PYCARTOON_BAD_ARGUMENT
    job.lightness, job.out, job.threshold, job.sharpness = lightness, out, threshold, sharpness
    job.to_lightness = 100.0 / 255 if is_plane(lightness) else 1
    return status


cdef public int pycartoon_dog_lines(
    Image lightness, double sigma, double tau, double sharpness, pycartoon_image *out, int threads
) noexcept nogil:
    cdef Job job
    cdef int status = prepare(&job, lightness, tau, sharpness, out)
    if status:
        return status
    if not (0.1 <= sigma <= 16 and tau <= 2):
        return PYCARTOON_BAD_ARGUMENT
    job.centre, job.surround = gaussian_of(sigma), gaussian_of(sigma * sqrt(1.6))
    cdef int margin = job.surround.radius
    job.grid = window_grid(out, margin)
    cdef size_t scratch = padded_floats(job.grid, margin) + padded_rows(job.grid, margin, 3)
    return run_tiles(dog_tile, &job, job.grid, scratch, threads)


cdef public int pycartoon_kirsch_lines(
    Image lightness, double threshold, double sharpness, pycartoon_image *out, int threads
) noexcept nogil:
    cdef Job job
    cdef int status = prepare(&job, lightness, threshold, sharpness, out)
    if status:
        return status
    job.grid = window_grid(out, 1)
    return run_tiles(kirsch_tile, &job, job.grid, padded_floats(job.grid, 1), threads)
