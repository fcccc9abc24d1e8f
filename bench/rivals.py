"""What people run to get a cartoon with no model. The gallery shows their pictures."""

import cv2
import numpy as np

# Settings that G'MIC's users often publish for it.
COMIC_BOOK = "cl_comic 4,1,0,0,1,15,15,1,10,20,6,2,0,0,0,0,0,0,50,50"


def opencv_recipe(rgb: np.ndarray, halvings: int = 2, passes: int = 7) -> np.ndarray:
    """Bilateral filters on a reduced copy, under an adaptive threshold for lines."""
    sizes, color = [], rgb
    for _ in range(halvings):
        sizes.append(color.shape[1::-1])
        color = cv2.pyrDown(color)
    for _ in range(passes):
        color = cv2.bilateralFilter(color, 9, 9, 7)
    for size in reversed(sizes):
        color = cv2.pyrUp(color, dstsize=size)
    grey = cv2.medianBlur(cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY), 7)
    paper = cv2.adaptiveThreshold(grey, 255, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY, 9, 2)
    return cv2.bitwise_and(color, color, mask=paper)


def comic_book(rgb: np.ndarray) -> np.ndarray:
    import gmic

    pictures = gmic.ImageList([gmic.Image.from_yxc(rgb.astype(np.float32))])
    drawn = gmic.run(COMIC_BOOK, pictures)[0].to_numpy()
    return drawn[:, :, 0, :3].swapaxes(0, 1).clip(0, 255).astype(np.uint8)
