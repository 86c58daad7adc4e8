"""Every warning and error, with what its code means: for docs/problems.md, and for the pages."""

import importlib
import inspect
import pkgutil
from functools import cache
from types import ModuleType

import centrilab.problems
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.warning import DataWarning

# In the order of a run's way through the workflow. A chapter that is not listed comes last.
_ORDER = ["of_sheets", "of_size_files", "of_counts", "of_tracers", "of_fits", "of_calibration"]


def chapters() -> list[ModuleType]:
    """The catalogue's modules of warnings."""
    names = [module.name for module in pkgutil.iter_modules(centrilab.problems.__path__)]
    names = [*_ORDER, *(name for name in names if name not in _ORDER)]
    return [importlib.import_module(f"centrilab.problems.{name}") for name in names if name.startswith("of_")]


def warnings_in(chapter: ModuleType) -> list[type[DataWarning]]:
    """The warnings that a module defines, in its order."""
    classes = [value for value in vars(chapter).values() if inspect.isclass(value)]
    return [kind for kind in classes if issubclass(kind, DataWarning) and kind.__module__ == chapter.__name__]


def first_paragraph(documented: object) -> str:
    """The start of a docstring, on one line."""
    return " ".join((inspect.getdoc(documented) or "").split("\n\n")[0].split())


@cache
def meanings(severity: str, code: str) -> list[str]:
    """When a problem of this code is given. Warnings that share a code have a text each."""
    if severity == "error":
        return [error.meaning for error in ErrorCode if error == code]
    return [
        first_paragraph(kind) for chapter in chapters() for kind in warnings_in(chapter) if kind.code == code
    ]
