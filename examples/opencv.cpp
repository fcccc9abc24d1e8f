// Draws a cv::Mat with no copy: a pycartoon_image only describes its memory.
//
//     c++ opencv.cpp $(pycartoon-config --cflags --libs) $(pkg-config --cflags --libs opencv4)
//     ./a.out photo.jpg cartoon.png
#include <pycartoon.h>

#include <iostream>
#include <opencv2/imgcodecs.hpp>

// For any 8-bit matrix of 1 to 4 channels, or a region of one.
static pycartoon_image view_of(const cv::Mat &mat) {
    return {mat.data, PYCARTOON_U8, mat.channels(), mat.cols, mat.rows, ptrdiff_t(mat.step), 0};
}

int main(int argc, char **argv) {
    cv::Mat photo = argc == 3 ? cv::imread(argv[1]) : cv::Mat();
    if (photo.empty()) {
        std::cerr << "usage: " << argv[0] << " PHOTO CARTOON, with a photo that OpenCV reads\n";
        return 2;
    }
    pycartoon_cel_settings settings;
    pycartoon_cel_defaults(&settings);
    settings.channel_order = PYCARTOON_BGR;
    settings.line_width = 1.5;

    cv::Mat cartoon(photo.size(), photo.type());
    pycartoon_image in = view_of(photo), out = view_of(cartoon);
    if (int status = pycartoon_cel(&in, &settings, &out, 0)) {
        std::cerr << pycartoon_status_text(status) << "\n";
        return 1;
    }
    return cv::imwrite(argv[2], cartoon) ? 0 : 1;
}
