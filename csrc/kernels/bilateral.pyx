"""The full bilateral filter on 8-bit images, as OpenCV defines it."""

from abi cimport PYCARTOON_BAD_ARGUMENT, PYCARTOON_NO_MEMORY, pycartoon_image
from border cimport MIRROR, float_pitch, pad_floats, padded_floats
from image cimport Image, bytes_at, check_pair, is_like, is_plane, is_rgb
from libc.stdint cimport uint8_t
from libc.stdlib cimport free, malloc
from simd cimport LANES, load, narrow_n, splat, vabs, vf
from srgb cimport Color, scaled, store_color
from tiling cimport Grid, Tile, grid_of, run_tiles
from vmath cimport falloff, to_byte


cdef struct Tap:
    int offset
    float exponent  # its spatial weight is exp(-exponent)


cdef struct Job:
    Image image
    Image out
    Grid grid
    int radius
    float color_scale
    int count
    Tap *taps  # all but the centre


cdef inline Color filter_color(const Job *job, const float *p, Py_ssize_t plane) noexcept nogil:
    cdef Color centre = Color(load(p), load(p + plane), load(p + 2 * plane))
    cdef Color other, sums = centre
    cdef vf distance, weight, total = splat(1)
    cdef const float *q
    cdef int i
    for i in range(job.count):
        q = p + job.taps[i].offset
        other = Color(load(q), load(q + plane), load(q + 2 * plane))
        distance = vabs(other.x - centre.x) + vabs(other.y - centre.y) + vabs(other.z - centre.z)
        weight = falloff(distance * distance * job.color_scale + job.taps[i].exponent)
        total += weight
        sums.x += other.x * weight
        sums.y += other.y * weight
        sums.z += other.z * weight
    return scaled(sums, 1 / total)


cdef inline vf filter_grey(const Job *job, const float *p) noexcept nogil:
    cdef vf centre = load(p), difference, weight, change = splat(0), total = splat(1)
    cdef int i
    for i in range(job.count):
        difference = load(p + job.taps[i].offset) - centre
        weight = falloff(difference * difference * job.color_scale + job.taps[i].exponent)
        total += weight
        change += difference * weight
    return centre + change / total


cdef void bilateral_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef Py_ssize_t x, y, pitch = float_pitch(job.grid, job.radius)
    cdef Py_ssize_t plane = padded_floats(job.grid, job.radius) // sizeof(float)
    cdef float *padded = pad_floats(job.image, 0, tile, job.grid, job.radius, MIRROR, &scratch)
    cdef int channel
    cdef uint8_t *out
    for channel in range(1, job.image.channels):
        pad_floats(job.image, channel, tile, job.grid, job.radius, MIRROR, &scratch)
    for y in range(tile.height):
        for x from 0 <= x < tile.width by LANES:
            out = bytes_at(job.out, tile.x + x, tile.y + y)
            if job.image.channels == 3:
                store_color(out, filter_color(job, padded + y * pitch + x, plane), tile.width - x)
            else:
                narrow_n(out, to_byte(filter_grey(job, padded + y * pitch + x)), tile.width - x)


cdef public int pycartoon_bilateral(
    Image image, int diameter, double sigma_color, double sigma_space, pycartoon_image *out,
    int threads,
) noexcept nogil:
    cdef int status = check_pair(
        (is_plane(image) or is_rgb(image)) and is_like(out, image), out, image
    )
    if status:
        return status
    if not (1 <= diameter <= 63 and 1e-3 <= sigma_color <= 1e5 and 1e-3 <= sigma_space <= 1e5):
        return PYCARTOON_BAD_ARGUMENT
    cdef int dx, dy, radius = max(diameter // 2, 1)
    cdef Job job = Job(
        image, out, grid_of(out, 256, 32), radius, 0.5 / (sigma_color * sigma_color), 0, NULL
    )
    job.taps = <Tap *>malloc((2 * radius + 1) * (2 * radius + 1) * sizeof(Tap))
    if job.taps == NULL:
        return PYCARTOON_NO_MEMORY
    for dy in range(-radius, radius + 1):
        for dx in range(-radius, radius + 1):
            if 0 < dx * dx + dy * dy <= radius * radius:
                job.taps[job.count].offset = <int>(dy * float_pitch(job.grid, radius) + dx)
                job.taps[job.count].exponent = (dx * dx + dy * dy) / (2 * sigma_space * sigma_space)
                job.count += 1
    cdef size_t scratch = image.channels * padded_floats(job.grid, radius)
    status = run_tiles(bilateral_tile, &job, job.grid, scratch, threads)
    free(job.taps)
    return status
