"""The Parameters and Returns of a formula's docstring, written from the marks on its signature."""

import inspect
import re
from collections.abc import Callable
from typing import Any, Literal, get_args, get_origin

from centrilab.physics.dimensions import Marks, read_marks, read_results

_HEADING = re.compile(r"^(\w+)\n-{3,}\n", re.MULTILINE)


def sections(docstring: str) -> dict[str, str]:
    """The text under each heading of a docstring without indent. What comes before them is under ""."""
    parts = ["", *_HEADING.split(docstring)]
    return {heading: text.strip() for heading, text in zip(parts[::2], parts[1::2], strict=True)}


def _type(marks: Marks) -> str:
    """Such as 'float or array, in m/s'."""
    if get_origin(marks.kind) is Literal:
        return "{" + ", ".join(map(repr, get_args(marks.kind))) + "}"
    if marks.kind == str | float:
        return "str, float or array"
    if marks.kind is int:
        return "int or array"
    kind = marks.kind.__name__ if issubclass(marks.kind, tuple) else "float or array"
    return f"{kind}, {marks.unit.in_words}" if marks.unit else kind


def _parameter(parameter: inspect.Parameter) -> str:
    marks, default = read_marks(parameter.annotation), parameter.default
    usage = (
        "" if default is parameter.empty else ", optional" if default is None else f", default {default!r}"
    )
    return f"{parameter.name} : {_type(marks)}{usage}\n    {marks.meaning}"


def _result(marks: Marks) -> str:
    return f"{marks.name}{' : ' if marks.name else ''}{_type(marks)}\n    {marks.meaning}"


def completed(formula: Callable[..., Any]) -> str:
    """The formula's docstring, with Parameters and Returns after its description."""
    signature = inspect.signature(formula)
    written = sections(inspect.getdoc(formula) or "")
    description = written.pop("")
    derived = {
        "Parameters": "\n".join(map(_parameter, signature.parameters.values())),
        "Returns": "\n".join(map(_result, read_results(signature.return_annotation))),
    }
    headed = (f"{heading}\n{'-' * len(heading)}\n{text}" for heading, text in (derived | written).items())
    return "\n\n".join([description, *headed]) + "\n"
