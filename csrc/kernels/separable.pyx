"""The separable bilateral filter on floats, optionally steered by saliency."""

from abi cimport PYCARTOON_BAD_ARGUMENT, PYCARTOON_U8, pycartoon_image
from border cimport MIRROR, channel_at, float_pitch, inside, pad_row, padded_rows, take_rows
from image cimport Image, check, floats_at, is_field, is_lab, is_like, is_plane
from libc.math cimport ceil, exp
from simd cimport LANES, load, splat, store_n, vf, vmin
from srgb cimport Color
from tiling cimport Grid, Tile, grid_of, run_tiles
from vmath cimport falloff, ramp


cdef enum:
    MOST_TAPS = 64


cdef struct Job:
    Image image
    Image saliency
    Image out
    Grid grid
    int radius
    float color_scale
    float focus
    float[MOST_TAPS] exponents  # of the spatial weights: for -1, 1, -2, 2 and so on
    float[MOST_TAPS] spatial


cdef struct Pass:  # one row's worth, along either axis
    const float *centre
    Py_ssize_t plane  # from one channel to the next
    Py_ssize_t[MOST_TAPS] offsets
    Py_ssize_t x  # where the row starts in the image
    Py_ssize_t y
    float *out
    Py_ssize_t out_plane


cdef inline void filter_row(
    const Job *job, const Pass *row, Py_ssize_t width, bint color, bint steered
) noexcept nogil:
    cdef Py_ssize_t x, plane = row.plane
    cdef int i
    cdef const float *p
    cdef const float *q
    cdef Color centre, step, change
    cdef vf distance, weight, total, saliency, narrowing
    cdef vf scale = splat(job.color_scale), leak = splat(0)
    cdef float unit = 1.0 / 255 if steered and job.saliency.type == PYCARTOON_U8 else 1
    for x from 0 <= x < width by LANES:
        if steered:
            saliency = channel_at(job.saliency, 0, row.x + x, row.y, width - x) * unit
            # The range weight (1 - m) w + m, divided through by 1 - m, is w + leak.
            leak = 1 - ramp(saliency, 0, 1 / 1.6)
            leak = vmin(leak * leak * job.focus, splat(0.9999))
            leak = leak / (1 - leak)
            narrowing = 1 + ramp(saliency, 0.4, 0.8) * splat(4 * job.focus)
            scale = narrowing * narrowing * job.color_scale
        p = row.centre + x
        centre = Color(load(p), load(p + plane), load(p + 2 * plane))
        change, total = Color(splat(0), splat(0), splat(0)), 1 + leak
        for i in range(2 * job.radius):
            q = p + row.offsets[i]
            step.x = load(q) - centre.x
            distance = step.x * step.x
            if color:
                step.y, step.z = load(q + plane) - centre.y, load(q + 2 * plane) - centre.z
                distance = distance + step.y * step.y + step.z * step.z
            weight = falloff(distance * scale + job.exponents[i])
            if steered:
                weight += leak * job.spatial[i]
            total += weight
            change.x += step.x * weight
            if color:
                change.y += step.y * weight
                change.z += step.z * weight
        total = 1 / total
        store_n(row.out + x, centre.x + change.x * total, width - x)
        if color:
            store_n(row.out + x + row.out_plane, centre.y + change.y * total, width - x)
            store_n(row.out + x + 2 * row.out_plane, centre.z + change.z * total, width - x)


cdef void run_pass(const Job *job, Pass *row, Tile tile, Py_ssize_t y) noexcept nogil:
    """Each case is spelt out so that the compiler builds a loop without the tests."""
    row.x, row.y = tile.x, inside(tile.y + y, job.image.height, MIRROR)
    if job.image.channels == 1:
        filter_row(job, row, tile.width, False, job.saliency != NULL)
    elif job.saliency:
        filter_row(job, row, tile.width, True, True)
    else:
        filter_row(job, row, tile.width, True, False)


cdef inline int distance_of(int tap) noexcept nogil:
    return tap // 2 + 1 if tap % 2 else -(tap // 2 + 1)


cdef void separable_tile(const void *data, Tile tile, char *scratch) noexcept nogil:
    cdef const Job *job = <const Job *>data
    cdef int i, channel, radius = job.radius, depth = 2 * job.radius + 1
    cdef Py_ssize_t y, slot, pitch = float_pitch(job.grid, radius)
    cdef float *source = take_rows(&scratch, 3, radius, pitch)
    cdef float *ring = take_rows(&scratch, 3 * depth, radius, pitch)  # the last rows filtered
    cdef Pass across, down
    across.centre = source
    across.plane = across.out_plane = down.plane = pitch if job.image.channels == 3 else 0
    down.out_plane = job.out.plane_stride // <Py_ssize_t>sizeof(float)
    for i in range(2 * radius):
        across.offsets[i] = distance_of(i)
    for y in range(-radius, tile.height + radius):
        for channel in range(job.image.channels):
            pad_row(job.image, channel, tile, y, radius, MIRROR, source + channel * pitch)
        across.out = ring + (y + radius) % depth * 3 * pitch
        run_pass(job, &across, tile, y)
        if y < radius:
            continue
        slot = y % depth
        for i in range(2 * radius):
            down.offsets[i] = (wrapped(slot + distance_of(i), depth) - slot) * 3 * pitch
        down.centre = ring + slot * 3 * pitch
        down.out = floats_at(job.out, tile.x, tile.y + y - radius, 0)
        run_pass(job, &down, tile, y - radius)


cdef inline Py_ssize_t wrapped(Py_ssize_t slot, Py_ssize_t depth) noexcept nogil:
    return slot + depth if slot < 0 else slot - depth if slot >= depth else slot


cdef public int pycartoon_separable_bilateral(
    Image image, double sigma_color, double sigma_space, Image saliency, double focus,
    pycartoon_image *out, int threads,
) noexcept nogil:
    cdef bint well_formed = (is_field(image) or is_lab(image)) and is_like(out, image)
    well_formed = well_formed and (saliency == NULL or is_field(saliency) or is_plane(saliency))
    cdef int i, status = check(well_formed, out, image, saliency, NULL)
    if status:
        return status
    if not (1e-3 <= sigma_color <= 1e5 and 0.1 <= sigma_space <= 16 and 0 <= focus <= 1):
        return PYCARTOON_BAD_ARGUMENT
    cdef Job job
    job.image, job.out, job.focus = image, out, focus
    job.saliency = saliency if focus > 0 else NULL
    job.grid = grid_of(out, 256, 128)
    job.radius = <int>ceil(2 * sigma_space)
    job.color_scale = 0.5 / (sigma_color * sigma_color)
    for i in range(2 * job.radius):
        job.exponents[i] = distance_of(i) * distance_of(i) / (2 * sigma_space * sigma_space)
        job.spatial[i] = exp(-job.exponents[i])
    cdef size_t scratch = padded_rows(job.grid, job.radius, 3 * (2 * job.radius + 2))
    return run_tiles(separable_tile, &job, job.grid, scratch, threads)
