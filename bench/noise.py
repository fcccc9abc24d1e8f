"""Guastella and Valenti's experiment: how well each method restores a noisy photo."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import cv2
import numpy as np
from common import STYLES, table
from skimage import data, util
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

from pycartoon import cartoonize

CHART = Path(__file__).parent.parent / "docs" / "images" / "noise.png"
METHODS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "noisy": np.copy,
    "cv2.bilateralFilter": lambda rgb: cv2.bilateralFilter(rgb, 9, 75, 3),
} | {style: partial(cartoonize, style=style) for style in STYLES}
AMOUNTS = {"Gaussian, σ": [0, 5, 10, 20, 30, 40], "salt and pepper, %": [0, 1, 2, 5, 10, 20]}
METRICS = {
    "PSNR, dB": peak_signal_noise_ratio,
    "SSIM": partial(structural_similarity, channel_axis=2),
}


def spoil(photo: np.ndarray, kind: str, amount: float) -> np.ndarray:
    if kind.startswith("Gaussian"):
        return util.img_as_ubyte(util.random_noise(photo, rng=0, var=(amount / 255) ** 2))
    chance = np.random.default_rng(0).random((*photo.shape[:2], 1)) * 100
    return np.where(chance < amount, (chance < amount / 2) * np.uint8(255), photo)


def scores(kind: str, amount: float, method: str) -> np.ndarray:
    """Each metric's mean over three photos."""
    photos = data.astronaut(), data.chelsea(), data.coffee()
    results = [(photo, METHODS[method](spoil(photo, kind, amount))) for photo in photos]
    with np.errstate(divide="ignore"):
        return np.mean([[metric(*pair) for metric in METRICS.values()] for pair in results], axis=0)


def main(chart: bool = False) -> None:
    curves = {
        (kind, method): np.array([scores(kind, amount, method) for amount in amounts])
        for kind, amounts in AMOUNTS.items()
        for method in METHODS
    }
    rows = ([m, *("{:.1f} / {:.2f}".format(*curves[k, m][3]) for k in AMOUNTS)] for m in METHODS)
    head = ["method", *(f"{kind} = {amounts[3]}" for kind, amounts in AMOUNTS.items())]
    table("Noise: PSNR in dB / SSIM", head, rows)
    if chart:
        _draw(curves)


def _draw(curves: dict[tuple[str, str], np.ndarray]) -> None:
    from matplotlib.figure import Figure

    figure = Figure((9, 6), layout="constrained")
    grid = figure.subplots(2, 2, sharex="col", sharey="row")
    for (kind, method), values in curves.items():
        for row, metric in enumerate(METRICS):
            axes = grid[row, list(AMOUNTS).index(kind)]
            axes.plot(
                AMOUNTS[kind], values[:, row], "-" if method in STYLES else "--", label=method
            )
            axes.set(xlabel=kind, ylabel=metric)
            axes.label_outer()
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=7)
    figure.savefig(CHART, dpi=90)
