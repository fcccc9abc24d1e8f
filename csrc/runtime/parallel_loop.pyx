"""The one parallel loop: every kernel is a serial worker that this runs on each tile."""

from abi cimport PYCARTOON_BAD_ARGUMENT, PYCARTOON_MAX_THREADS, PYCARTOON_NO_MEMORY, PYCARTOON_OK
from cython.parallel cimport prange, threadid
from libc.stdlib cimport free, malloc
from runtime.tiles cimport CACHE_LINE, Grid, Tile, Worker, aligned


cdef extern from "runtime/platform.h" nogil:
    bint pc_has_openmp()
    int pc_team_size(int requested)
    unsigned pc_flush_denormals()
    void pc_restore_denormals(unsigned mode)


cdef extern from "runtime/thread_pool.h" nogil:
    ctypedef void (*Task)(const void *context, ptrdiff_t index, int seat) noexcept nogil
    void pc_run_on_pool(Task task, const void *context, ptrdiff_t count, int team)


cdef struct Loop:
    Worker worker
    const void *job
    Grid grid
    char *scratch
    size_t share  # of the scratch, for each seat in the team


cdef void run_tile(const void *context, ptrdiff_t index, int seat) noexcept nogil:
    cdef const Loop *loop = <const Loop *>context
    cdef const Grid *grid = &loop.grid
    cdef Tile tile
    tile.index = index
    tile.x = index % grid.columns * grid.tile_width
    tile.y = index // grid.columns * grid.tile_height
    tile.width = min(grid.tile_width, grid.width - tile.x)
    tile.height = min(grid.tile_height, grid.height - tile.y)
    cdef unsigned mode = pc_flush_denormals()
    loop.worker(loop.job, tile, loop.scratch + loop.share * seat)
    pc_restore_denormals(mode)


cdef public int pc_run_tiles(
    Worker worker, const void *job, Grid grid, size_t scratch_size, int threads
) noexcept nogil:
    if not 0 <= threads <= PYCARTOON_MAX_THREADS:
        return PYCARTOON_BAD_ARGUMENT
    cdef Py_ssize_t index
    cdef Py_ssize_t count = grid.columns * grid.rows
    cdef int team = <int>min(pc_team_size(threads), count)
    cdef size_t share = aligned(scratch_size) + CACHE_LINE
    cdef char *memory = <char *>malloc(share * team + CACHE_LINE)
    if memory == NULL:
        return PYCARTOON_NO_MEMORY
    cdef char *scratch = memory + (aligned(<size_t>memory) - <size_t>memory)
    cdef Loop loop = Loop(worker, job, grid, scratch, share)
    if team == 1:  # this path asks nothing of OpenMP or the pool, which a forked child relies on
        for index in range(count):
            run_tile(&loop, index, 0)
    elif pc_has_openmp():
        for index in prange(count, num_threads=team, schedule="dynamic"):
            run_tile(&loop, index, threadid())
    else:
        pc_run_on_pool(run_tile, &loop, count, team)
    free(memory)
    return PYCARTOON_OK
