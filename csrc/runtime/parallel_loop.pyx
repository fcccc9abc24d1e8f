"""The one parallel loop: every kernel is a serial worker that this runs on each tile."""

from abi cimport PYCARTOON_BAD_ARGUMENT, PYCARTOON_MAX_THREADS, PYCARTOON_NO_MEMORY, PYCARTOON_OK
from cython.parallel cimport prange, threadid
from libc.stdlib cimport free, malloc
from runtime.tiles cimport CACHE_LINE, Grid, Tile, Worker, aligned


cdef extern from "runtime/platform.h" nogil:
    int pc_team_size(int requested)
    unsigned pc_flush_denormals()
    void pc_restore_denormals(unsigned mode)


cdef void run_tile(
    Worker worker, const void *job, const Grid *grid, Py_ssize_t index, char *scratch
) noexcept nogil:
    cdef Tile tile
    tile.index = index
    tile.x = index % grid.columns * grid.tile_width
    tile.y = index // grid.columns * grid.tile_height
    tile.width = min(grid.tile_width, grid.width - tile.x)
    tile.height = min(grid.tile_height, grid.height - tile.y)
    cdef unsigned mode = pc_flush_denormals()
    worker(job, tile, scratch)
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
    if team == 1:  # this path asks nothing of OpenMP, which a forked child relies on
        for index in range(count):
            run_tile(worker, job, &grid, index, scratch)
    else:
        for index in prange(count, num_threads=team, schedule="dynamic"):
            run_tile(worker, job, &grid, index, scratch + share * threadid())
    free(memory)
    return PYCARTOON_OK
