/* The types of parallel_loop.pyx, in C so that every kernel module shares one definition. */
#ifndef PYCARTOON_TILES_H
#define PYCARTOON_TILES_H

enum { CACHE_LINE = 64 };

typedef struct { Py_ssize_t index, x, y, width, height; } Tile;
typedef struct { Py_ssize_t width, height, tile_width, tile_height, columns, rows; } Grid;
typedef void (*Worker)(const void *job, Tile tile, char *scratch);

int pc_run_tiles(Worker worker, const void *job, Grid grid, size_t scratch_size, int threads);

#endif
