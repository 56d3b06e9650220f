from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Seeds: TypeAlias = NDArray[np.uint64]
# Fitness values: int64, float64, or Python objects where neither would be exact.
Values: TypeAlias = NDArray[Any]
Number: TypeAlias = int | float | Fraction
Quantity: TypeAlias = float | str  # a number, or a formula in n
Seed: TypeAlias = "int | np.integer[Any] | np.random.Generator | np.random.SeedSequence | None"
