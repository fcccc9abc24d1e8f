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

/* ---- Filters ---- */

/* U8, 1 to 4 channels -> rgb, with its sides exchanged if `is_transposed`. */
PC_PRIVATE int pc_unpack(const pycartoon_image *image, int is_bgr, int is_transposed,
                         pycartoon_image *out, int threads);

/* The reverse, with the alpha of `original`, or opaque if that is NULL. */
PC_PRIVATE int pc_repack(const pycartoon_image *rgb, const pycartoon_image *original, int is_bgr,
                         int is_transposed, pycartoon_image *out, int threads);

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
PC_PRIVATE int pc_merge_crumbs(const pycartoon_image *labels, const pycartoon_image *worth,
                               const pycartoon_image *anchors, int least, pycartoon_image *out,
                               int threads);

/* ---- Steps of the drawn styles ----
 * styles/tuning.py has their constants, and styles/steps/planes.pxd the order of their planes.
 * A `scale` or a `plan` has half the sides of the output. */

/* rgb -> result[0..2], each up to 1: its exposure, how dim it is, and how nearly grey. */
PC_PRIVATE int pc_measure_light(const pycartoon_image *rgb, double *result, int threads);

/* lab -> field: how much each colour is like skin. The greyer the photo, the more grey is. */
PC_PRIVATE int pc_skin_tones(const pycartoon_image *lab, double exposure, double greyness,
                             pycartoon_image *out, int threads);

/* lab -> lab, no lighter than the lab image `median`, and equal to `broad` where it is rough. */
PC_PRIVATE int pc_without_clutter(const pycartoon_image *lab, const pycartoon_image *median,
                                  const pycartoon_image *broad, const pycartoon_image *roughness,
                                  pycartoon_image *out, int threads);

/* F32, 2 channels -> field. */
PC_PRIVATE int pc_lengths(const pycartoon_image *vectors, pycartoon_image *out, int threads);

/* Fields -> cues, each 0..1: a detail that stands out from the `roughness`, a bold one, what may be
 * a feature of a face, and the same in rough places alone. `strength` is the blurred length of the
 * tensor that `flow` is the blur of. A higher `bar` (0.1..10) finds fewer details. */
PC_PRIVATE int pc_fine_cues(const pycartoon_image *local, const pycartoon_image *roughness,
                            const pycartoon_image *lightness, const pycartoon_image *broad,
                            const pycartoon_image *skin, const pycartoon_image *flow,
                            const pycartoon_image *strength, double exposure, double bar,
                            pycartoon_image *out, int threads);

/* The first three cues, blurred, and the last, blurred far more -> a scale: how much each place is
 * near a detail, near a bold one, and on a small face. */
PC_PRIVATE int pc_choose_scale(const pycartoon_image *cues, const pycartoon_image *crowd,
                               pycartoon_image *out, int threads);

/* pycartoon_cel_flatten, with no detail to keep. */
PC_PRIVATE int pc_flatten_shapes(const pycartoon_image *lab, const pycartoon_image *broad,
                                 const pycartoon_image *regional, double exposure,
                                 pycartoon_image *out, int threads);

/* Flat lab, with the field `lightness` for L* -> a plan: its RGB, how keenly the photo is heeded,
 * the face, the share of the raw photo, the tone counted in `levels` bands (0 for none), the width
 * and strength of their steps, and the saturation. `usual` is the region's L*, on a scale to 255.
 * Either keenness is 0..1; lettering always has 1. */
PC_PRIVATE int pc_plan_paint(const pycartoon_image *lab, const pycartoon_image *lightness,
                             const pycartoon_image *usual, const pycartoon_image *slope,
                             const pycartoon_image *texture, const pycartoon_image *skin,
                             const pycartoon_image *scale, double exposure, double keenness,
                             double face_keenness, int levels, double saturation,
                             pycartoon_image *out, int threads);

/* rgb and its small median -> rgb, as planned. Black is brightened by `lift` (0..1). */
PC_PRIVATE int pc_paint_finely(const pycartoon_image *rgb, const pycartoon_image *median,
                               const pycartoon_image *plan, double exposure, double lift,
                               pycartoon_image *out, int threads);

/* The coarse strokes -> a plan: their part of the ink, the fine strokes' share, the ink for each
 * fine crease, the opacity, a pixel's claim, the lightness of the rgb image `median`, the ink for
 * a black feature, which is `feature_ink` (0..100) in a face and in lettering, and the rosiness
 * beyond which a pixel is a lip, and counts as darker. With any `feature_ink`, a face reaches as far
 * as `near_face`, which is the blurred plane of faces; otherwise that may be NULL. */
PC_PRIVATE int pc_plan_pen(const pycartoon_image *ink, const pycartoon_image *opacity,
                           const pycartoon_image *energy, const pycartoon_image *texture,
                           const pycartoon_image *median, const pycartoon_image *scale,
                           const pycartoon_image *near_face, double threshold, double feature_ink,
                           int is_line_art, pycartoon_image *out, int threads);

/* rgb -> field: its lightness, at most `margin` above the plan's. */
PC_PRIVATE int pc_fine_lightness(const pycartoon_image *rgb, const pycartoon_image *plan,
                                 double margin, pycartoon_image *out, int threads);

/* field -> field: its creases across a `flow` of half its sides; 0 where the plan has no use for
 * them. */
PC_PRIVATE int pc_fine_creases(const pycartoon_image *lightness, const pycartoon_image *flow,
                               const pycartoon_image *plan, double exposure, pycartoon_image *out,
                               int threads);

/* field -> field that is above 1 inside the strokes of both scales. */
PC_PRIVATE int pc_merge_ink(const pycartoon_image *creases, const pycartoon_image *plan,
                            pycartoon_image *out, int threads);

/* That field -> the same, with more ink where the fine `lightness` is below the plan's, and on
 * the thin lips of `rgb`. */
PC_PRIVATE int pc_ink_features(const pycartoon_image *rgb, const pycartoon_image *ink,
                               const pycartoon_image *lightness, const pycartoon_image *plan,
                               double exposure, pycartoon_image *out, int threads);

/* That field -> the same, above 1 also where the tone is below `level` (0..100). The tone is merged
 * from a `fine` and a `coarse` lightness. */
PC_PRIVATE int pc_fill_shadows(const pycartoon_image *ink, const pycartoon_image *fine,
                               const pycartoon_image *coarse, const pycartoon_image *skin,
                               const pycartoon_image *plan, double level, double exposure,
                               pycartoon_image *out, int threads);

/* That field -> plane, for pycartoon_keep_components. */
PC_PRIVATE int pc_stroke_claims(const pycartoon_image *ink, const pycartoon_image *plan,
                                pycartoon_image *out, int threads);

/* That field -> the same, with only the strokes of the mask `kept`, of which `nearby` is the
 * dilation. */
PC_PRIVATE int pc_sift_strokes(const pycartoon_image *ink, const pycartoon_image *kept,
                               const pycartoon_image *nearby, pycartoon_image *out, int threads);

/* -> field of random numbers from -1 to 1, whose origin lies at the pixel nearest (left, top). */
PC_PRIVATE int pc_scatter(double left, double top, pycartoon_image *out, int threads);

/* rgb -> rgb, lightened and darkened by the field `dabs` wherever the `flow` has some strength. */
PC_PRIVATE int pc_add_dabs(const pycartoon_image *rgb, const pycartoon_image *dabs,
                           const pycartoon_image *flow, const pycartoon_image *skin,
                           pycartoon_image *out, int threads);

/* lab -> anchors: a lab image of one row of up to 64, chosen from the picture, or matched to it
 * from the lab image `palette` unless that is NULL. `skin` has half its sides, and `near_face` a
 * quarter. */
PC_PRIVATE int pc_find_anchors(const pycartoon_image *lab, const pycartoon_image *skin,
                               const pycartoon_image *near_face, const pycartoon_image *palette,
                               pycartoon_image *out, int threads);

/* lab -> plane of labels: the index of the nearest anchor, or of the darkest under the `strokes`
 * (NULL if `strength` is 0). */
PC_PRIVATE int pc_label_colors(const pycartoon_image *lab, const pycartoon_image *skin,
                               const pycartoon_image *strokes, double strength,
                               const pycartoon_image *anchors, pycartoon_image *out, int threads);

/* -> plane, for pc_merge_crumbs. */
PC_PRIVATE int pc_pixel_worth(const pycartoon_image *scale, const pycartoon_image *near_face,
                              pycartoon_image *out, int threads);

/* -> plane: `worth`, but 0 for a sheen: where `labels`, which has twice its sides, gives `skin` a
 * light anchor that is not of its colour, and `lightness` is smooth. There is none unless
 * some anchor is of that colour. */
PC_PRIVATE int pc_without_sheen(const pycartoon_image *worth, const pycartoon_image *labels,
                                const pycartoon_image *anchors, const pycartoon_image *skin,
                                const pycartoon_image *lightness, pycartoon_image *out,
                                int threads);

/* -> plane: `labels` where they are worth much, and `rounded` elsewhere. */
PC_PRIVATE int pc_spare_delicate(const pycartoon_image *labels, const pycartoon_image *rounded,
                                 const pycartoon_image *worth, pycartoon_image *out, int threads);

/* Labels -> rgb in the row of `colors`, or if that is NULL, labels again. Their borders are
 * smoothed by `sigma` (0.1..3), and they are placed as by pc_enlarge_crisply. */
PC_PRIVATE int pc_cut_labels(const pycartoon_image *labels, const pycartoon_image *colors,
                             double sigma, double left, double top, double pixel,
                             pycartoon_image *out, int threads);

/* ---- The drawn styles ----
 * rgb -> rgb of the same proportions. `shot` is five numbers: those of pc_measure_light, then how
 * far the scene has moved right and down, in pixels. `placed` is the picture on the fine grid, or
 * NULL to take it from `rgb`. Stages may be NULL. */

/* -> result[0..4]: the fine grid's width and height, its pixels for each of the picture's, and the
 * place of the picture's corner on it. */
PC_PRIVATE int pc_measure_canvas(const pycartoon_image *rgb, const double *shot, double detail,
                                 double *result, int threads);

/* `saliency` is a field of any size, or NULL. The stages are a field, then two rgb images. */
PC_PRIVATE int pc_draw_cel(const pycartoon_image *rgb, const pycartoon_image *placed,
                           const double *shot, const pycartoon_image *saliency, double detail,
                           double line_width, double line_strength, int levels, double saturation,
                           pycartoon_image *fine_stage, pycartoon_image *lines_stage,
                           pycartoon_image *color_stage, pycartoon_image *out, int threads);

/* The stage is a field. */
PC_PRIVATE int pc_draw_ink(const pycartoon_image *rgb, const pycartoon_image *placed,
                           const double *shot, double detail, double line_width, double shadows,
                           pycartoon_image *fine_stage, pycartoon_image *out, int threads);

/* The stage is a field. */
PC_PRIVATE int pc_draw_paint(const pycartoon_image *rgb, const pycartoon_image *placed,
                             const double *shot, double detail, double saturation,
                             pycartoon_image *fine_stage, pycartoon_image *out, int threads);

/* The row of `colors` is read if `is_given`, and their `anchors` if `is_held`; otherwise each is
 * written. The stages are a field, and a plane of labels no coarser than the fine grid. */
PC_PRIVATE int pc_draw_poster(const pycartoon_image *rgb, const pycartoon_image *placed,
                              const double *shot, double detail, double line_strength, int is_given,
                              int is_held, pycartoon_image *colors, pycartoon_image *anchors,
                              pycartoon_image *fine_stage, pycartoon_image *labels_stage,
                              pycartoon_image *out, int threads);

#endif
