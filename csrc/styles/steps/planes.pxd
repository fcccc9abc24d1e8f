# The planes of the fields that one step hands to the next.

cdef enum:  # what is known of each place on the coarse grid, in the order it is learnt
    CUE_RESIDUAL  # L* from the median, close by
    CUE_TEXTURE  # the same, as is usual in the region
    CUE_ROUGHNESS  # the least of it nearby: none around an eye or a word, much in gravel
    CUE_SKIN_COLOR  # this and the rest are shares, from 0 to 1
    CUE_SKIN_COLOR_NEARBY
    CUE_FACE  # on an eye, a nostril or a mouth
    CUE_LETTERING  # on that or any other bold, thin detail
    CUE_SMALL_FACE  # where such features crowd together
    CUE_NEAR_FACE
    CUE_FINE  # where to draw finely
    CUE_SKIN  # of that colour and smooth, as hair is not
    CUE_SKIN_NEARBY
    CUES


cdef enum:  # marks of detail. The last is made by blurring the first.
    MARK_FEATURE, MARK_CLUTTER, MARK_LETTERING, MARK_RELIEF, MARK_FEATURE_NEARBY, MARKS


cdef enum:  # candidate strokes: above 1 inside them, a pixel's claim to be drawn, its opacity
    STROKE_INK, STROKE_CLAIM, STROKE_OPACITY, STROKE_PLANES


cdef enum:  # means from which the AREA_ planes are made
    MEAN_FOCUS, MEAN_SMALL_FACE  # close by
    MEAN_SKIN, MEAN_CHEEK  # over a cheek
    MEAN_PEOPLE, MEAN_RESIDUAL  # over a figure
    MEAN_HEAD  # as MEAN_PEOPLE, but as far as long hair reaches
    MEANS


cdef enum:  # what kind of area a line runs through, in shares
    AREA_BLURRED
    AREA_INTRICATE  # bold lines cross in it, as in a word
    AREA_SMALL_FACE
    AREA_PORTRAIT  # around the features of a face that is in focus
    AREA_PEOPLE
    AREA_HAIR  # or clothes: by a person, and off the face
    AREA_CHEEKS  # the share of skin around, where that is a face's
    AREA_CLAIM  # not a share: that of a mark's pixel
    AREAS


cdef enum:  # what helps to find the pen's creases
    GUIDE_CEILING  # the median for pc_fine_crease_lightness, raised where light lines count
    GUIDE_BROAD  # the response on the coarse grid
    GUIDE_CROSSWISE  # share: how much a line counts that crosses the flow
    GUIDES


cdef enum:  # after the STROKE_ planes of the marks that are filled in, of which none is pale
    PEN_BAR = 2  # the response that has a strength of 1
    PEN_PLANES


cdef enum:  # of paths, which lie end to end in one row
    POINT_X
    POINT_Y
    POINT_REST  # how many points of its path follow, or -1 after the last path
    POINT_SIZE  # the height of a crest, or a stroke's radius
    POINT_JOINS  # 1 at an end where the crest goes on: into other ink, or over the border
    POINT_PLANES


cdef enum:  # of those points
    MERIT_GAIN  # what drawing it is worth, which is below 0 if it is better left out
    MERIT_COST  # of putting the pen down or lifting it there
    MERIT_RADIUS  # fine px
    MERIT_SLACK  # pixels by which it may be moved, to make the stroke smooth
    MERITS


cdef enum:  # for features. The first three are the middle of the flat colours that meet there.
    PLAN_REACH = 3  # from that middle to either colour
    PLAN_SLOW  # the lightness that the flat colour lost, and that is not to come back
    PLAN_DARK_BAR, PLAN_LIGHT_BAR, PLAN_LOST_A, PLAN_LOST_B, PLAN_PLANES


cdef enum:  # of the circle that is most like an iris around each place
    FIT_STRENGTH, FIT_RADIUS, FIT_PLANES


cdef enum:  # in a plane of seeds. A label is also its pixel's weight, as a part of the subject.
    SEED_BACKDROP, SEED_NONE, SEED_FIGURE
    SEED_BODY = 255


cdef enum:
    MOST_ANCHORS = 64  # the widest row of a poster's colours
