"""A poster's palette through a shot: it holds while it suits the scene, and then glides on."""

from typing import NamedTuple

import numpy as np

from pycartoon._arrays import Array, Floats

STALE = 14.0  # L*a*b* from a colour that the frame would choose to the nearest that is shown
PATIENCE = 8  # frames for which that must last: one frame's own choice may be a fluke
GLIDE = 0.25  # share of the way, in each frame
LEAST_STEP = 1.5  # L*a*b* in each frame, so that it arrives
AT_REST = 2.0  # L*a*b* by which the frames' own choices may wander, once it has


class Following(NamedTuple):
    """Colours are 3×N L*a*b*."""

    shown: Floats
    goal: Floats | None  # while it glides
    frames: int  # for which it has been stale, or while it glides, for which the goal has rested

    @staticmethod
    def of(first: Floats) -> "Following":
        return Following(first.copy(), None, 0)

    def then(self, chosen: Floats, is_ordered: bool) -> "Following":
        """The next one, for a frame that would choose these colours by itself."""
        if self.goal is None:
            is_stale = _distances(self.shown, chosen).min(axis=0).max() > STALE
            frames = self.frames + 1 if is_stale else 0
            if frames < PATIENCE:
                return Following(self.shown, None, frames)
        goal = chosen.copy() if is_ordered else _paired(self.shown, chosen)
        way = np.maximum(np.linalg.norm(goal - self.shown, axis=0), 1e-6)
        shown = self.shown + (goal - self.shown) * np.clip(LEAST_STEP / way, GLIDE, 1)
        if self.goal is None or _distances(self.goal, goal).min(axis=0).max() > AT_REST:
            return Following(shown, goal, 0)
        is_there = self.frames >= PATIENCE and way.max() <= LEAST_STEP
        return (
            Following(shown, None, 0) if is_there else Following(shown, self.goal, self.frames + 1)
        )


def _distances(first: Floats, second: Floats) -> Array:
    distances: Array = np.linalg.norm(first[:, :, None] - second[:, None], axis=0)
    return distances


def _paired(shown: Floats, chosen: Floats) -> Floats:
    """`chosen`, in the order that moves each shown colour least: the nearest pairs go first."""
    distances, goal = _distances(shown, chosen), np.empty_like(shown)
    for _ in range(shown.shape[1]):
        row, column = np.unravel_index(distances.argmin(), distances.shape)
        goal[:, row] = chosen[:, column]
        distances[row], distances[:, column] = np.inf, np.inf
    return goal
