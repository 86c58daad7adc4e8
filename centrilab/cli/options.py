"""Options that the commands share, and values with units as they are typed."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from centrilab.errors import InputError, SetupError
from centrilab.files.numbers import Numbers, split_unit
from centrilab.files.units import choice_made, convert

CampaignPath = Annotated[
    Path, typer.Argument(metavar="[CAMPAIGN]", help="The folder that holds config.yaml.")
]
CALC_JSON = (
    "With --json, the answer has `value`, `unit` and `warnings`, in SI unless --unit is given. A result with "
    "a range also has `low` and `high`. Where there are two results, each goes by its name, as in `density` "
    "and `density_unit`."
)
Json = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw a figure: .svg, .pdf or .png.")]


def amount(text: str, unit: str, example: str, signed: bool = False) -> float:
    """A typed value, in `unit`.

    The text must name its unit, unless the quantity has none, and be above zero unless `signed`.
    """
    digits, typed_unit = split_unit(text) or (text, "")
    try:
        value = Numbers().read(digits)
        if unit and not typed_unit:
            raise InputError(f'give its unit, as in "{example}".')
        value = convert(value, typed_unit, unit) if typed_unit else value
    except InputError as error:
        raise typer.BadParameter(str(error)) from None
    if choice_made(typed_unit):
        print(f"warning: {choice_made(typed_unit)}", file=sys.stderr)
    if not unit and not typed_unit and value > 1 and example.endswith("%"):
        raise typer.BadParameter(f'{text} is not a fraction. If it is a percentage, write "{text} %".')
    if value <= 0 and not signed:
        raise typer.BadParameter(f"{text} must be above zero.")
    return value


def measure(unit: str, example: str, about: str = "", *names: str, signed: bool = False) -> Any:
    """An option that is typed with any unit, and arrives in `unit`."""
    return typer.Option(
        *names,
        parser=lambda text: amount(text, unit, example, signed) if isinstance(text, str) else text,
        metavar="VALUE",
        help=f'{about} Such as "{example}".'.strip(),
        show_default=False,
    )


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def need(**options: object) -> None:
    """Refuse unless each of these options was given."""
    missing = [_flag(name) for name, value in options.items() if value is None]
    if missing:
        raise SetupError(f"This also needs {', '.join(missing)}.")


def one_of(**options: object) -> None:
    """Refuse unless exactly one of these options was given."""
    if sum(value is not None for value in options.values()) != 1:
        raise SetupError(f"Give one of {' and '.join(_flag(name) for name in options)}.")
