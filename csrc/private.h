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

/* ---- A caller's arguments ----
 * Each returns a status, and if that is not 0, leaves the reason for pycartoon_last_error(). */

/* The kinds of image that an argument may be, added up. */
enum {
    PC_PLANE = 1, PC_COLOR = 4, PC_ANY_BYTES = 15, /* U8, a bit for each count */
    PC_FIELD = 16, PC_FIELDS_2 = 32, PC_FIELDS_3 = 64, PC_FIELDS_4 = 128, PC_FIELDS_5 = 256,
    PC_ANY_FIELDS = 240, PC_MANY_FIELDS = 1008, /* F32, up to 4; up to 64 */
    PC_DOUBLE_FIELD = 1024,
    PC_OR_NULL = 2048
};

PC_PRIVATE int pc_kind_of(const pycartoon_image *image);
PC_PRIVATE int pc_expect(int condition, int status, const char *reason);
PC_PRIVATE int pc_expect_range(const char *name, double value, double low, double high);
PC_PRIVATE int pc_expect_odd(const char *name, int value, int most);
PC_PRIVATE int pc_expect_image(const char *name, const pycartoon_image *image, int kinds);
PC_PRIVATE int pc_expect_size(const char *name, const pycartoon_image *image,
                              const char *model_name, const pycartoon_image *model);
PC_PRIVATE int pc_expect_apart(const char *name, const pycartoon_image *image,
                               const char *other_name, const pycartoon_image *other);

/* The first input and `out`, of one size and apart. With 0 for `out_kinds`, they are of one kind. */
PC_PRIVATE int pc_expect_pair(const char *name, const pycartoon_image *image, int kinds,
                              const pycartoon_image *out, int out_kinds);

/* One more input, once `out` has passed. */
PC_PRIVATE int pc_expect_input(const char *name, const pycartoon_image *image, int kinds,
                               const pycartoon_image *out);

/* ---- A kernel's images ---- These leave no reason. */

/* Whether it is a well-formed image of that type, with `fewest` to `most` channels. */
PC_PRIVATE int pc_holds(const pycartoon_image *image, int type, int fewest, int most);
PC_PRIVATE int pc_share_memory(const pycartoon_image *a, const pycartoon_image *b);

/* The status for an output and up to three inputs of its size; spare ones are NULL. */
PC_PRIVATE int pc_check(int well_formed, const pycartoon_image *out, const pycartoon_image *first,
                        const pycartoon_image *second, const pycartoon_image *third);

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

/* Repaints the pixels of `out`, which is rgb, whose `alpha` is 0, with the colours around them. */
PC_PRIVATE int pc_fill_transparent(const pycartoon_image *alpha, pycartoon_image *out, int threads);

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

/* With a mask of the backdrop -> plane of the SEED_ labels in planes.pxd. */
PC_PRIVATE int pc_silhouette_seeds(const pycartoon_image *backdrop, const pycartoon_image *cues,
                                   pycartoon_image *out, int threads);

/* -> plane: each pixel takes the label of the seed that floods it first. All is backdrop unless
 * there are enough seeds of that and of a body. */
PC_PRIVATE int pc_watershed(const pycartoon_image *relief, const pycartoon_image *seeds,
                            pycartoon_image *out, int threads);

/* -> lightness with no glints, less the depth of the lips; then that depth. It is `lip_depth` for
 * each unit by which they are redder than `tint`, the blurred a* and b* at half the sides. */
PC_PRIVATE int pc_crease_lightness(const pycartoon_image *lab, const pycartoon_image *median,
                                   const pycartoon_image *tint, const pycartoon_image *cues,
                                   double lip_depth, pycartoon_image *out, int threads);

/* -> a response that is high in dark lines. */
PC_PRIVATE int pc_broad_creases(const pycartoon_image *lightness, const pycartoon_image *flow,
                                const pycartoon_image *cues, pycartoon_image *out, int threads);

/* Fine: -> the same, with that depth of the `lips`. */
PC_PRIVATE int pc_fine_crease_lightness(const pycartoon_image *lightness,
                                        const pycartoon_image *median, const pycartoon_image *lips,
                                        pycartoon_image *out, int threads);

/* Fine: -> such a response with the `broad` one added, then the square of its positive part. Where
 * it is drawn finely, it is times `gain`. */
PC_PRIVATE int pc_fine_creases(const pycartoon_image *lightness, const pycartoon_image *flow,
                               const pycartoon_image *broad, const pycartoon_image *cues,
                               double gain, pycartoon_image *out, int threads);

/* That square, blurred, at half the sides -> strokes whose ink is for a response of 1. The least
 * response is multiplied by `bar`. What the creases nearby add to it is multiplied by
 * `surround_bar`, where it is drawn finely. */
PC_PRIVATE int pc_plan_creases(const pycartoon_image *energy, const pycartoon_image *lightness,
                               const pycartoon_image *cues, double bar, double surround_bar,
                               pycartoon_image *out, int threads);

/* Fine: -> plane, for pycartoon_keep_components. */
PC_PRIVATE int pc_crease_claims(const pycartoon_image *creases, const pycartoon_image *plan,
                                pycartoon_image *out, int threads);

/* Fine: -> `ink` with the creases of the mask `kept`, of which `nearby` is the dilation. */
PC_PRIVATE int pc_add_creases(const pycartoon_image *ink, const pycartoon_image *creases,
                              const pycartoon_image *plan, const pycartoon_image *kept,
                              const pycartoon_image *nearby, pycartoon_image *out, int threads);

/* -> share: how far a place is darker than all around it, with whites to both sides, and in an eye.
 * `eye` and `surround` are lab of half the sides, blurred over an eye and over the skin around it;
 * `skin` is the share of that. */
PC_PRIVATE int pc_dark_spots(const pycartoon_image *lightness, const pycartoon_image *eye,
                             const pycartoon_image *surround, const pycartoon_image *whiteness,
                             const pycartoon_image *skin, const pycartoon_image *cues,
                             pycartoon_image *out, int threads);

/* -> a field that is high on the white of an eye: light, and not warm. */
PC_PRIVATE int pc_whiteness(const pycartoon_image *lab, pycartoon_image *out, int threads);

/* -> FIT_PLANES, which are 0 but on the features of a face, amid much `skin`. */
PC_PRIVATE int pc_iris_fits(const pycartoon_image *whiteness, const pycartoon_image *skin,
                            const pycartoon_image *cues, pycartoon_image *out, int threads);

/* -> the lightness below which an iris is black, for those that come in pairs; elsewhere 0. */
PC_PRIVATE int pc_iris_levels(const pycartoon_image *fits, const pycartoon_image *lightness,
                              const pycartoon_image *cues, pycartoon_image *out, int threads);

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
 * amid much `skin` or on dark `spots` below the `lit`; and wherever the lightness is below
 * `iris_level` or `shadow_level` (0..100). */
PC_PRIVATE int pc_solid_blacks(const pycartoon_image *lightness, const pycartoon_image *broad,
                               const pycartoon_image *lit, const pycartoon_image *skin,
                               const pycartoon_image *spots, const pycartoon_image *iris_level,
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
 * (NULL if `strength` is 0). Where there is `skin`, which may be NULL, and no `features`, warm
 * ones are nearer. */
PC_PRIVATE int pc_label_colors(const pycartoon_image *lab, const pycartoon_image *skin,
                               const pycartoon_image *features, const pycartoon_image *strokes,
                               double strength, const pycartoon_image *anchors,
                               pycartoon_image *out, int threads);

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

/* ---- Line art ----
 * Paths, strokes and merits are fields of one row, with a pixel for each point. `areas` has half
 * the sides of the coarse grid. */

/* The blurred energy of the lightness's slopes, and of its blur's, at a quarter of the sides ->
 * the MEANS up to MEAN_HEAD, before they are blurred. */
PC_PRIVATE int pc_area_samples(const pycartoon_image *energy, const pycartoon_image *cues,
                               double focus_gain, pycartoon_image *out, int threads);

/* The lightness's blurred tensor, and those means -> AREAS, all at a quarter of the sides. */
PC_PRIVATE int pc_find_areas(const pycartoon_image *tensor, const pycartoon_image *means,
                             const pycartoon_image *cues, pycartoon_image *out, int threads);

/* -> a slope whose crests lie a little to the dark side of the edges. */
PC_PRIVATE int pc_contrast(const pycartoon_image *lab, const pycartoon_image *cues,
                           pycartoon_image *out, int threads);

/* Blurred lightness with no glints, and its median -> GUIDES. */
PC_PRIVATE int pc_crease_guides(const pycartoon_image *lightness, const pycartoon_image *median,
                                const pycartoon_image *cues, const pycartoon_image *areas,
                                pycartoon_image *out, int threads);

/* Fine: -> a response that is high in dark lines, then a capped square of its positive part. */
PC_PRIVATE int pc_pen_creases(const pycartoon_image *lightness, const pycartoon_image *flow,
                              const pycartoon_image *guides, pycartoon_image *out, int threads);

/* That square, blurred, at half the sides -> PEN_PLANES. A higher `bar` finds fewer creases. */
PC_PRIVATE int pc_plan_pen(const pycartoon_image *energy, const pycartoon_image *lightness,
                           const pycartoon_image *broad, const pycartoon_image *cues,
                           const pycartoon_image *areas, double bar, pycartoon_image *out,
                           int threads);

/* -> plane that rises with the peaks that are above `least` + `gain` * `bar`, and is 0 elsewhere.
 * `bar` has half the sides. */
PC_PRIVATE int pc_peaks(const pycartoon_image *strength, const pycartoon_image *bar, double least,
                        double gain, pycartoon_image *out, int threads);

/* -> paths from those peaks, as many as there is room for. They end where the crest sinks below
 * `floor`, or at the ink that is `drawn`. That and `flow` have the sides of `strength`, or half. */
PC_PRIVATE int pc_trace_crests(const pycartoon_image *strength, const pycartoon_image *peaks,
                               const pycartoon_image *flow, const pycartoon_image *drawn,
                               double floor, pycartoon_image *out, int threads);

/* Paths on the crests of `contrast` -> MERITS, which are greater where `favor` is above 1, and less
 * with a higher `bar`. `unrest` is its blur, at half the sides. `soft` is lab with little texture,
 * and `wide` its blur, at a quarter. */
PC_PRIVATE int pc_outline_merits(const pycartoon_image *paths, const pycartoon_image *lab,
                                 const pycartoon_image *soft, const pycartoon_image *wide,
                                 const pycartoon_image *contrast, const pycartoon_image *unrest,
                                 const pycartoon_image *cues, const pycartoon_image *areas,
                                 const pycartoon_image *favor, double bar, pycartoon_image *out,
                                 int threads);

/* Fine paths on the crests of `response` -> MERITS. `outlines` is their ink. */
PC_PRIVATE int pc_crease_merits(const pycartoon_image *paths, const pycartoon_image *response,
                                const pycartoon_image *bar, const pycartoon_image *outlines,
                                const pycartoon_image *cues, const pycartoon_image *areas,
                                const pycartoon_image *favor, pycartoon_image *out, int threads);

/* -> strokes: the same points, of which those that are not drawn have no size and no rest. At an
 * end that joins, the cost is multiplied by `joining_cost` (0..1). */
PC_PRIVATE int pc_pen_strokes(const pycartoon_image *paths, const pycartoon_image *merits,
                              double joining_cost, pycartoon_image *out, int threads);

/* Adds them to the ink that `out` holds, with places times `scale` and radii times `width`. */
PC_PRIVATE int pc_lay_strokes(const pycartoon_image *strokes, double scale, double width,
                              pycartoon_image *out, int threads);

/* ---- The drawn styles ---- */

/* The coarse shading, the coarse claims of strokes, the fine ink, and anchors: those of a chosen
 * palette, in any order, or the matches of a given one. */
enum pc_fields { PC_SHADING, PC_CLAIMS, PC_INK, PC_PALETTE, PC_MATCHES };

/* Changes `fields`, in place, by what the frame before had. Returns a status. */
typedef int (*pc_steadying)(void *context, int kind, pycartoon_image *fields);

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
    int is_for_print; /* a small picture then keeps the grid of a large one, to be enlarged */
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

PC_PRIVATE int pc_measure_canvas(const pc_subject *subject, double detail, pc_placement *result,
                                 int threads);

/* -> two fields of the subject's proportions: the features of faces, and smooth skin. */
PC_PRIVATE int pc_find_faces(const pc_subject *subject, double detail, pycartoon_image *out,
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
PC_PRIVATE int pc_draw_poster(const pc_subject *subject, const pycartoon_poster_settings *settings,
                              const pc_stages *stages, pycartoon_image *out, int threads);

/* ---- Shots ---- Each handle is NULL if there is no memory, and may be closed so. */

typedef struct pc_camera pc_camera;
typedef struct pc_shot pc_shot;

typedef struct pc_move { /* of the scene, since the frame before */
    int is_cut;          /* as at a first frame, or one of another size */
    double right;        /* pixels; 0 where it cannot be trusted */
    double down;
} pc_move;

PC_PRIVATE pc_camera *pc_open_camera(void);
PC_PRIVATE int pc_watch(pc_camera *camera, const pycartoon_image *rgb, pc_move *result, int threads);
PC_PRIVATE void pc_close_camera(pc_camera *camera);

/* Frames of a shot may be drawn at once. Each takes numbered turns, in rising order, and may not
 * enter one until the frame before has left it. Returns a status. */
typedef int (*pc_turn_taking)(void *context, int turn, int is_leaving);

typedef struct pc_turns {
    pc_turn_taking take; /* NULL if they are drawn one by one */
    void *context;
} pc_turns;

typedef struct pc_frame {
    const pycartoon_image *rgb;
    const pycartoon_image *alpha;
    pc_move move;
    double shift_x; /* as in pc_subject */
    double shift_y;
    pc_turns turns;
} pc_frame;

enum pc_style { PC_STYLE_CEL, PC_STYLE_INK, PC_STYLE_PAINT, PC_STYLE_POSTER };

typedef struct pc_look { /* one for a whole shot; only its style's settings are read */
    int style;
    pycartoon_cel_settings cel;
    pycartoon_ink_settings ink;
    pycartoon_paint_settings paint;
    pycartoon_poster_settings poster;
} pc_look;

PC_PRIVATE pc_shot *pc_open_shot(void);

/* -> rgb of the frame's size. After a failure, what the shot holds is of no use. */
PC_PRIVATE int pc_draw_frame(pc_shot *shot, const pc_frame *frame, const pc_look *look,
                             pycartoon_image *out, int threads);

/* One step of that: changes the anchors that a frame would choose into those that it shows. */
PC_PRIVATE int pc_steady_palette(pc_shot *shot, pycartoon_image *anchors, int is_ordered);

/* The next frame is then as a first one, but for a poster's colours. */
PC_PRIVATE void pc_keep_only_palette(pc_shot *shot);
PC_PRIVATE void pc_close_shot(pc_shot *shot);

#endif
