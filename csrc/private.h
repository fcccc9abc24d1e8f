/* Kernels that the library does not export, and that may change in any release. They keep the
 * rules of pycartoon.h, and the build gives them the same dispatch and Python wrappers.
 * Each is declared as `PC_PRIVATE int pc_name(..., int threads);`. */
#ifndef PYCARTOON_PRIVATE_H
#define PYCARTOON_PRIVATE_H

#include "pycartoon.h"

#define PC_PRIVATE extern

/* For the published methods, in pixels: about the size of the papers' pictures; and what is so
 * narrow and tall that it is drawn on its side. */
enum { PC_PAPER_PIXELS = 400000, PC_SLIVER_WIDTH = 64, PC_SLIVER_HEIGHT = 2000 };

/* ---- Resampling ---- */

/* As pycartoon_resize, but the corner of `out` lies at (left, top) of the image, and its pixels
 * have the given size there. What lies beyond the image repeats its border. */
PC_PRIVATE int pc_resample(const pycartoon_image *image, int resampling, double left, double top,
                           double pixel_width, double pixel_height, pycartoon_image *out,
                           int threads);

/* -> rgb, placed likewise, with pixels of size 1 or less. Enlarges `rgb` (NULL for white paper),
 * with its borders `gain` (1..100) times as sharp as they were, and darkens it by the field
 * `opacity` times `strength` (0..2) where the field `ink` is above 1. Those two may be NULL
 * instead. */
PC_PRIVATE int pc_enlarge_crisply(const pycartoon_image *rgb, const pycartoon_image *ink,
                                  const pycartoon_image *opacity, double strength, double gain,
                                  double left, double top, double pixel, pycartoon_image *out,
                                  int threads);

/* ---- Video ---- */

/* Blurring and differencing spoil a patch's margin. */
enum { PC_PATCH_SIDE = 32, PC_PATCH_MARGIN = 5, PC_PATCH_FIGURES = 8 };

/* Two fields of square patches, one under another -> field with a row for each patch of `after`;
 * `before` starts again when it runs out. A row has the 2 x 2 mean products of the pair's slopes,
 * down and right; the covariances of those with before - after; the standard deviation of that
 * change; and that of the patch before. */
PC_PRIVATE int pc_compare_patches(const pycartoon_image *before, const pycartoon_image *after,
                                  pycartoon_image *out, int threads);

/* Two frames as planes -> F32, 3 channels, with a pixel for each block: how far right and down the
 * block was in `before`, and 1 if it looked the same there, or else 0. `right` and `down` are the
 * camera's guess. All shifts are shares of the frame's sides. */
PC_PRIVATE int pc_follow(const pycartoon_image *now, const pycartoon_image *before, double right,
                         double down, pycartoon_image *out, int threads);

/* Moves rgb, in place, part of the way to the drawing `before`, along the `motion` from pc_follow.
 * `out` gets a copy, which costs least while each row is in the cache. */
PC_PRIVATE int pc_ease(pycartoon_image *drawn, const pycartoon_image *before,
                       const pycartoon_image *motion, pycartoon_image *out, int threads);

/* field -> field: each square cell from where `motion` says it was, or far below 0 if it does not
 * know. That has a pixel for each cell, and is as pc_follow gives it, but in pixels. */
PC_PRIVATE int pc_warp(const pycartoon_image *before, const pycartoon_image *motion,
                       pycartoon_image *out, int threads);

/* Moves a field, in place, by the share `memory` of the way to `before`, and by less as they differ
 * by up to `limit` (0.01..500). `out` gets a copy. */
PC_PRIVATE int pc_settle(pycartoon_image *field, const pycartoon_image *before, double memory,
                         double limit, pycartoon_image *out, int threads);

/* ---- Filters ---- */

/* U8, 1 to 4 channels -> rgb, with its sides exchanged if `is_transposed`. */
PC_PRIVATE int pc_unpack(const pycartoon_image *image, int is_bgr, int is_transposed,
                         pycartoon_image *out, int threads);

/* The reverse, with the alpha of `original`, or opaque if that is NULL. */
PC_PRIVATE int pc_repack(const pycartoon_image *rgb, const pycartoon_image *original, int is_bgr,
                         int is_transposed, pycartoon_image *out, int threads);

/* field -> plane, or plane -> field: times `gain` (0..10000). */
PC_PRIVATE int pc_rescale(const pycartoon_image *image, double gain, pycartoon_image *out,
                          int threads);

/* plane -> plane, opened with a square of odd `size` 1..31. */
PC_PRIVATE int pc_grey_opening(const pycartoon_image *plane, int size, pycartoon_image *out,
                               int threads);

/* F32, 1 to 4 channels -> the same, which may be `image` itself. Along each row, then each column,
 * `rounds` (1..8) times, it minimises (out - image)^2 + strength * link * (step to the next)^2.
 * `links` has two channels, neither negative: to the right, and downwards. */
PC_PRIVATE int pc_least_squares(const pycartoon_image *image, const pycartoon_image *links,
                                double strength, int rounds, pycartoon_image *out, int threads);

/* rgb -> F32, 3 channels: the structure tensor's xx - yy, 2 xy and xx + yy. */
PC_PRIVATE int pc_color_tensor(const pycartoon_image *rgb, pycartoon_image *out, int threads);

/* rgb and its blurred tensor -> rgb. radius is 1..32. It shrinks where either channel of `delicate`
 * (F32, in 0..1, or NULL) is high. */
PC_PRIVATE int pc_kuwahara(const pycartoon_image *rgb, const pycartoon_image *tensor, double radius,
                           const pycartoon_image *delicate, pycartoon_image *out, int threads);

/* plane -> plane. A 4-connected region whose pixels are worth less than `least`, by a plane of half
 * the sides, takes the label of the neighbour whose anchor is nearest. */
PC_PRIVATE int pc_merge_small_regions(const pycartoon_image *labels, const pycartoon_image *worth,
                               const pycartoon_image *anchors, int least, pycartoon_image *out,
                               int threads);

/* ---- Steps of the drawn styles ----
 * Colours are graded, as styles/steps/grades.pxd describes, and styles/steps/planes.pxd names the
 * planes of `cues`, `marks` and plans. Images are fields unless noted. A step on the fine grid reads
 * those of the coarse one at twice their size. */

typedef struct pc_light {
    double exposure; /* 0.05..1: the level of the highlights */
    double black;    /* 0..90: the L* that counts as black, which is above 0 in a faded photo */
    double dimness;  /* 0..1 */
    double greyness; /* 0..1 */
} pc_light;

PC_PRIVATE int pc_measure_light(const pycartoon_image *rgb, pc_light *result, int threads);

/* rgb -> lab, or its lightness alone. */
PC_PRIVATE int pc_grade(const pycartoon_image *rgb, const pc_light *light, pycartoon_image *out,
                        int threads);

/* -> how far apart they are. */
PC_PRIVATE int pc_residual(const pycartoon_image *lightness, const pycartoon_image *median,
                           pycartoon_image *out, int threads);

/* lab and its blur -> links for pc_least_squares that are weak only on lasting edges. */
PC_PRIVATE int pc_texture_links(const pycartoon_image *lab, const pycartoon_image *blurred,
                                const pycartoon_image *cues, pycartoon_image *out, int threads);

/* lab -> its slope. */
PC_PRIVATE int pc_steepness(const pycartoon_image *structure, pycartoon_image *out, int threads);

/* -> links that are open on slopes below `limit`, and shut on edges. */
PC_PRIVATE int pc_edge_links(const pycartoon_image *steepness, double limit, pycartoon_image *out,
                             int threads);

/* -> lab: `structure` where there is texture, and nearly `lab` elsewhere. */
PC_PRIVATE int pc_calm(const pycartoon_image *lab, const pycartoon_image *structure,
                       const pycartoon_image *cues, pycartoon_image *out, int threads);

/* -> the structure tensor's xx - yy, 2 xy and xx + yy. */
PC_PRIVATE int pc_tensor(const pycartoon_image *field, pycartoon_image *out, int threads);

/* -> how much each colour is like skin. The greyer the photo, the more grey is. */
PC_PRIVATE int pc_skin_color(const pycartoon_image *lab, double greyness, pycartoon_image *out,
                             int threads);

/* Lightness, its broad median, and its blurred tensor at half the sides -> marks. A higher `bar`
 * finds less lettering. */
PC_PRIVATE int pc_mark_details(const pycartoon_image *lightness, const pycartoon_image *broad,
                               const pycartoon_image *tensor, const pycartoon_image *cues,
                               double bar, pycartoon_image *out, int threads);

/* Blurred marks of half the sides -> the cues from CUE_FACE to CUE_SKIN. */
PC_PRIVATE int pc_find_regions(const pycartoon_image *marks, const pycartoon_image *cues,
                               pycartoon_image *out, int threads);

/* lab and a wide blur of it -> the slope across the flow, then the height of the step there. */
PC_PRIVATE int pc_edge_strength(const pycartoon_image *lab, const pycartoon_image *wide,
                                const pycartoon_image *flow, const pycartoon_image *cues,
                                pycartoon_image *out, int threads);

/* Those two -> how near each pixel is to a crest, from 0 to 1, then that times its salience. */
PC_PRIVATE int pc_ridges(const pycartoon_image *strength, const pycartoon_image *step,
                         const pycartoon_image *lightness, const pycartoon_image *flow,
                         const pycartoon_image *cues, double gain, pycartoon_image *out,
                         int threads);

/* Those two, smoothed along the flow -> candidate strokes, of which the boldest `swell` so much. */
PC_PRIVATE int pc_outline_strokes(const pycartoon_image *ridges, const pycartoon_image *cues,
                                  double swell, pycartoon_image *out, int threads);

/* -> plane: 1 where there is neither slope nor texture, but 255 in the upper corners; else 0. */
PC_PRIVATE int pc_plain_places(const pycartoon_image *steepness, const pycartoon_image *cues,
                               pycartoon_image *out, int threads);

/* -> lab times a mask, then the mask. */
PC_PRIVATE int pc_masked_colors(const pycartoon_image *lab, const pycartoon_image *mask,
                                pycartoon_image *out, int threads);

/* With those sums, blurred, at half the sides -> mask of what has their colour, and is no edge. */
PC_PRIVATE int pc_like_backdrop(const pycartoon_image *lab, const pycartoon_image *steepness,
                                const pycartoon_image *sums, pycartoon_image *out, int threads);

/* With that mask, blurred -> the same strokes, and one along its border. */
PC_PRIVATE int pc_add_silhouette(const pycartoon_image *strokes, const pycartoon_image *backdrop,
                                 const pycartoon_image *sums, pycartoon_image *out, int threads);

/* -> lightness with no glints, less the depth of the lips; then that depth. It is `lip_depth` for
 * each unit by which they are redder than `tint`, the blurred a* and b* at half the sides. */
PC_PRIVATE int pc_crease_lightness(const pycartoon_image *lab, const pycartoon_image *median,
                                   const pycartoon_image *tint, const pycartoon_image *cues,
                                   double lip_depth, pycartoon_image *out, int threads);

/* -> a response that is high in dark lines. */
PC_PRIVATE int pc_broad_creases(const pycartoon_image *lightness, const pycartoon_image *flow,
                                const pycartoon_image *cues, pycartoon_image *out, int threads);

/* Fine: -> the same, with that depth of the `lips`. A letter may be lighter by `letter_margin`. */
PC_PRIVATE int pc_fine_crease_lightness(const pycartoon_image *lightness,
                                        const pycartoon_image *median, const pycartoon_image *lips,
                                        const pycartoon_image *cues, double letter_margin,
                                        pycartoon_image *out, int threads);

/* Fine: -> such a response with the `broad` one added, then the square of its positive part. Where
 * it is drawn finely, it is times `gain`, and the dark side of an edge counts for less with more
 * `edge_loss`. */
PC_PRIVATE int pc_fine_creases(const pycartoon_image *lightness, const pycartoon_image *flow,
                               const pycartoon_image *broad, const pycartoon_image *cues,
                               double gain, double edge_loss, pycartoon_image *out, int threads);

/* That square, blurred, at half the sides -> strokes whose ink is for a response of 1. The least
 * response is multiplied by `skin_bar` on skin and by `bar` elsewhere. What the creases nearby add
 * to it is multiplied by `surround_bar`, where it is drawn finely. Lettering adds `letter_claim`
 * to the claim. */
PC_PRIVATE int pc_plan_creases(const pycartoon_image *energy, const pycartoon_image *lightness,
                               const pycartoon_image *cues, double bar, double skin_bar,
                               double surround_bar, double letter_claim,
                               pycartoon_image *out, int threads);

/* Fine: -> plane, for pycartoon_keep_components. */
PC_PRIVATE int pc_crease_claims(const pycartoon_image *creases, const pycartoon_image *plan,
                                pycartoon_image *out, int threads);

/* Fine: -> `ink` with the creases of the mask `kept`, of which `nearby` is the dilation. */
PC_PRIVATE int pc_add_creases(const pycartoon_image *ink, const pycartoon_image *creases,
                              const pycartoon_image *plan, const pycartoon_image *kept,
                              const pycartoon_image *nearby, pycartoon_image *out, int threads);

/* -> plane, for pycartoon_keep_components. */
PC_PRIVATE int pc_stroke_claims(const pycartoon_image *ink, const pycartoon_image *claim,
                                pycartoon_image *out, int threads);

/* -> `ink` with only the strokes of the mask `kept`, of which `nearby` is the dilation. */
PC_PRIVATE int pc_sift_strokes(const pycartoon_image *ink, const pycartoon_image *kept,
                               const pycartoon_image *nearby, pycartoon_image *out, int threads);

/* The outlines' blurred ink, and two opacities -> one. */
PC_PRIVATE int pc_stroke_opacity(const pycartoon_image *outlines_nearby,
                                 const pycartoon_image *of_outlines,
                                 const pycartoon_image *of_creases, pycartoon_image *out,
                                 int threads);

/* -> the greater of `first`, and `second` times `gain`. */
PC_PRIVATE int pc_maximum(const pycartoon_image *first, const pycartoon_image *second, double gain,
                          pycartoon_image *out, int threads);

/* Fine: -> ink that is above 1 on the features of a face that are well below the `broad` median, or
 * amid much `skin` below the `lit`; and wherever the lightness is below `shadow_level` (0..100). */
PC_PRIVATE int pc_solid_blacks(const pycartoon_image *lightness, const pycartoon_image *broad,
                               const pycartoon_image *lit, const pycartoon_image *skin,
                               const pycartoon_image *structure, const pycartoon_image *cues,
                               double shadow_level, pycartoon_image *out, int threads);

/* -> links that are shut on edges, and wherever `shading` crosses a multiple of `step`. */
PC_PRIVATE int pc_tone_links(const pycartoon_image *shading, const pycartoon_image *steepness,
                             double step, pycartoon_image *out, int threads);

/* -> `flat` with those crossings anti-aliased, and some of the hue of `structure`. */
PC_PRIVATE int pc_smooth_borders(const pycartoon_image *flat, const pycartoon_image *shading,
                                 const pycartoon_image *structure, double step,
                                 pycartoon_image *out, int threads);

/* -> lab times a weight that favours the lit side, then that weight. */
PC_PRIVATE int pc_weigh_by_light(const pycartoon_image *structure, const pycartoon_image *surround,
                                 const pycartoon_image *cues, pycartoon_image *out, int threads);

/* With those sums smoothed -> how deep in shadow each pixel is. */
PC_PRIVATE int pc_skin_form(const pycartoon_image *lightness, const pycartoon_image *surround,
                            const pycartoon_image *lit, pycartoon_image *out, int threads);

/* -> `flat`, with the skin painted over. `softness` (0..1) keeps some of the photo's shading. */
PC_PRIVATE int pc_shade_skin(const pycartoon_image *flat, const pycartoon_image *structure,
                             const pycartoon_image *lightness, const pycartoon_image *lit,
                             const pycartoon_image *form, const pycartoon_image *cues,
                             double softness, pycartoon_image *out, int threads);

/* -> lab less `flat`, clipped to a few units. */
PC_PRIVATE int pc_small_losses(const pycartoon_image *lab, const pycartoon_image *flat,
                               pycartoon_image *out, int threads);

/* With those, blurred, at half the sides -> a plan. A higher `bar` leaves fewer features. */
PC_PRIVATE int pc_plan_features(const pycartoon_image *flat, const pycartoon_image *lab,
                                const pycartoon_image *slow, const pycartoon_image *broad,
                                const pycartoon_image *cues, double bar, pycartoon_image *out,
                                int threads);

/* Fine: -> rgb. Away from fine places the lightness is mostly the `calm` one. */
PC_PRIVATE int pc_paint_features(const pycartoon_image *lightness, const pycartoon_image *flat,
                                 const pycartoon_image *calm, const pycartoon_image *plan,
                                 const pycartoon_image *cues, const pc_light *light,
                                 double saturation, pycartoon_image *out, int threads);

/* -> field of random numbers from -1 to 1, whose origin lies at the pixel nearest (left, top). */
PC_PRIVATE int pc_scatter(double left, double top, pycartoon_image *out, int threads);

/* rgb -> rgb, lightened and darkened by the field `dabs` wherever the `flow` has some strength and
 * the `lightness` some slope. */
PC_PRIVATE int pc_add_dabs(const pycartoon_image *rgb, const pycartoon_image *dabs,
                           const pycartoon_image *flow, const pycartoon_image *lightness,
                           const pycartoon_image *skin, pycartoon_image *out, int threads);

/* rgb, and a plane or NULL -> one row of rgb, and in result[0] how many colours the opaque part of
 * the picture is made of. They repeat to fill the row. If it has more, or is a photo, that is 0. */
PC_PRIVATE int pc_find_flat_colors(const pycartoon_image *rgb, const pycartoon_image *alpha,
                                   double *result, pycartoon_image *out, int threads);

/* Fine lab -> anchors: a lab image of one row of up to 64, chosen from the picture, or matched to
 * it from the lab image `palette` unless that is NULL. */
PC_PRIVATE int pc_find_anchors(const pycartoon_image *lab, const pycartoon_image *cues,
                               const pycartoon_image *palette, pycartoon_image *out, int threads);

/* With the share of features in the skin around -> lab whose faces are neither grey nor white, as
 * far as the photo has any `colorfulness` (0..1). */
PC_PRIVATE int pc_tint_faces(const pycartoon_image *lab, const pycartoon_image *faces,
                             const pycartoon_image *cues, double colorfulness, pycartoon_image *out,
                             int threads);

/* lab -> plane of labels: the index of the nearest anchor, or of the darkest under the `strokes`
 * (NULL if `strength` is 0). Where there is `skin`, which may be NULL, warm ones are nearer. */
PC_PRIVATE int pc_label_colors(const pycartoon_image *lab, const pycartoon_image *skin,
                               const pycartoon_image *strokes, double strength,
                               const pycartoon_image *anchors, pycartoon_image *out, int threads);

/* -> plane, for pc_merge_small_regions. */
PC_PRIVATE int pc_pixel_worth(const pycartoon_image *cues, pycartoon_image *out, int threads);

/* -> plane: `labels` where they are worth much, and `rounded` elsewhere. */
PC_PRIVATE int pc_spare_delicate(const pycartoon_image *labels, const pycartoon_image *rounded,
                                 const pycartoon_image *worth, pycartoon_image *out, int threads);

/* Labels -> rgb in the row of `colors`, or if that is NULL, labels again. Their borders are
 * smoothed by `sigma` (0.1..3), and they are placed as by pc_enlarge_crisply. */
PC_PRIVATE int pc_cut_labels(const pycartoon_image *labels, const pycartoon_image *colors,
                             double sigma, double left, double top, double pixel,
                             pycartoon_image *out, int threads);

/* ---- The drawn styles ---- */

/* Changes `fields`, in place, by what the frame before had. Returns a status. They are the coarse
 * "shading", the coarse "claims" of strokes, the fine "ink", or anchors: those of a
 * chosen "palette", in any order, or the "matches" of a given one. */
typedef int (*pc_steadying)(void *context, const char *name, pycartoon_image *fields);

typedef struct pc_history {
    pc_steadying steady; /* NULL for a picture on its own */
    void *context;
} pc_history;

typedef struct pc_subject {
    const pycartoon_image *rgb;
    const pycartoon_image *placed; /* the same on the fine grid, or NULL to take it from `rgb` */
    const pycartoon_image *alpha;  /* a plane, or NULL if it is opaque */
    pc_light light;
    double shift_x; /* how far the scene has moved since its shot began, in pixels */
    double shift_y;
    pc_history history;
} pc_subject;

/* What is wanted besides the picture. Any may be NULL, and so may the whole. */
typedef struct pc_stages {
    pycartoon_image *fine;    /* a field */
    pycartoon_image *lines;   /* rgb, of cel */
    pycartoon_image *color;   /* rgb, of cel */
    pycartoon_image *labels;  /* of poster: a plane that is no coarser than the fine grid */
    pycartoon_image *palette; /* of poster: one row of rgb, with a pixel for each label */
} pc_stages;

typedef struct pc_placement { /* of the fine grid */
    int width;
    int height;
    double scale; /* its pixels for each of the picture's */
    double left;  /* the place of the picture's corner on it */
    double top;
} pc_placement;

typedef struct pc_poster_settings {
    double detail;
    double line_strength;
    int colors;
    const pycartoon_image *palette; /* one row of that many rgb, or NULL to choose them */
} pc_poster_settings;

PC_PRIVATE int pc_measure_canvas(const pc_subject *subject, double detail, pc_placement *result,
                                 int threads);

/* -> rgb on that grid. */
PC_PRIVATE int pc_place(const pc_subject *subject, double detail, pycartoon_image *out,
                        int threads);

/* -> rgb of the subject's proportions. They ignore the settings' `channel_order`. */
PC_PRIVATE int pc_draw_cel(const pc_subject *subject, const pycartoon_cel_settings *settings,
                           const pc_stages *stages, pycartoon_image *out, int threads);
PC_PRIVATE int pc_draw_ink(const pc_subject *subject, const pycartoon_ink_settings *settings,
                           const pc_stages *stages, pycartoon_image *out, int threads);
PC_PRIVATE int pc_draw_paint(const pc_subject *subject, const pycartoon_paint_settings *settings,
                             const pc_stages *stages, pycartoon_image *out, int threads);
PC_PRIVATE int pc_draw_poster(const pc_subject *subject, const pc_poster_settings *settings,
                              const pc_stages *stages, pycartoon_image *out, int threads);

#endif
