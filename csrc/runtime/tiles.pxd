# How an image is cut into tiles, and how a worker divides its scratch memory.

from abi cimport pycartoon_image


cdef extern from "runtime/no_python.h":
    pass


cdef extern from "runtime/tiles.h" nogil:
    enum:
        CACHE_LINE

    ctypedef struct Tile:
        Py_ssize_t index, x, y, width, height

    ctypedef struct Grid:
        Py_ssize_t width, height, tile_width, tile_height, columns, rows

    ctypedef void (*Worker)(const void *job, Tile tile, char *scratch) noexcept nogil

    int run_tiles "pc_run_tiles"(
        Worker worker, const void *job, Grid grid, size_t scratch_size, int threads
    )


cdef extern from "runtime/platform.h" nogil:
    void atomic_add "pc_atomic_add"(void *total, long long amount)


cdef inline size_t aligned(size_t size) noexcept nogil:
    return (size + CACHE_LINE - 1) // CACHE_LINE * CACHE_LINE


cdef inline Py_ssize_t ceil_div(Py_ssize_t a, Py_ssize_t b) noexcept nogil:
    return (a + b - 1) // b


cdef inline Grid grid_of(
    const pycartoon_image *image, Py_ssize_t most_wide, Py_ssize_t most_high
) noexcept nogil:
    """Near-equal tiles. They never depend on the thread count, so neither do results."""
    cdef Grid grid
    grid.width = image.width
    grid.height = image.height
    grid.tile_width = aligned(ceil_div(grid.width, ceil_div(grid.width, most_wide)))
    grid.tile_width = min(grid.tile_width, grid.width)
    grid.columns = ceil_div(grid.width, grid.tile_width)
    grid.tile_height = min(most_high, grid.height)
    if 64 < most_high < grid.height:  # few and tall, so a short or odd one would idle a thread
        grid.rows = ceil_div(grid.height, most_high)
        grid.tile_height = ceil_div(grid.height, grid.rows + grid.rows * grid.columns % 2)
    grid.rows = ceil_div(grid.height, grid.tile_height)
    return grid


cdef inline void *take(char **scratch, size_t size) noexcept nogil:
    """The next `size` bytes of scratch. The caller of run_tiles counts aligned(size) for it."""
    cdef char *start = scratch[0]
    scratch[0] += aligned(size)
    return start


cdef inline Grid pointwise_grid(const pycartoon_image *image) noexcept nogil:
    """Long rows, which stream best from memory, in tiles that are worth a thread's while."""
    return grid_of(image, 8192, max(32768 // image.width, 4))


cdef inline Grid window_grid(const pycartoon_image *image, Py_ssize_t margin) noexcept nogil:
    """Tiles that stay in cache as floats, and are high enough to dwarf their margins."""
    return grid_of(image, 512, min(max(8 * margin, 32), 128))
