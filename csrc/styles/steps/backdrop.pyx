"""The silhouette of a portrait against a plain wall or sky.

It is the border of a region, and so has none of the gaps that a ridge has where hair is fuzzy or
a shoulder is out of focus.
"""

from abi cimport pycartoon_image
from kernels.color.spans cimport Span, get, get_bytes, nth_span, put_bytes, spans_across
from runtime.image cimport Image
from runtime.tiles cimport Tile, grid_of, pointwise_grid, run_tiles
from simd.vectors cimport if_less, splat, vf, vmax, vmin
from styles.steps.measures cimport check_cues, check_input, check_output, range_at, skin_at
from styles.steps.planes cimport (
    CUE_NEAR_FACE,
    CUE_RESIDUAL,
    CUE_SKIN,
    CUE_TEXTURE,
    SEED_BACKDROP,
    SEED_BODY,
    SEED_FIGURE,
    SEED_NONE,
)


cdef extern from *:
    const float PLAIN_SLOPE "0.45f"  # L*a*b* per px
    const float PLAIN_RESIDUAL "0.9f"  # L*
    const float CORNER_WIDTH "0.2f"  # share of the picture's
    const float CORNER_HEIGHT "0.06f"  # the same
    const int CORNER_STEP "16"  # px, the widest vector, so that every level has the same corners


cdef struct Plain:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image steepness
    pycartoon_image cues
    pycartoon_image out


cdef inline void plain_places_at(const Plain *job, Span at) noexcept nogil:
    """The steepest neighbour counts, so that a backdrop leaks through no narrow gap."""
    cdef vf slope = range_at(&job.steepness, 0, at).y * splat(1 / PLAIN_SLOPE)
    cdef vf texture = get(&job.cues, CUE_RESIDUAL, at) * splat(1 / PLAIN_RESIDUAL)
    cdef vf weight = splat(1)
    cdef Py_ssize_t x = at.x // CORNER_STEP * CORNER_STEP, width = job.out.width
    if at.y < CORNER_HEIGHT * job.out.height and min(x, width - x) < CORNER_WIDTH * width:
        weight = splat(255)
    put_bytes(&job.out, at, if_less(vmax(slope, texture), splat(1), weight, splat(0)))


cdef void plain_places_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Plain job = (<const Plain *>data)[0]
    cdef Py_ssize_t span, y
    for y in range(tile.height):
        for span in range(spans_across(tile)):
            plain_places_at(&job, nth_span(tile, span, y))


cdef public int pc_plain_places(
    Image steepness, Image cues, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 0) or check_input(steepness, 1, out)
    status = status or check_cues(cues, CUE_RESIDUAL, out)
    if status:
        return status
    cdef Plain job = Plain(steepness[0], cues[0], out[0])
    return run_tiles(plain_places_tile, &job, pointwise_grid(out), 0, threads)


cdef extern from *:
    const float LEAST_FACE_HEIGHT "0.1f"  # share of the picture's
    const float SUBJECT_RESIDUAL "1.3f"  # L*
    const float SUBJECT_TEXTURE "0.8f"  # L*
    const float WALL_HEIGHT "0.6f"  # share; lower down, what is plain may be a shirt, and skin sand
    const float BODY_HEIGHT "0.9f"  # share; higher up, the wall may be beside the neck
    const float SUBJECT_FACE "0.8f"  # share
    const int SEED_COLUMNS "64"  # px in a tile


cdef struct Seeding:  # images by value, so that stores to pixels cannot seem to change them
    pycartoon_image backdrop
    pycartoon_image cues
    pycartoon_image out


cdef struct Column:  # runs of pixels that are mostly face, from the top down to here
    vf run
    vf longest


cdef inline void seeds_at(const Seeding *job, Span at, Column *column) noexcept nogil:
    """What lies under a face is its body, even where that has the colour of the wall."""
    cdef vf face = skin_at(&job.cues, at) * get(&job.cues, CUE_NEAR_FACE, at)
    if at.y < WALL_HEIGHT * job.out.height:
        column.run = vmax(column.run + face * 2 - 1, splat(0))
        column.longest = vmax(column.longest, column.run)
    cdef vf texture = vmin(
        range_at(&job.cues, CUE_RESIDUAL, at).x * splat(1 / SUBJECT_RESIDUAL),
        get(&job.cues, CUE_TEXTURE, at) * splat(1 / SUBJECT_TEXTURE),
    )
    cdef vf figure = vmax(texture, face * splat(1 / SUBJECT_FACE))
    cdef vf seed = if_less(splat(1), figure, splat(SEED_FIGURE), splat(SEED_NONE))
    cdef vf least_face = splat(LEAST_FACE_HEIGHT * job.out.height)
    if at.y > BODY_HEIGHT * job.out.height:
        seed = if_less(least_face, column.longest, splat(SEED_BODY), seed)
    if at.y < WALL_HEIGHT * job.out.height:
        seed = if_less(splat(0), get_bytes(&job.backdrop, at), splat(SEED_BACKDROP), seed)
    put_bytes(&job.out, at, seed)


cdef void seeds_tile(const void *data, Tile tile, char *_scratch) noexcept nogil:
    cdef Seeding job = (<const Seeding *>data)[0]
    cdef Py_ssize_t span, y
    cdef Column column
    for span in range(spans_across(tile)):
        column = Column(splat(0), splat(0))
        for y in range(tile.height):
            seeds_at(&job, nth_span(tile, span, y), &column)


cdef public int pc_silhouette_seeds(
    Image backdrop, Image cues, pycartoon_image *out, int threads
) noexcept nogil:
    cdef int status = check_output(out, 0) or check_input(backdrop, 0, out)
    status = status or check_cues(cues, CUE_SKIN, out)
    if status:
        return status
    cdef Seeding job = Seeding(backdrop[0], cues[0], out[0])
    return run_tiles(seeds_tile, &job, grid_of(out, SEED_COLUMNS, out.height), 0, threads)
