"""Names for the kinds of array that pass between layers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Bytes: TypeAlias = NDArray[np.uint8]  # H×W, or H×W×C with the channels interleaved
Floats: TypeAlias = NDArray[np.float32]  # H×W, or C×H×W as separate planes
Mask: TypeAlias = NDArray[np.bool_]
