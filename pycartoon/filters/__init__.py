"""The filters that the styles are made of, as functions of NumPy arrays."""

from pycartoon.filters._public import (
    bilateral,
    canny,
    circular_median,
    colorfulness,
    distance_transform,
    dog_lines,
    extremum,
    global_smooth,
    kuwahara,
    median,
    saliency,
    separable_bilateral,
    soft_quantize,
    wavelet_edges,
)

__all__ = [
    "bilateral",
    "canny",
    "circular_median",
    "colorfulness",
    "distance_transform",
    "dog_lines",
    "extremum",
    "global_smooth",
    "kuwahara",
    "median",
    "saliency",
    "separable_bilateral",
    "soft_quantize",
    "wavelet_edges",
]
