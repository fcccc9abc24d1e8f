"""The constants that several of the drawn styles' files share. The build compiles them in.

Any other stands beside its one use. A Step is soft: nothing up to its start, and all from its end.

Units:
    px        pixels of the coarse grid; "fine px" are half as large
    ink       of a field that is above 1 inside a stroke
    claim     what the pixels of a stroke add up to
    gain      what drawing one point of a path is worth: the logarithm of its salience
    share, ×  a fraction from 0 to 1; a factor
"""

FOLD_FLOOR = 0.5  # ink, where 1 is a stroke's edge
EDGE_WIDTH = 1.2  # pixels of the result, over which a cut is anti-aliased
CHROMA_WEIGHT = 1.4  # × a difference in a* or b*, squared
IS_ON_FACE = (0.5, 0.8)  # share of skin around, near features
CHROMA_CONTRAST = (1.6, 0.64)  # × a slope in a* or b*, from elsewhere to a face and its lips
