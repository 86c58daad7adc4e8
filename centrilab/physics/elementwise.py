"""Functions of a number or an array.

A number goes to `math`, which is quicker for it than numpy, and whose last digit does not depend on the
processor. The formulas are annotated for numbers, and so are these.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

Result = TypeVar("Result")


def _either(of_numbers: Callable[..., Result], of_arrays: Callable[..., Any]) -> Callable[..., Result]:
    def function(*values: Any) -> Any:
        for value in values:
            if isinstance(value, np.ndarray):
                return of_arrays(*values)
        return of_numbers(*values)

    return function


sqrt = _either(math.sqrt, np.sqrt)
power = _either(math.pow, np.power)
exp = _either(math.exp, np.exp)
expm1 = _either(math.expm1, np.expm1)
log = _either(math.log, np.log)
sin = _either(math.sin, np.sin)
cos = _either(math.cos, np.cos)
tan = _either(math.tan, np.tan)
asin = _either(math.asin, np.arcsin)
sinh = _either(math.sinh, np.sinh)
cosh = _either(math.cosh, np.cosh)
degrees = _either(math.degrees, np.degrees)
minimum: Callable[[float, float], float] = _either(min, np.minimum)
maximum: Callable[[float, float], float] = _either(max, np.maximum)
nearest_integer: Callable[[float], int] = _either(round, lambda values: np.rint(values).astype(int))
where: Callable[[Any, float, float], float] = _either(
    lambda condition, chosen, otherwise: chosen if condition else otherwise, np.where
)
