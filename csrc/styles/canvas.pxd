# The grids on which a drawn style works, and how they lie on the photo.
#
# Each grid has half the sides of the one before. They reach a little beyond the photo, so that in
# a video they can travel with the scene, and a stroke is sampled alike in every frame.

from abi cimport PYCARTOON_BAD_ARGUMENT, PYCARTOON_BAD_IMAGE, PYCARTOON_CUBIC
from libc.math cimport ceil, floor, pow, sqrt
from runtime.image cimport Image, is_rgb
from studio_kernels cimport enlarge_crisply, resample
from styles.studio cimport Layer, Studio, bytes_on, grid, keep_only, nothing, plane, require
from tuning cimport (
    BORDER_GAIN,
    COARSE_PIXELS,
    DETAIL_SPAN,
    GRID_CELL,
    MOST_ENLARGEMENT,
    MOST_GRID_SIDE,
)


cdef struct Shot:  # private.h has it as five numbers
    double exposure
    double dimness
    double greyness
    double shift_x
    double shift_y


cdef struct Canvas:
    Shot shot
    double scale  # fine pixels for each of the photo's
    double left  # the place of the photo's corner on the fine grid
    double top
    Layer photo
    Layer fine
    Layer coarse
    Layer half
    Layer quarter
    Layer eighth


cdef inline Py_ssize_t cells_over(Py_ssize_t side, double scale) noexcept nogil:
    return <Py_ssize_t>ceil(side * scale / GRID_CELL) + 1


cdef inline double place_for(double shift, double scale) noexcept nogil:
    return -shift * scale - floor(-shift * scale / GRID_CELL) * GRID_CELL


cdef inline Canvas canvas_for(
    Studio *s, Image rgb, const double *shot, double detail, Image out
) noexcept nogil:
    cdef Canvas c
    require(s, is_rgb(rgb) and is_rgb(out), PYCARTOON_BAD_IMAGE)
    require(s, shot != NULL and 0 <= detail <= 1, PYCARTOON_BAD_ARGUMENT)
    c.photo, c.shot, c.scale = grid(1, 1), Shot(1, 0, 0, 0, 0), 1
    if not s.status:
        c.photo, c.shot = rgb[0], (<const Shot *>shot)[0]
        c.scale = 2 * sqrt(COARSE_PIXELS * pow(DETAIL_SPAN, detail - 0.5) / rgb.width / rgb.height)
    cdef double longer = max(c.photo.width, c.photo.height)
    c.scale = min(c.scale, <double>MOST_ENLARGEMENT, MOST_GRID_SIDE / longer)
    c.left, c.top = place_for(c.shot.shift_x, c.scale), place_for(c.shot.shift_y, c.scale)
    c.eighth = grid(cells_over(c.photo.width, c.scale), cells_over(c.photo.height, c.scale))
    c.quarter = grid(2 * c.eighth.width, 2 * c.eighth.height)
    c.half = grid(2 * c.quarter.width, 2 * c.quarter.height)
    c.coarse = grid(2 * c.half.width, 2 * c.half.height)
    c.fine = grid(2 * c.coarse.width, 2 * c.coarse.height)
    return c


cdef inline Layer onto_grid(
    Studio *s, const Canvas *c, Layer image, int resampling, Layer form
) noexcept nogil:
    """`image` covers the photo, at any size."""
    cdef double across = <double>image.width / c.photo.width / c.scale
    cdef double down = <double>image.height / c.photo.height / c.scale
    cdef double cell = <double>c.fine.width / form.width
    return resample(
        s, image, resampling, -c.left * across, -c.top * down, cell * across, cell * down, form
    )


cdef inline double pixel_of(const Canvas *c, Layer out) noexcept nogil:
    """In fine pixels. `out` covers the photo, at any size."""
    return c.scale * max(c.photo.width, c.photo.height) / max(out.width, out.height)


cdef inline Layer off_grid(
    Studio *s, const Canvas *c, Layer layer, int resampling, Layer out
) noexcept nogil:
    """The part of a layer that lies on the photo."""
    cdef double cell = <double>c.fine.width / layer.width, pixel = pixel_of(c, out) / cell
    return resample(s, layer, resampling, c.left / cell, c.top / cell, pixel, pixel, out)


cdef inline void finish(
    Studio *s, const Canvas *c, Layer color, Layer strokes, double strength, Layer out
) noexcept nogil:
    """Draws colour, or strokes and their opacity, or both, from the fine grid into `out`."""
    cdef int mark = s.count
    cdef Layer ink = plane(strokes, 0), opacity = plane(strokes, 1), large = bytes_on(c.fine, 3)
    cdef double pixel = pixel_of(c, out)
    if pixel <= 1:
        enlarge_crisply(s, color, ink, opacity, strength, BORDER_GAIN, c.left, c.top, pixel, out)
    else:  # reducing the fields instead would average thin strokes away
        large = enlarge_crisply(s, color, ink, opacity, strength, BORDER_GAIN, 0, 0, 1, large)
        off_grid(s, c, large, PYCARTOON_CUBIC, out)
    keep_only(s, mark, nothing())
