"""What `centrilab calc` knows of each formula, read from its signature and docstring."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, get_args, get_origin, get_type_hints

from centrilab import physics
from centrilab.physics.dimensions import Unit, read_marks


@dataclass(frozen=True)
class Term:
    """An input or a result of a formula."""

    name: str
    kind: Any  # its type, without the marks
    unit: Unit | None  # None for a count or a word
    text: str = ""  # an input's help; the name of a result that is one of several
    default: Any = inspect.Parameter.empty


def _term(name: str, hint: Any, default: Any = inspect.Parameter.empty) -> Term:
    return Term(name, *read_marks(hint), default)


@dataclass(frozen=True)
class Formula:
    """A function of `centrilab.physics`, without its warnings for bare numbers: here, units are typed."""

    name: str  # with hyphens, as it is typed
    function: Callable[..., Any]

    @property
    def topic(self) -> str:
        """The name of its module, in words."""
        return self.function.__module__.rpartition(".")[2].replace("_", " ")

    @property
    def description(self) -> str:
        """Its docstring, without the examples in Python."""
        return (inspect.getdoc(self.function) or "").partition(">>>")[0].replace("`", "").strip()

    @property
    def summary(self) -> str:
        """The first sentence of its description, without the equation."""
        return re.split(r"\.\s|\.$|: ", self.description)[0]

    @property
    def inputs(self) -> list[Term]:
        """Its arguments, in order."""
        hints = get_type_hints(self.function, include_extras=True)
        parameters = inspect.signature(self.function).parameters
        return [_term(name, hints[name], parameter.default) for name, parameter in parameters.items()]

    @property
    def results(self) -> list[Term]:
        """What it gives: one term, or one for each place of a tuple."""
        hint = get_type_hints(self.function, include_extras=True)["return"]
        places = get_args(hint) if get_origin(hint) is tuple else [hint]
        return [_term(self.name, place) for place in places]


def formulas() -> dict[str, Formula]:
    """Every public formula, by the name that is typed."""
    public = {name.replace("_", "-"): getattr(physics, name) for name in physics.__all__}
    return {
        name: Formula(name, inspect.unwrap(value))
        for name, value in public.items()
        if not inspect.isclass(value)
    }
