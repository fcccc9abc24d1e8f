"""Every constant of the drawn styles. The build compiles them in, and the tests import them.

A pair is a soft step: nothing up to its first value, and all from its second on.

Units:
    px        pixels of the coarse grid; "fine px" are half as large, and "half px" twice
    L         CIE L*, from 0 to 100, divided by the exposure where a contrast is judged
    levels    8-bit levels
    residual  sixteenths of an L, as `visibility` weighs it
    crease    L per px², relative to the tone: see CREASE_GAIN
    claim     what the pixels of a stroke add up to
    share, ×  a fraction from 0 to 1; a factor
"""

# ---- The grids ----
COARSE_PIXELS = 380_000  # pixels, at a detail of 0.5
DETAIL_SPAN = 4.0  # × of those pixels, from a detail of 0 to one of 1
MOST_ENLARGEMENT = 8.0  # ×, to the fine grid: beyond it a thumbnail's strokes could not be seen
MOST_GRID_SIDE = 32_768  # fine px; a sliver's grid would be mostly margin
GRID_CELL = 16  # fine px in a pixel of the coarsest grid

# ---- The light ----
LIGHT_SAMPLES = 96  # along each side
HIGHLIGHT_RANK = 0.98  # share of the samples that are darker than the highlights
HIGHLIGHT_OFFSET = 10.0  # L; the exposure is (highlights + this) / FULL_HIGHLIGHT
FULL_HIGHLIGHT = 102.0  # L
LEAST_EXPOSURE = 0.3  # share; a darker photo is not stretched further, since the rest is noise
WELL_LIT = 20.0, 46.0  # L, the mean
COLORFUL = 3.0, 9.0  # levels, the mean distance from grey

# ---- Texture. The released pycartoon_cel_* steps use these too, so they stay. ----
VISIBILITY_GAIN = 8.0  # √L: a step counts for 1 at a well-exposed mid grey
VISIBILITY_FLOOR = 14.0  # L
RESIDUAL_GAIN = 16.0  # residual for each L
BUSY = 13.0, 48.0  # residual: from skin and sky to knitting and rocks
USUAL_DETAIL = 2.8  # × the region's residual
LEAST_USUAL_DETAIL = 24.0  # residual
MOST_USUAL_DETAIL = 135.0  # residual; lets bold detail through, however busy its surroundings
DETAIL_KEPT = 0.6, 1.3  # × the usual detail
FLATTEN_CHROMA = 0.5  # × a difference in a* or b*
FLATTEN_KEPT = 3.0, 10.0  # L from the broad colour

# ---- Coarse strokes. Released too. ----
SPOT_WEIGHT = 1.4  # × of what curves both ways, less the busyness
CREASE_GAIN = 50.0  # L: a curvature is multiplied by this over (tone + CREASE_FLOOR)
CREASE_FLOOR = 12.0  # L
PALE_CREASE = 45.0, 70.0  # L
PALE_CREASE_LOSS = 0.3  # share
LEAST_CHROMA_RIDGE = 0.15  # a*b* per px³
CHROMA_RIDGE_WEIGHT = 0.6  # crease for each of those
BUSY_THRESHOLD = 0.75  # × the threshold, added where it is busy
SURROUND_THRESHOLD = 0.46  # × the creases nearby, added to the threshold
BOLD_THRESHOLD = 2.2  # × the threshold
BOLD_SURROUND = 0.4  # × the creases nearby
MOST_BOLDNESS = 1.8  # ×
BOLD_CLAIM = 10.0  # claim, for each pixel of a boldness of 1
BUSY_CLAIM_LOSS = 7.0  # claim
FOLD_TOP, FOLD_SLOPE, FOLD_FLOOR = 2.0, 1.125, 0.5  # ink, where 1 is a stroke's edge
DEPTH_PER_CREASE = 8.0  # L
FIRM_STROKE = 0.2, 0.9  # crease
PALE_STROKE = 30.0, 58.0  # L
PALE_STROKE_LOSS = 0.9  # share
LEAST_OPACITY, FIRM_OPACITY = 0.45, 0.43  # share; the second is added for a firm stroke

# ---- Bands and cutting. Released too. ----
TONE_SPAN = 0.63  # of √((L + 16) / 116), from black to white; the root makes dark bands finer
SLOPED = 32.0, 88.0  # SLOPE_GAIN × L per half px; a sky has too little slope to band
HIGHLIGHT = 62.0, 82.0  # L; bands on highlights look like spots
HIGHLIGHT_BAND_LOSS = 0.625  # share
BAND_STRENGTH = 0.85  # share
PALETTE_LIFT, PALETTE_LIT = 0.25, 75.0  # share by which black is lifted; L from which nothing is
EDGE_WIDTH = 1.2  # pixels of the result, over which a cut is anti-aliased

# ---- The coarse picture ----
TEXTURE_MEDIAN = 7  # px, the window's side
BROAD_MEDIAN = 7  # half px
LOCAL_SIGMA = 1.6  # px
REGION_RADIUS, REGION_SIGMA = 7, 1.2  # pixels of a grid 4 times coarser
ROUGH_SIDE = 11  # pixels of a grid 4 times coarser: a word or a small face is narrower
TOO_ROUGH = 23.0, 38.0  # residual, the least in such a square: knitting, gravel and leaves
CLEAN_RANGE, CLEAN_SIGMA = 4.0, 2.0  # L, px: the bilateral filter before strokes are sought
GLINT_MARGIN = 1.0  # L above the median; what is lighter gets no ring of ink
SOFT_SIGMA = 1.0  # px
FLOW_SIGMA = 2.4  # px
FLAT_RANGE, FLAT_SIGMA = 6.0, 3.0  # L, px: the bilateral filter that flattens the colour
FLAT_STEPS = 6  # of smoothing along the flow
SLOPE_GAIN = 200.0  # levels for each L per half px

# ---- Where to draw finely ----
SKIN_YELLOW = -2.0, 3.0  # b* + SKIN_PINK × a*
SKIN_PINK = 0.35  # ×
SKIN_RED = -1.0, 3.0  # a* − SKIN_OLIVE × b*
SKIN_OLIVE = 0.2  # ×
SKIN_CHROMA_GAIN, SKIN_CHROMA_FLOOR = 60.0, 15.0  # L: chroma is scaled by gain / (L + floor)
SKIN_TINTED = 3.0, 8.0  # that chroma
SKIN_TOO_VIVID = 55.0, 70.0  # that chroma
NOT_GREY = 6.0, 14.0  # that chroma
GREY_SKIN = 0.4  # share: how much grey counts as skin, in a colour photo
SKIN_LIT = 6.0, 16.0  # L
DETAIL_BAR = 42.0  # residual
DETAIL_BAR_ROUGHNESS = 2.6  # × the roughness, added to the bar
DETAIL_BAR_SPAN = 2.0  # × that bar, from a detail of 1 to one of 0
BOLD_IS_LOST = 30.0, 46.0  # residual, of the roughness: a glint among leaves is no letter
STANDS_OUT = 0.9, 1.35  # × that bar
BOLD_BAR = 62.0  # residual
MOST_BOLD_BAR = 150.0  # residual, however rough it is
IS_BOLD = 1.0, 1.6  # × that bar
CUE_SIGMA = 1.0  # half px
CUE_SPREAD = 0.16, 0.42  # share of the pixels nearby
FEATURE_SIGMA = 1.1  # px
FEATURE = 2.4, 6.6  # L from the broad colour: an eye or a nostril, but not a freckle
ONE_WAY = 0.7, 0.95  # share of the gradients that agree: hair and outlines, but not a face
ONE_WAY_LOSS = 0.7  # share
FLAT_TENSOR = 0.05  # (L per px)²
FACE_SIGMA = 1.9  # half px
CROWD_SIGMA = 2.8  # pixels of the coarsest grid
CROWD_LOSS = 1.15  # × the features in rough places nearby: knitting is full of them
NEAR_FACE = 0.04, 0.11  # share of the pixels nearby that are features
IS_FACE = 0.08, 0.28  # the same

# ---- Fine colour ----
FINE_MEDIAN = 5  # fine px
BOLD_RAW_SHARE, FACE_RAW_SHARE = 0.9, 0.7  # of the photo, against that median
BORDER_SENSE, FACE_SENSE = 0.3, 0.5  # ×, added to the 1 that a detail has
CHROMA_APART = 1.0  # × a difference of colour alone, squared
LIGHT_APART = 0.65  # ×: a glint counts for less than a shadow
APART = 4.0, 6.5  # L from the flat colour: what is nearer is painted flat
FACE_SHADING = 0.25  # share of its shading that a small face keeps anyway
FACE_DEPTH = 0.12  # share by which its dark features are deepened
ISLAND = 0.5, 3.5  # L above the region's usual, where a band would be a round island
LEAST_ISLAND_LOSS = 0.4  # share, off the skin
BAND_WIDTH = 1.9  # fine px, before the border is made crisp
SKIN_SATURATION = 0.5  # share of any added saturation that skin gets
LIFT, DIM_LIFT = 0.22, 0.3  # share by which black is lifted; more in a dim scene
LIT = 0.0, 105.0  # L

# ---- Strokes ----
STROKE_THRESHOLD = 0.24  # crease, at a detail of 0.5
THRESHOLD_SPAN = 4.0  # ×, from a detail of 1 to one of 0
STROKE_STEPS = 12  # of smoothing along the flow
SURROUND_SIGMA = 5.0  # px
STROKE_CLAIM = 550  # claim
INK_SIGMA = 0.5  # px
FINE_GLINT_MARGIN = 3.0  # L
FINE_SIGMA = 1.3  # fine px
FEATURE_INK_SIGMA = 0.7  # fine px
LIP_DEPTH = 0.8  # L by which a lip counts as darker, for each level of red + blue − 2 × green
LIP_BAR = 60.0  # those levels, above the median's, that a lip must have away from a face
FEATURE_CLAIM = 2.0  # claim for each 1 of a pen's feature ink
FEATURE_FLOW_SIGMA = 1.1  # px: a small face turns more often than the scene's flow does
MOUTH_SIGMA = 4.0  # half px, by which ink and poster look beyond the features that were found
MOUTH_NEAR = 0.05, 0.2  # share of the pixels nearby that are a face
THIN_LIP = 5.0, 18.0  # levels, as LIP_DEPTH counts them, above the rows on both sides
THIN_LIP_REACH = 2  # fine px to those rows
THIN_LIP_INK = 2.5  # ink
FINE_SPOT_WEIGHT = 0.9  # × of what curves both ways
FINE_THRESHOLD = 1.0  # × the coarse one
FINE_BUSY_THRESHOLD = 1.5  # × that, added where it is busy
FINE_SURROUND = 0.25  # × the coarse creases nearby; twice that in a face
DETAIL_INK_SHARE = 0.4  # of the fine strokes against the coarse, around a detail
FACE_INKED_FINELY = 0.05, 0.7  # share: how much of a face it is
FACE_OPACITY_LOSS = 0.2  # share
FINE_CLAIM = 2.0  # claim, for each pixel at a stroke's edge
FINE_FACE_CLAIM = 3.0  # claim, added in a face and in lettering
FINE_BUSY_CLAIM_LOSS = 0.6  # share
MOST_CLAIMED_INK = 2.0  # ink
FINE_STROKE_CLAIM = 380  # claim
STROKE_REACH = 5  # fine px, the side of the square around a stroke in which the ink is left alone
HALF_STROKE = 1.7  # fine px that a stroke's edge moves for each 1 of line_width

# ---- Crisp borders ----
BORDER_RADIUS = 2  # pixels of the small picture, within which the two sides are sought
IS_BORDER = 5.0, 12.0  # levels, half the distance between the sides
BORDER_GAIN = 1.5  # ×, by which a border gets steeper than it was in the small picture

# ---- ink ----
LINE_ART_THRESHOLD = 0.13  # crease; lower than cel's, since no colour stands in for an outline
LINE_ART_STEPS = 5  # of smoothing along the flow, on the fine grid
LINE_ART_FINE_SHARE = 0.85  # as DETAIL_INK_SHARE
LINE_ART_LEAST_SHARE = 0.3  # the same, in any calm place: a blurred edge gets no fat stroke
LINE_ART_FINE_THRESHOLD = 1.9  # as FINE_THRESHOLD
LINE_ART_CLAIM = 1.6  # × the claims of cel's strokes, so that fainter ones must be longer
LINE_ART_FEATURE_INK = 4.0  # ink for a feature of a face that is black, against its skin
LINE_ART_SIGMA = 1.15  # fine px, as FINE_SIGMA
LINE_ART_WIDTH = 0.85  # × line_width
SHADOW_LEVEL = 55.0  # L below which all is black, at `shadows` of 1
SKIN_SHADOW_LOSS = 0.5  # share of that, so that dark skin is no silhouette
SHADOW_SOFTNESS = 6.0  # L for each 1 of ink

# ---- paint ----
TENSOR_SIGMA = 2.0  # pixels
SECTOR_OVERLAP, SECTOR_BEND = 0.33, 3.77  # a sector's weight is (x + overlap − bend × y²)²
WINDOW_FALLOFF = 3.125  # of the Gaussian, at the window's rim
BRUSH_RADIUS = 7.0  # px
BRUSH_SPAN = 1.5  # × that, from a detail of 1 to one of 0
FINE_BRUSH_RADIUS = 3.2  # fine px
FINE_BRUSH_LOSS = 0.45  # share of that, on a small face
PAINT_KEENNESS = 0.4  # share of cel's, off the faces and the lettering
DAB_STEPS = 32  # of smoothing along the flow, which draws the dabs out
DAB_FLOW_SIGMA = 4.0  # px
DAB_DEPTH = 6.5  # √levels: a dab changes a tone by up to this times its root
DABBED = 0.0, 0.25  # L per px: where nothing changes, no brush shows
SKIN_DAB_LOSS = 0.55  # share
PAINT_LIFT = 0.12  # share, as LIFT

# ---- poster ----
POSTER_SATURATION = 1.25  # ×; averaging into a few colours dulls them
POSTER_KEENNESS, POSTER_FACE_KEENNESS = 0.6, 0.5  # share of cel's: shading would turn to blotches
POSTER_BORDER_GAIN = 8.0  # ×, so that no third colour lines a border
SAMPLE_STEP = 4  # fine px
BIN_SIDE = 5.0  # L, a* and b*
SKIN_WEIGHT = 2.0  # samples that one of skin is worth, beyond its own
FACE_WEIGHT = 3.0  # × its weight, added to a colour that is found on faces alone
COMMON_POWER = 0.6  # of a bin's count, so that small, important colours get their share
CLUSTER_ROUNDS = 12  # of k-means
CHROMA_WEIGHT = 1.4  # × a difference in a* or b*, squared
IS_SKIN = 0.45, 0.8  # share
WARM = 2.0, 7.0  # a*
COLD_SKIN_COST = 500.0  # (L*a*b*)², of painting skin in a colour that is not warm
NOT_BLACK = 18.0, 30.0  # L; black and white cost nothing, for the eyes and teeth
NEAR_WHITE = 82.0, 92.0  # L
POSTER_CONTRAST = 1.12  # × each chosen colour's distance in L from their mean
POSTER_FEATURE_INK = 3.0  # as LINE_ART_FEATURE_INK
MISFIT = 8.0, 24.0  # L*a*b*, the mean distance from the photo to a given palette
RANK_SHARE = 0.75  # of the way that its lightnesses then move, to match the photo's by rank
MISFIT_CHROMA_LOSS = 0.8  # share
POSTER_STROKE = 0.3, 0.75  # opacity × line_strength: a stroke is drawn solid, or thins away
ROUNDING_SIGMA = 1.8  # fine px, by which shapes are rounded off the faces and the lettering
LABEL_SIGMA = 0.75  # fine px, by which all borders are smoothed
DELICATE_WORTH = 8  # fine px² that one must count for, to escape that rounding
SHEEN_SIGMA = 8.0  # px, over which skin is sought around a spot
SHEEN_SKIN = 0.42  # share of that
SHEEN_SLOPE = 7.0  # L per px; the border of a tooth or an eye is steeper
MOST_GREYNESS = 0.5  # share; in a photo with less colour, anything may be skin
LEAST_SKIN_RED, LEAST_SKIN_YELLOW = 6.0, 5.0  # a* and b*, of a colour that suits skin
CRUMB = 160  # fine px² that a region must cover
DETAIL_CRUMB_GAIN, FACE_CRUMB_GAIN = 2.0, 9.0  # fine px² that one counts for there, beyond its own

# ---- Video. Motion is sought in a small copy of the frame, whose pixels these are. ----
CAMERA_PULL = 0.5  # (levels per pixel)²: a block with less slope follows the camera
CAMERA_SNAP = 0.06  # pixels, within which the camera's shift is the more exact
UNEXPLAINED_NOISE = 4.0  # levels², by which a block may differ and count as the same
UNEXPLAINED_SLOPE = 0.05  # pixels², times its squared slope, added to that
MOST_LIGHT_CHANGE = 0.8  # levels; more is a fade or a flash
WHOLE_SHIFT = 0.15  # pixels of the drawing; a shift this near a whole one counts as that
HUE_NOISE = 3  # levels by which a channel may go against the others in a change of tone
SUDDEN_CHANGE = 100  # levels; a drawing's change of this much is shown at once

# ---- The published methods ----
MOST_SCALE = 100  # ×
SCALED_BORDER_GAIN = 1  # as BORDER_GAIN: their borders stay as sharp as they were drawn
