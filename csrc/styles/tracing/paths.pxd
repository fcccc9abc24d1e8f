# Paths, and reading fields along them. A point at whole numbers is the middle of a pixel.

from abi cimport PYCARTOON_BAD_IMAGE, PYCARTOON_OK
from kernels.resample.separable_filter cimport check_apart
from libc.math cimport sqrtf
from runtime.image cimport Image, floats_at, has_fields
from runtime.tiles cimport Grid, Tile, grid_of
from styles.steps.planes cimport POINT_PLANES, POINT_REST, POINT_X, POINT_Y
from tuning cimport Step


cdef enum:
    MOST_POINTS = 4096  # in a path
    TILE_POINTS = 2048
    TANGENT_REACH = 2  # points to each side


cdef struct Point:
    float x
    float y


cdef struct Path:
    Py_ssize_t first
    Py_ssize_t count  # 0 if there is no more


cdef inline float *along(Image points, Path path, int plane) noexcept nogil:
    return floats_at(points, path.first, 0, plane)


cdef inline Path path_from(Image paths, Py_ssize_t first, Py_ssize_t end) noexcept nogil:
    """The next one that starts from `first` on, and before `end`."""
    cdef const float *rest = floats_at(paths, 0, 0, POINT_REST)
    while 0 < first < end and rest[first - 1] > 0:
        first += 1
    if first >= end or not rest[first] >= 0:
        return Path(first, 0)
    cdef float most = min(<Py_ssize_t>MOST_POINTS, paths.width - first)
    return Path(first, <Py_ssize_t>min(rest[first] + 1, most))


cdef inline Path first_path(Image paths, Tile tile) noexcept nogil:
    return path_from(paths, tile.x, tile.x + tile.width)


cdef inline Path next_path(Image paths, Tile tile, Path path) noexcept nogil:
    return path_from(paths, path.first + path.count, tile.x + tile.width)


cdef inline Grid path_grid(Image paths) noexcept nogil:
    return grid_of(paths, TILE_POINTS, 1)


cdef inline int check_paths(Image paths) noexcept nogil:
    cdef bint well_formed = has_fields(paths, POINT_PLANES) and paths.height == 1
    return PYCARTOON_OK if well_formed else PYCARTOON_BAD_IMAGE


cdef inline int check_sampled(Image fields, int count, Image out) noexcept nogil:
    """Of any size, since places beyond it take its border."""
    return check_apart(has_fields(fields, count), out, fields)


cdef inline float within(float x, float low, float high) noexcept nogil:
    """`low` for what is not a number."""
    x = x if x > low else low
    return x if x < high else high


cdef inline float above(float x, Step step) noexcept nogil:
    return within((x - step.start) * (1 / (step.end - step.start)), 0, 1)


cdef inline float below(float x, Step step) noexcept nogil:
    return 1 - above(x, step)


cdef inline float part_way(Step ends, float share) noexcept nogil:
    return ends.start + (ends.end - ends.start) * share


cdef inline Point point_of(Image paths, Path path, Py_ssize_t i) noexcept nogil:
    return Point(along(paths, path, POINT_X)[i], along(paths, path, POINT_Y)[i])


cdef inline Point unit(float x, float y) noexcept nogil:
    cdef float scale = 1 / sqrtf(x * x + y * y + <float>1e-12)
    return Point(x * scale, y * scale)


cdef inline Point normal_of(Image paths, Path path, Py_ssize_t i) noexcept nogil:
    cdef Point before = point_of(paths, path, max(i - TANGENT_REACH, 0))
    cdef Point after = point_of(paths, path, min(i + TANGENT_REACH, path.count - 1))
    return unit(before.y - after.y, after.x - before.x)


cdef inline Point moved(Point p, Point way, float distance) noexcept nogil:
    return Point(p.x + way.x * distance, p.y + way.y * distance)


cdef inline const float *nearest(Image fields, Point p, float scale) noexcept nogil:
    """In its first plane. It has `scale` pixels for each of the path's."""
    cdef float x = within((p.x + <float>0.5) * scale, 0, fields.width - 1)
    cdef float y = within((p.y + <float>0.5) * scale, 0, fields.height - 1)
    return floats_at(fields, <int>x, <int>y, 0)


cdef inline float in_plane(Image fields, const float *place, int plane) noexcept nogil:
    return (<const float *>(<const char *>place + plane * fields.plane_stride))[0]


cdef inline void smooth_along_path(
    float *samples, Py_ssize_t count, int size, float memory
) noexcept nogil:
    """Forth and back. Each point has `size` samples."""
    cdef Py_ssize_t _
    cdef int k
    for _ in range(count - 1):
        samples += size
        for k in range(size):
            samples[k] += (samples[k - size] - samples[k]) * memory
    for _ in range(count - 1):
        samples -= size
        for k in range(size):
            samples[k] += (samples[k + size] - samples[k]) * memory


cdef extern from *:
    const float STAYING_GAIN "0.15f"  # gain, for each 1 by which the favor is above 1
    const Step GAIN_RANGE "STEP(-1, 1.5)"  # so that no few points decide for many


cdef inline float favored(float gain, float favor) noexcept nogil:
    """In a video, the favor is above 1 where the frame before had a stroke."""
    return within(gain + (favor - 1) * STAYING_GAIN, GAIN_RANGE.start, GAIN_RANGE.end)
