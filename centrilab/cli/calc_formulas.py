"""What `centrilab calc` knows of each formula, read from its signature and docstring."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, get_type_hints

from centrilab import physics
from centrilab.physics.dimensions import Unit, read_marks, read_results
from centrilab.physics.docstrings import sections


@dataclass(frozen=True)
class Term:
    """An input or a result of a formula."""

    name: str
    kind: Any  # its type, without the marks
    unit: Unit | None  # None for a count or a word
    meaning: str
    part: str  # the name of a result that is one of several
    default: Any = inspect.Parameter.empty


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
        """What its docstring says of it, and where it comes from."""
        written = sections(inspect.getdoc(self.function) or "")
        return f"{written['']}\n\nSource: {written.get('References', '')}".replace("`", "")

    @property
    def summary(self) -> str:
        """The first sentence of its description, without the equation."""
        return re.split(r"\.\s|\.$|: ", self.description)[0]

    @property
    def inputs(self) -> list[Term]:
        """Its arguments, in order."""
        hints = get_type_hints(self.function, include_extras=True)
        parameters = inspect.signature(self.function).parameters
        return [
            Term(name, *read_marks(hints[name]), parameter.default) for name, parameter in parameters.items()
        ]

    @property
    def results(self) -> list[Term]:
        """What it gives: one term, or one for each place of a tuple."""
        hint = get_type_hints(self.function, include_extras=True)["return"]
        return [Term(self.name, *marks) for marks in read_results(hint)]


def formulas() -> dict[str, Formula]:
    """Every public formula, by the name that is typed."""
    public = {name.replace("_", "-"): getattr(physics, name) for name in physics.__all__}
    return {
        name: Formula(name, inspect.unwrap(value))
        for name, value in public.items()
        if not inspect.isclass(value)
    }
