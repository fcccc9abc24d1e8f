# The planes of the fields that one step hands to the next. private.h says what each holds.

cdef enum:
    CUE_DETAIL, CUE_BOLD, CUE_FEATURE, CUE_CLUTTER, CUES


cdef enum:
    SCALE_DETAIL, SCALE_BOLD, SCALE_FACE, SCALES


cdef enum:  # red, green and blue come first
    PAINT_SENSE = 3
    PAINT_FACE, PAINT_RAW, PAINT_BAND, PAINT_BAND_SPREAD, PAINT_BANDING, PAINT_SATURATION
    PAINT_PLANES


cdef enum:
    PEN_INK, PEN_FINE_SHARE, PEN_GAIN, PEN_OPACITY, PEN_CLAIM, PEN_TONE, PEN_FEATURE_INK
    PEN_ROSINESS, PEN_PLANES


cdef enum:
    MOST_ANCHORS = 64  # the widest row of a poster's colours
