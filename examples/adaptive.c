/* The adaptive style on a binary PPM file, with the same bytes as pycartoon's Python gives.
 *
 *     cc adaptive.c -o adaptive $(pycartoon-config --cflags --libs)
 *     ./adaptive photo.ppm cartoon.ppm
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include <pycartoon.h>

static const double DECAY = 1.0 / 3, THRESHOLD = 1.5;
static const int THREADS = 0; /* every core */

static void fail(const char *subject, const char *cause) {
    fprintf(stderr, "%s: %s\n", subject, cause);
    exit(EXIT_FAILURE);
}

static void check(int status) {
    if (status != PYCARTOON_OK) fail("pycartoon", pycartoon_status_text(status));
}

static pycartoon_image new_image(ptrdiff_t width, ptrdiff_t height, int channels) {
    void *data = calloc((size_t)height, (size_t)(width * channels));
    pycartoon_image image = {data, PYCARTOON_U8, channels, width, height, width * channels, 0};
    if (!data) check(PYCARTOON_NO_MEMORY);
    return image;
}

/* The next number of a PPM header and the one space after it, or 0. */
static long read_number(FILE *file) {
    long value = 0;
    int c;
    while (isspace(c = fgetc(file)) || c == '#')
        if (c == '#')
            while ((c = fgetc(file)) != '\n' && c != EOF) continue;
    for (; isdigit(c) && value <= PYCARTOON_MAX_SIDE; c = fgetc(file)) value = 10 * value + c - '0';
    return isspace(c) ? value : 0;
}

static pycartoon_image read_ppm(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) fail(path, "cannot open it");
    int is_binary = fgetc(file) == 'P' && fgetc(file) == '6';
    long width = read_number(file);
    long height = read_number(file);
    if (!is_binary || !width || !height || read_number(file) != 255)
        fail(path, "not an 8-bit binary PPM");
    pycartoon_image rgb = new_image(width, height, 3);
    if (fread(rgb.data, (size_t)rgb.stride, (size_t)height, file) != (size_t)height)
        fail(path, "truncated");
    fclose(file);
    return rgb;
}

static void write_ppm(const char *path, const pycartoon_image *rgb) {
    FILE *file = fopen(path, "wb");
    if (!file) fail(path, "cannot create it");
    fprintf(file, "P6\n%ld %ld\n255\n", (long)rgb->width, (long)rgb->height);
    size_t rows = fwrite(rgb->data, (size_t)rgb->stride, (size_t)rgb->height, file);
    if (fclose(file) != 0 || rows != (size_t)rgb->height) fail(path, "cannot write it");
}

static int largest(const pycartoon_image *plane) {
    const unsigned char *values = plane->data;
    unsigned char most = 0;
    for (ptrdiff_t i = 0; i < plane->width * plane->height; i++)
        if (values[i] > most) most = values[i];
    return most;
}

int main(int argc, char **argv) {
    if (argc != 3) fail("usage", "adaptive INPUT.ppm OUTPUT.ppm");
    pycartoon_image rgb = read_ppm(argv[1]);
    pycartoon_image cartoon = new_image(rgb.width, rgb.height, 3);
    pycartoon_image grey, contours, edges, radii, smooth;
    pycartoon_image *planes[] = {&grey, &contours, &edges, &radii, &smooth};
    for (int i = 0; i < 5; i++) *planes[i] = new_image(rgb.width, rgb.height, 1);

    double moments[4]; /* mean and deviation of each of two wavelet planes */
    check(pycartoon_luminance(&rgb, PYCARTOON_LUMINANCE, &grey, THREADS));
    check(pycartoon_wavelet_statistics(&grey, moments, THREADS));
    check(pycartoon_wavelet_contours(&grey, moments[0] - THRESHOLD * moments[1],
                                     moments[2] - THRESHOLD * moments[3], &contours, THREADS));
    check(pycartoon_opening(&contours, &edges, THREADS));
    check(pycartoon_radius_map(&edges, DECAY, &radii, THREADS));
    check(pycartoon_circular_median(&grey, &radii, largest(&radii), &smooth, THREADS));
    check(pycartoon_recompose(&rgb, &grey, &smooth, NULL, &cartoon, THREADS));
    write_ppm(argv[2], &cartoon);

    for (int i = 0; i < 5; i++) free(planes[i]->data);
    free(rgb.data);
    free(cartoon.data);
    return EXIT_SUCCESS;
}
