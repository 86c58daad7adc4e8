"""What makes a formula public: it takes lists and pandas Series, and warns of a value in the wrong unit.

Its docstring also gains Parameters and Returns, from the marks on its signature.
The package itself calls the plain formulas, with numbers or numpy arrays whose units it has settled.
"""

import inspect
import sys
from collections.abc import Callable, Mapping
from functools import cache, wraps
from typing import Any, ParamSpec, Protocol, TypeVar, cast, get_args, overload

import numpy as np

from centrilab.physics.dimensions import NUMBER, Unit, read_marks
from centrilab.physics.docstrings import completed

P = ParamSpec("P")
R_co = TypeVar("R_co", covariant=True)


class TakesArrays(Protocol[P, R_co]):
    """A function that gives numbers for numbers, and arrays for arrays."""

    @overload
    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R_co: ...
    @overload
    def __call__(self, *args: Any, **kwargs: Any) -> Any: ...


@cache
def _numeric_arguments(function: Callable[..., Any]) -> dict[str, Unit]:
    """The unit of each argument that may be a number."""
    units = {}
    for name, parameter in inspect.signature(function).parameters.items():
        kind, unit, *_ = read_marks(parameter.annotation)
        if unit or {int, float} & {kind, *get_args(kind)}:
            units[name] = unit or NUMBER
    return units


def _as_numbers(name: str, value: Any) -> Any:
    """A float, or an array of floats."""
    if isinstance(value, float | int):
        return float(value)
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number or an array of numbers") from None
    return array if array.ndim else float(array)


def _common_shape(arrays: Mapping[str, np.ndarray]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} has the shape {array.shape}" for name, array in arrays.items())
        raise ValueError(f"the arrays cannot be broadcast together: {shapes}") from None


def _common_index(given: Mapping[str, Any]) -> Any:
    """The index of the arguments that are pandas Series; None if none is."""
    pandas = sys.modules.get("pandas")  # whoever has a Series has imported it
    indexes = {
        name: value.index for name, value in given.items() if pandas and isinstance(value, pandas.Series)
    }
    first = next(iter(indexes.values()), None)
    if not all(index.equals(first) for index in indexes.values()):
        raise ValueError(f"the Series {' and '.join(indexes)} must have the same index. Align them first")
    return first


def _shaped(result: Any, shape: tuple[int, ...], index: Any, is_count: bool = False) -> Any:
    """A result, or each part of one, as a plain number, an array or a Series."""
    if isinstance(result, tuple):
        if hasattr(result, "_make"):
            return result._make(_shaped(part, shape, index) for part in result)
        return tuple(_shaped(part, shape, index, np.asarray(part).dtype.kind == "i") for part in result)
    if not shape:
        return int(result) if is_count else float(result)
    array = np.broadcast_to(result, shape).copy()
    if index is not None and shape == index.shape:
        return sys.modules["pandas"].Series(array, index=index)
    return array


def public(function: Callable[P, R_co]) -> TakesArrays[P, R_co]:
    """The function as users call it. It must itself broadcast numpy arrays."""
    names = function.__code__.co_varnames[: function.__code__.co_argcount]

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        given = dict(zip(names, args, strict=False)) | kwargs
        if len(given) < len(args) + len(kwargs):
            return function(*args, **kwargs)  # for Python's own message about the arguments
        arguments, arrays = dict(given), {}
        for name, unit in _numeric_arguments(function).items():
            value = given.get(name)
            if value is not None and not isinstance(value, str):
                arguments[name] = value = _as_numbers(name, value)
                unit.warn_of_slip(name, value)
                if isinstance(value, np.ndarray):
                    arrays[name] = value
        shape, index = (_common_shape(arrays), _common_index(given)) if arrays else ((), None)
        return _shaped(cast(Callable[..., Any], function)(**arguments), shape, index)

    if function.__module__.startswith("centrilab.physics."):
        call.__module__ = "centrilab.physics"  # where pickle finds it
        call.__doc__ = completed(function)
    return cast(TakesArrays[P, R_co], call)
