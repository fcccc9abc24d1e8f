/* The adaptive style on a binary PPM file, with the same bytes as pycartoon's Python gives.
 *
 *     cc adaptive.c -o adaptive $(pycartoon-config --cflags --libs)
 *     ./adaptive photo.ppm cartoon.ppm
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include <pycartoon.h>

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

int main(int argc, char **argv) {
    if (argc != 3) fail("usage", "adaptive INPUT.ppm OUTPUT.ppm");
    pycartoon_image rgb = read_ppm(argv[1]);
    pycartoon_image cartoon = new_image(rgb.width, rgb.height, 3);
    check(pycartoon_adaptive(&rgb, NULL, &cartoon, 0)); /* the defaults, on every core */
    write_ppm(argv[2], &cartoon);
    free(rgb.data);
    free(cartoon.data);
    return EXIT_SUCCESS;
}
