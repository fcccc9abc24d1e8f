import numpy as np
import pytest
from pictures import difference, textured
from scipy import ndimage
from steps import (
    call,
    constants,
    fields,
    over,
    resampled,
    soft_step,
)

t = constants("crisp.pyx")
pytestmark = pytest.mark.usefixtures("level")
# Several tiles each way, a last tile of one row or column, no enlargement, and far past the border.
PLACINGS = [
    ((50, 70), (300, 400), (1.3, 0.6), 0.16),
    ((3, 120), (7, 129), (0, 0), 0.9),
    ((140, 150), (129, 140), (5, 7), 1),
    ((4, 5), (40, 40), (-3, -2), 0.3),
]


@pytest.mark.parametrize(("shape", "size", "corner", "pixel"), PLACINGS, ids=str)
def test_equals_its_formula(shape, size, corner, pixel):
    rgb, (ink, opacity) = textured(*shape, 3), fields(shape, (0, 2), (0.4, 0.9))
    planes, side = np.moveaxis(rgb, 2, 0).astype(float), 2 * t.BORDER_RADIUS + 1
    low, high = (
        extreme(planes, (1, side, side), mode="nearest")
        for extreme in (ndimage.minimum_filter, ndimage.maximum_filter)
    )
    reach = np.linalg.norm(high - low, axis=0) / 2
    lean = (planes - (low + high) / 2) * over(reach, t.IS_BORDER)
    middle, lean, reach, large_ink, cover = (
        resampled(field, size, corner, pixel)
        for field in (planes - lean, lean, reach * over(reach, t.IS_BORDER), ink, opacity)
    )
    crisp = middle + lean * (reach / np.sqrt((lean**2).sum(axis=0) + 1e-6)).clip(0, 1.5 / pixel)
    cover = (soft_step(large_ink, 1) + 0.5) * (large_ink > t.FOLD_FLOOR) * (1.3 * cover).clip(max=1)

    def draw(*layers):
        return np.moveaxis(
            call("enlarge_crisply", (*size, 3), "B", *layers, 1.3, 1.5, *corner, pixel), 2, 0
        )

    assert difference(draw(rgb, None, None), crisp.clip(0, 255)).max() < 0.7
    is_clear = abs(large_ink - t.FOLD_FLOOR) > 1e-4
    assert difference(draw(None, ink, opacity)[1], 255 * (1 - cover))[is_clear].max() < 0.8
    assert (
        difference(draw(rgb, ink, opacity), (crisp * (1 - cover)).clip(0, 255))[:, is_clear].max()
        < 0.9
    )


def test_a_true_gradient_is_left_alone():
    ramp = np.tile(np.arange(0, 240, 12, np.uint8)[:, None], (9, 1, 3))
    large = call("enlarge_crisply", (9, 160, 3), "B", ramp, None, None, 0, 1.5, 0, 0, 1 / 8)
    assert difference(large[4, 40:120, 0], (np.arange(40, 120) - 3.5) * 1.5).max() <= 0.5
