# Keeping the heavy 8-connected components of a plane, by union-find over runs of pixels.
# Bands of rows are joined within themselves in parallel, and then to each other.

from abi cimport PYCARTOON_NO_MEMORY
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memset
from runtime.image cimport Image, bytes_at
from runtime.tiles cimport Grid, Tile, grid_of, run_tiles
from simd.vectors cimport LANES, lanes_less, lowest_bit, splat, to_float, widen_n


cdef struct Run:
    int start
    int end  # one past the last pixel
    Py_ssize_t parent  # never a later run
    int64_t weight  # of the whole component, where this is its root


cdef struct Components:
    Image plane
    Image out
    int base
    int least
    Py_ssize_t *row_starts  # the index of each row's first run
    Run *runs


cdef inline void count_runs_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef const Components *job = <const Components *>data
    cdef const uint8_t *row
    cdef Py_ssize_t x, y
    cdef int count
    for y in range(tile.y, tile.y + tile.height):
        row = bytes_at(job.plane, 0, y)
        count = row[0] != 0
        for x in range(1, tile.width):
            count += (row[x] != 0) & (row[x - 1] == 0)
        job.row_starts[y + 1] = count


cdef inline Py_ssize_t root_of(Run *runs, Py_ssize_t i) noexcept nogil:
    while runs[i].parent != i:
        runs[i].parent = runs[runs[i].parent].parent
        i = runs[i].parent
    return i


cdef inline void join_to_row_above(const Components *job, Py_ssize_t y) noexcept nogil:
    cdef Run *runs = job.runs
    cdef Py_ssize_t upper = job.row_starts[y - 1], lower = job.row_starts[y], a, b
    while upper < job.row_starts[y] and lower < job.row_starts[y + 1]:
        if runs[upper].start <= runs[lower].end and runs[lower].start <= runs[upper].end:
            a, b = root_of(runs, upper), root_of(runs, lower)
            if a != b:
                runs[max(a, b)].parent = min(a, b)
                runs[min(a, b)].weight += runs[max(a, b)].weight
        if runs[upper].end < runs[lower].end:
            upper += 1
        else:
            lower += 1


cdef inline int zeros_at(const uint8_t *row, int size) noexcept nogil:
    cdef int x
    cdef unsigned nonzero
    for x from 0 <= x < size by LANES:
        nonzero = lanes_less(splat(0), to_float(widen_n(row + x, size - x)))
        if nonzero:
            return x + lowest_bit(nonzero)
    return size


cdef inline void find_runs(const Components *job, Py_ssize_t y) noexcept nogil:
    cdef const uint8_t *row = bytes_at(job.plane, 0, y)
    cdef Py_ssize_t i
    cdef int start, weight, x = 0, width = <int>job.plane.width
    for i in range(job.row_starts[y], job.row_starts[y + 1]):
        x += zeros_at(row + x, width - x)
        start, weight = x, 0
        while x < width and row[x]:
            weight += row[x] - job.base
            x += 1
        job.runs[i] = Run(start, x, i, weight)


cdef inline void label_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef const Components *job = <const Components *>data
    cdef Py_ssize_t i, y
    for y in range(tile.y, tile.y + tile.height):
        find_runs(job, y)
        if y > tile.y:
            join_to_row_above(job, y)
    for i in range(job.row_starts[tile.y], job.row_starts[tile.y + tile.height]):
        job.runs[i].parent = job.runs[job.runs[i].parent].parent


cdef inline void paint_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef const Components *job = <const Components *>data
    cdef const Run *runs = job.runs
    cdef Py_ssize_t i, y, root
    cdef uint8_t *row
    for y in range(tile.y, tile.y + tile.height):
        row = <uint8_t *>memset(bytes_at(job.out, 0, y), 0, tile.width)
        for i in range(job.row_starts[y], job.row_starts[y + 1]):
            root = runs[i].parent
            while runs[root].parent != root:
                root = runs[root].parent
            if runs[root].weight >= job.least:
                memset(row + runs[i].start, 1, runs[i].end - runs[i].start)


cdef inline int keep_heavy(Image plane, int base, int least, Image out, int threads) noexcept nogil:
    """A non-zero pixel weighs its value less `base`. `out` may be `plane` itself."""
    cdef Components job = Components(plane, out, base, least, NULL, NULL)
    cdef Grid grid = grid_of(plane, plane.width, 32)
    cdef Py_ssize_t y
    job.row_starts = <Py_ssize_t *>calloc(plane.height + 1, sizeof(Py_ssize_t))
    if job.row_starts == NULL:
        return PYCARTOON_NO_MEMORY
    cdef int status = run_tiles(count_runs_tile, &job, grid, 0, threads)
    for y in range(plane.height):
        job.row_starts[y + 1] += job.row_starts[y]
    job.runs = <Run *>malloc((job.row_starts[plane.height] + 1) * sizeof(Run))
    if job.runs == NULL:
        status = PYCARTOON_NO_MEMORY
    status = status or run_tiles(label_tile, &job, grid, 0, threads)
    if not status:
        for y from grid.tile_height <= y < plane.height by grid.tile_height:
            join_to_row_above(&job, y)
        status = run_tiles(paint_tile, &job, grid, 0, threads)
    free(job.runs)
    free(job.row_starts)
    return status
