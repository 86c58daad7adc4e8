"""Write docs/problems.md from the catalogue in centrilab/problems. `make problems` runs it."""

import importlib
import inspect
import pkgutil
from types import ModuleType

import centrilab.problems
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.warning import DataWarning

INTRODUCTION = """\
# Problems

Each problem is on its trial's page and in `tables/problems.csv`, with its code. `centrilab check` lists those
of the inputs without running anything; those of fits and the calibration appear with `centrilab run`.
A **warning** leaves the result in place, and says why to doubt it. An **error** costs the runs that depend on
the file, and no others. This page is made from the catalogue in `centrilab/problems` by `make problems`.
"""


# In the order of a run's way through the workflow. A chapter that is not listed comes last.
ORDER = ["of_sheets", "of_size_files", "of_counts", "of_tracers", "of_fits", "of_calibration"]


def chapters() -> list[ModuleType]:
    """The catalogue's modules of warnings."""
    names = [module.name for module in pkgutil.iter_modules(centrilab.problems.__path__)]
    names = [*ORDER, *(name for name in names if name not in ORDER)]
    return [importlib.import_module(f"centrilab.problems.{name}") for name in names if name.startswith("of_")]


def warnings_in(chapter: ModuleType) -> list[type[DataWarning]]:
    """The warnings that a module defines, in its order."""
    classes = [value for value in vars(chapter).values() if inspect.isclass(value)]
    return [kind for kind in classes if issubclass(kind, DataWarning) and kind.__module__ == chapter.__name__]


def first_paragraph(documented: object) -> str:
    """The start of a docstring, on one line."""
    return " ".join((inspect.getdoc(documented) or "").split("\n\n")[0].split())


def page() -> str:
    """The whole page, as Markdown."""
    lines = [INTRODUCTION]
    for chapter in chapters():
        causes: dict[str, list[str]] = {}
        for warning in warnings_in(chapter):
            causes.setdefault(warning.code, []).append(first_paragraph(warning))
        lines += [f"## {first_paragraph(chapter).split('.')[0]}\n", "| Warning | When |", "|---|---|"]
        lines += [f"| `{code}` | {'<br>'.join(texts)} |" for code, texts in causes.items()]
        lines.append("")
    lines += ["## Errors\n", "| Error | What it means, and what to do |", "|---|---|"]
    lines += [f"| `{refusal}` | {refusal.meaning} |" for refusal in ErrorCode]
    return "\n".join(lines)


if __name__ == "__main__":
    print(page())
