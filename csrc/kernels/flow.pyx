"""The direction of edges, and filters of fields that follow gradients."""

from abi cimport PYCARTOON_BAD_ARGUMENT, pycartoon_image
from border cimport MIRROR, float_pitch, pad_floats, padded_floats, take_rows
from image cimport Image, check, check_pair, has_fields, is_field, is_lab, is_plane
from simd cimport LANES, load, splat, store, vf, vmax, vsqrt
from spans cimport Span, put, put_bytes, span_of
from stencil cimport Direction, Gradient, curvature_at, direction_of, gradient_at
from tiling cimport Grid, Tile, grid_of, run_tiles, window_grid


cdef struct Job:
    Image image
    Image flow
    Image out
    Grid grid
    int steps
    float amount  # the slope's gain, or the distance to grow


cdef void tensor_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef pycartoon_image out = job.out[0]
    cdef Py_ssize_t x, y, pitch = float_pitch(job.grid, 1)
    cdef float *lightness = pad_floats(job.image, 0, tile, job.grid, 1, MIRROR, &scratch)
    cdef float *green_red = pad_floats(job.image, 1, tile, job.grid, 1, MIRROR, &scratch)
    cdef float *blue_yellow = pad_floats(job.image, 2, tile, job.grid, 1, MIRROR, &scratch)
    cdef Gradient light, a, b
    cdef vf xx, yy
    cdef Span at
    for y in range(tile.height):
        for x from 0 <= x < tile.width by LANES:
            at = span_of(tile, x, y)
            light = gradient_at(lightness + y * pitch + x, pitch)
            a = gradient_at(green_red + y * pitch + x, pitch)
            b = gradient_at(blue_yellow + y * pitch + x, pitch)
            xx, yy = a.x * a.x + b.x * b.x, a.y * a.y + b.y * b.y
            put(&out, 0, at, light.x * light.x - light.y * light.y + (xx - yy) * 0.5)
            put(&out, 1, at, light.x * light.y * 2 + a.x * a.y + b.x * b.y)
            put(&out, 2, at, vsqrt(xx + yy))


cdef public int pycartoon_structure_tensor(
    Image lab, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_pair(is_lab(lab) and has_fields(out, 3), out, lab)
    if status:
        return status
    cdef Job job = Job(lab, NULL, out, window_grid(out, 1), 0, 0)
    return run_tiles(tensor_tile, &job, job.grid, 3 * padded_floats(job.grid, 1), threads)


cdef inline void diffuse_row(
    const float *row, Py_ssize_t pitch, const float *cosines, const float *sines, Py_ssize_t start,
    Py_ssize_t end, float *out,
) noexcept nogil:
    cdef Py_ssize_t x
    cdef Direction d
    for x from start <= x < end by LANES:
        d = Direction(load(cosines + x), load(sines + x))
        store(out + x, load(row + x) + curvature_at(row + x, pitch, d).along * splat(0.4))


cdef void along_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    """All steps run in cache. Each spoils one more line of the margin, which the next skips."""
    cdef const Job *job = <const Job *>data
    cdef pycartoon_image out = job.out[0]
    cdef int margin = job.steps, reach
    cdef Py_ssize_t x, y, i, pitch = float_pitch(job.grid, margin)
    cdef float *spare = take_rows(&scratch, job.grid.tile_height + 2 * margin, margin, pitch)
    cdef float *field = pad_floats(job.image, 0, tile, job.grid, margin, MIRROR, &scratch)
    cdef float *cosines = pad_floats(job.flow, 0, tile, job.grid, margin, MIRROR, &scratch)
    cdef float *sines = pad_floats(job.flow, 1, tile, job.grid, margin, MIRROR, &scratch)
    cdef Direction d
    spare += margin * pitch
    for y in range(-margin, tile.height + margin):
        for x from lanes_before(margin) <= x < tile.width + margin by LANES:
            i = y * pitch + x
            d = direction_of(load(cosines + i), load(sines + i))
            store(cosines + i, d.cosine)
            store(sines + i, d.sine)
    for reach in range(margin - 1, -1, -1):
        for y in range(-reach, tile.height + reach):
            i = y * pitch
            diffuse_row(
                field + i, pitch, cosines + i, sines + i, lanes_before(reach), tile.width + reach,
                spare + i,
            )
        field, spare = spare, field
    for y in range(tile.height):
        for x from 0 <= x < tile.width by LANES:
            put(&out, 0, span_of(tile, x, y), load(field + y * pitch + x))


cdef inline Py_ssize_t lanes_before(Py_ssize_t margin) noexcept nogil:
    return -((margin + LANES - 1) // LANES * LANES)


cdef public int pycartoon_smooth_along(
    Image field, Image flow, int steps, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_field(field) and has_fields(flow, 2) and is_field(out)
    cdef int status = check(well_formed, out, field, flow, NULL)
    if status:
        return status
    if not 1 <= steps <= 32:
        return PYCARTOON_BAD_ARGUMENT
    cdef Job job = Job(field, flow, out, grid_of(out, 256, 80), steps, 0)
    return run_tiles(along_tile, &job, job.grid, 4 * padded_floats(job.grid, steps), threads)


cdef void slope_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef Py_ssize_t x, y, pitch = float_pitch(job.grid, 1)
    cdef float *field = pad_floats(job.image, 0, tile, job.grid, 1, MIRROR, &scratch)
    cdef Gradient g
    for y in range(tile.height):
        for x from 0 <= x < tile.width by LANES:
            g = gradient_at(field + y * pitch + x, pitch)
            put_bytes(job.out, span_of(tile, x, y), vsqrt(g.x * g.x + g.y * g.y) * job.amount)


cdef public int pycartoon_slope(
    Image field, double gain, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_pair(is_field(field) and is_plane(out), out, field)
    if status:
        return status
    if not 0 <= gain <= 1e4:
        return PYCARTOON_BAD_ARGUMENT
    cdef Job job = Job(field, NULL, out, window_grid(out, 1), 0, gain)
    return run_tiles(slope_tile, &job, job.grid, padded_floats(job.grid, 1), threads)


cdef inline vf rise(const float *p, Py_ssize_t step, float sign) noexcept nogil:
    """How much higher the higher of two opposite neighbours is; lower, for a negative sign."""
    return vmax(vmax((load(p + step) - load(p)) * sign, (load(p - step) - load(p)) * sign), splat(0))


cdef void grow_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef Py_ssize_t x, y, pitch = float_pitch(job.grid, 1)
    cdef float *field = pad_floats(job.image, 0, tile, job.grid, 1, MIRROR, &scratch)
    cdef float sign = 1 if job.amount > 0 else -1
    cdef const float *p
    cdef vf straight, diagonal
    for y in range(tile.height):
        for x from 0 <= x < tile.width by LANES:
            p = field + y * pitch + x
            straight = vmax(rise(p, 1, sign), rise(p, pitch, sign))
            diagonal = vmax(rise(p, pitch + 1, sign), rise(p, pitch - 1, sign)) * splat(0.70710678)
            put(job.out, 0, span_of(tile, x, y), load(p) + vmax(straight, diagonal) * job.amount)


cdef public int pycartoon_grow(
    Image field, double distance, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_pair(is_field(field) and is_field(out), out, field)
    if status:
        return status
    if not -1 <= distance <= 1:
        return PYCARTOON_BAD_ARGUMENT
    cdef Job job = Job(field, NULL, out, window_grid(out, 1), 0, distance)
    return run_tiles(grow_tile, &job, job.grid, padded_floats(job.grid, 1), threads)
