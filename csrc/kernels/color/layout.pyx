"""Between a C program's buffers, with their channel order and alpha, and plain RGB."""

from abi cimport PYCARTOON_BAD_IMAGE, PYCARTOON_OVERLAP, PYCARTOON_U8, pycartoon_image
from libc.stdint cimport uint8_t
from runtime.image cimport Image, bytes_at, check_pair, holds, is_like, is_rgb, share_memory
from runtime.tiles cimport Tile, pointwise_grid, run_tiles


cdef struct Job:
    Image buffer
    Image rgb
    Image original  # where alpha comes from, on the way back
    int red  # its place in the buffer's pixel
    int green
    int blue
    bint is_transposed


cdef inline uint8_t *rgb_row(const Job *job, Tile tile, Py_ssize_t y) noexcept nogil:
    if job.is_transposed:
        return bytes_at(job.rgb, tile.y + y, tile.x)
    return bytes_at(job.rgb, tile.x, tile.y + y)


cdef void copy_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Job job = (<const Job *>data)[0]
    cdef Py_ssize_t _x, x, y, rgb_step = job.rgb.stride if job.is_transposed else 3
    cdef int step = job.buffer.channels
    cdef uint8_t *pixel
    cdef uint8_t *rgb
    cdef const uint8_t *alpha
    for y in range(tile.height):
        pixel, rgb = bytes_at(job.buffer, tile.x, tile.y + y), rgb_row(&job, tile, y)
        if job.original == NULL:
            for _x in range(tile.width):
                rgb[0], rgb[1], rgb[2] = pixel[job.red], pixel[job.green], pixel[job.blue]
                pixel, rgb = pixel + step, rgb + rgb_step
            continue
        alpha = bytes_at(job.original, tile.x, tile.y + y) + step - 1
        for x in range(tile.width):
            # Each store may overwrite the last, so with no alpha none is left, and grey is green.
            pixel[step - 1] = alpha[x * step]
            pixel[job.red], pixel[job.blue], pixel[job.green] = rgb[0], rgb[2], rgb[1]
            pixel, rgb = pixel + step, rgb + rgb_step


cdef int copy(
    Image buffer, Image rgb, Image original, bint is_bgr, bint is_transposed, int threads
) noexcept nogil:
    if not (holds(buffer, PYCARTOON_U8, 1, 4) and is_rgb(rgb)):
        return PYCARTOON_BAD_IMAGE
    cdef Py_ssize_t across = rgb.height if is_transposed else rgb.width
    if across != buffer.width or rgb.width + rgb.height != buffer.width + buffer.height:
        return PYCARTOON_BAD_IMAGE
    if share_memory(buffer, rgb):
        return PYCARTOON_OVERLAP
    cdef int green = buffer.channels > 2, red = 2 * green if is_bgr else 0
    cdef Job job = Job(buffer, rgb, original, red, green, 2 * green - red, is_transposed)
    return run_tiles(copy_tile, &job, pointwise_grid(buffer), 0, threads)


cdef public int pc_unpack(
    Image image, int is_bgr, int is_transposed, pycartoon_image *out, int threads
) noexcept nogil:
    return copy(image, out, NULL, is_bgr, is_transposed, threads)


cdef public int pc_repack(
    Image rgb, Image original, int is_bgr, int is_transposed, pycartoon_image *out, int threads
) noexcept nogil:
    cdef bint well_formed = holds(original, PYCARTOON_U8, 1, 4) and is_like(out, original)
    cdef int status = check_pair(well_formed, out, original)
    return status or copy(out, rgb, original, is_bgr, is_transposed, threads)
