"""What a key of a YAML file may hold, in words, from the annotation of its field."""

from collections.abc import Iterable
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from ext.markdown import codes, number

_KINDS = {bool: "`true` or `false`", int: "a whole number", float: "a number", str: "text"}
_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


def _limits(marks: Iterable[Any]) -> dict[str, float]:
    limits: dict[str, float] = {}
    for mark in marks:
        if isinstance(mark, FieldInfo):
            limits |= _limits(mark.metadata)
        else:
            limits |= {name: getattr(mark, name) for name in (*_BOUNDS, "max_length") if hasattr(mark, name)}
    return limits


def range_in_words(limits: dict[str, float]) -> str:
    """Such as 'above 0 and at most 1', from limits under pydantic's names gt, ge, lt and le."""
    if "ge" in limits and "le" in limits:
        return f"from {number(limits['ge'])} to {number(limits['le'])}"
    return " and ".join(
        f"{words} {number(limits[name])}" for name, words in _BOUNDS.items() if name in limits
    )


def allowed_values(annotation: Any, marks: Iterable[Any] = ()) -> str:
    """Such as 'a number, from 0 to 1'. `marks` are the constraints that pydantic took off the annotation."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    limits = _limits(marks)
    if origin is Annotated:
        return allowed_values(arguments[0], [*arguments[1:], *marks])
    if origin in (Union, UnionType):
        return " or ".join(allowed_values(entry, marks) for entry in arguments if entry is not NoneType)
    if origin is Literal:
        return f"one of {codes(arguments)}"
    if origin is list:
        most = f" of up to {limits['max_length']}" if "max_length" in limits else ""
        return f"a list{most}, each {allowed_values(arguments[0])}"
    if origin is tuple:
        return f"a list of {len(arguments)}, each {allowed_values(arguments[0])}"
    if origin is dict:
        return f"names, each with {allowed_values(arguments[1])}"
    length = f"up to {limits['max_length']} characters" if "max_length" in limits else ""
    return ", ".join(filter(None, [_KINDS[annotation], range_in_words(limits), length]))
