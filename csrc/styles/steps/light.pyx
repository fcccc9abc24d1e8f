"""How a photo is lit, from a grid of samples."""

from abi cimport PYCARTOON_BAD_ARGUMENT, PYCARTOON_BAD_IMAGE, PYCARTOON_MAX_THREADS, PYCARTOON_OK
from kernels.color.srgb cimport Color, load_color, rgb_to_xyz, xyz_to_lab
from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset
from runtime.image cimport Image, bytes_at, is_rgb
from simd.maths cimport clamp
from simd.vectors cimport LANES, store, vf, vsqrt
from styles.steps.measures cimport luma_of, minus, scalar_over, squared_length
from tuning cimport (
    COLORFUL,
    FULL_HIGHLIGHT,
    HIGHLIGHT_OFFSET,
    HIGHLIGHT_RANK,
    LEAST_EXPOSURE,
    LIGHT_SAMPLES,
    WELL_LIT,
)


cdef extern from "runtime/no_python.h":
    pass


cdef enum:
    MOST_SAMPLES = 128  # along a side, for the arrays' sake
    BINS = 1001  # tenths of L*


cdef struct Tally:
    int[BINS] counts
    double lightness
    double color


cdef inline void add_row(Tally *tally, const uint8_t *pixels) noexcept nogil:
    cdef float[LANES] lightness, color
    cdef Color rgb
    cdef vf grey
    cdef int x, i
    for x from 0 <= x < LIGHT_SAMPLES by LANES:
        rgb = load_color(pixels + 3 * x, LIGHT_SAMPLES - x)
        grey = luma_of(rgb)
        store(lightness, clamp(xyz_to_lab(rgb_to_xyz(rgb)).x, 0, 100))
        store(color, vsqrt(squared_length(minus(rgb, Color(grey, grey, grey)))))
        for i in range(min(<int>LANES, LIGHT_SAMPLES - x)):
            tally.counts[<int>(lightness[i] * 10 + 0.5)] += 1
            tally.lightness += lightness[i]
            tally.color += color[i]


cdef public int pc_measure_light(Image rgb, double *result, int threads) noexcept nogil:
    if not is_rgb(rgb):
        return PYCARTOON_BAD_IMAGE
    if result == NULL or not 0 <= threads <= PYCARTOON_MAX_THREADS:
        return PYCARTOON_BAD_ARGUMENT
    cdef Tally tally
    cdef uint8_t[3 * MOST_SAMPLES] row
    cdef const uint8_t *line
    cdef int x, y, count = LIGHT_SAMPLES * LIGHT_SAMPLES, below = 0, highlights = -1
    memset(&tally, 0, sizeof(tally))
    for y in range(LIGHT_SAMPLES):
        line = bytes_at(rgb, 0, (2 * y + 1) * rgb.height // (2 * LIGHT_SAMPLES))
        for x in range(LIGHT_SAMPLES):
            memcpy(&row[3 * x], line + (2 * x + 1) * rgb.width // (2 * LIGHT_SAMPLES) * 3, 3)
        add_row(&tally, row)
    while below <= HIGHLIGHT_RANK * count:
        highlights += 1
        below += tally.counts[highlights]
    cdef double exposure = (highlights / 10.0 + HIGHLIGHT_OFFSET) / FULL_HIGHLIGHT
    result[0] = min(max(exposure, <double>LEAST_EXPOSURE), 1.0)
    result[1] = 1 - scalar_over(tally.lightness / count, WELL_LIT)
    result[2] = 1 - scalar_over(tally.color / count, COLORFUL)
    return PYCARTOON_OK
