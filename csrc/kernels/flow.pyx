"""The direction of edges, and filters of fields that follow gradients."""

from abi cimport PYCARTOON_BAD_ARGUMENT, pycartoon_image
from border cimport (
    MIRROR,
    float_pitch,
    lanes_before,
    pad_floats,
    pad_row,
    padded_floats,
    padded_rows,
    take_rows,
    write_floats,
)
from image cimport Image, check, check_pair, has_fields, is_field, is_lab, is_plane
from simd cimport LANES, load, splat, store, vf, vmax, vsqrt
from spans cimport Span, put, put_bytes, span_of
from stencil cimport Direction, Gradient, direction_of, gradient_at
from tiling cimport Grid, Tile, grid_of, run_tiles, window_grid


cdef enum:
    BLOCK = 4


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


cdef inline void diffuse_rows(
    const float *field, Py_ssize_t pitch, const float *cosines, const float *sines,
    Py_ssize_t start, Py_ssize_t end, float *out,
) noexcept nogil:
    """Adds 0.4 of the curvature along the flow to BLOCK rows, which share their loads."""
    cdef Py_ssize_t x, i
    cdef vf[BLOCK + 2] middles, sums, differences
    cdef vf upright, twist, smooth
    cdef int y
    for x from start <= x < end by LANES:
        for y in range(BLOCK + 2):
            i = (y - 1) * pitch + x
            middles[y] = load(field + i)
            sums[y] = load(field + i + 1) + load(field + i - 1)
            differences[y] = load(field + i + 1) - load(field + i - 1)
            if y < 2:
                continue
            i -= pitch
            upright, twist = middles[y - 2] + middles[y], differences[y] - differences[y - 2]
            smooth = (middles[y - 1] + sums[y - 1] + upright) * splat(0.2)
            smooth -= (sums[y - 1] - upright) * load(cosines + i)
            store(out + i, smooth - twist * load(sines + i))


cdef void along_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    """The steps follow each other down the tile a row apart, so that their rows stay in cache.

    Each spoils one more line of the margin, which the next skips.
    """
    cdef const Job *job = <const Job *>data
    cdef int step, reach, steps = job.steps
    cdef Py_ssize_t x, y, top, i, pitch = float_pitch(job.grid, steps)
    cdef Py_ssize_t rows = along_rows(job.grid, steps), origin = (steps + BLOCK) * pitch
    cdef float *cosines = take_rows(&scratch, 4 * rows, steps, pitch) + origin
    cdef float *sines = cosines + rows * pitch
    cdef float *fields[2]
    cdef Direction d
    fields[0], fields[1] = sines + rows * pitch, sines + 2 * rows * pitch
    for top from -steps <= top < tile.height + steps by BLOCK:
        for y in range(top, top + BLOCK):
            pad_row(job.image, 0, tile, y, steps, MIRROR, fields[0] + y * pitch)
            pad_row(job.flow, 0, tile, y, steps, MIRROR, cosines + y * pitch)
            pad_row(job.flow, 1, tile, y, steps, MIRROR, sines + y * pitch)
            for x from lanes_before(steps) <= x < tile.width + steps by LANES:
                i = y * pitch + x
                d = direction_of(load(cosines + i), load(sines + i))
                store(cosines + i, d.cosine * splat(0.2))
                store(sines + i, d.sine * splat(0.1))
        for step in range(1, steps + 1):
            reach, i = steps - step, (top - step) * pitch
            if top - step + BLOCK > -reach:
                diffuse_rows(
                    fields[1 - step % 2] + i, pitch, cosines + i, sines + i, lanes_before(reach),
                    tile.width + reach, fields[step % 2] + i,
                )
        for y in range(max(top - steps, 0), min(top - steps + BLOCK, tile.height)):
            write_floats(job.out, 0, tile, y, fields[steps % 2] + y * pitch)


cdef inline Py_ssize_t along_rows(Grid grid, int steps) noexcept nogil:
    return grid.tile_height + 2 * (steps + BLOCK) + 1


cdef public int pycartoon_smooth_along(
    Image field, Image flow, int steps, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = is_field(field) and has_fields(flow, 2) and is_field(out)
    cdef int status = check(well_formed, out, field, flow, NULL)
    if status:
        return status
    if not 1 <= steps <= 32:
        return PYCARTOON_BAD_ARGUMENT
    cdef Job job = Job(field, flow, out, grid_of(out, 256, 128), steps, 0)
    cdef size_t scratch = padded_rows(job.grid, steps, 4 * along_rows(job.grid, steps))
    return run_tiles(along_tile, &job, job.grid, scratch, threads)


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
    cdef vf ahead = (load(p + step) - load(p)) * sign, behind = (load(p - step) - load(p)) * sign
    return vmax(vmax(ahead, behind), splat(0))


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
