"""`centrilab calc`: any formula of `centrilab.physics`, with units. Its options come from the signature."""

import difflib
import inspect
import json
import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer

from centrilab.cli.calc_formulas import Formula, Term, formulas
from centrilab.cli.options import CALC_JSON, Json, amount
from centrilab.cli.output import Answer, answering, rounded
from centrilab.cli.sigma_command import NO_SIGMA
from centrilab.errors import SetupError
from centrilab.files.numbers import split_unit
from centrilab.files.units import G_LEVEL, accepted_units, convert, is_unit_of
from centrilab.physics.dimensions import NUMBER, Unit
from centrilab.physics.sizing import EFFICIENCY, Kind, Span

_KINDS = [*EFFICIENCY, "basket"]
ResultUnit = Annotated[str, typer.Option("--unit", metavar="UNIT", help="Give the result in this unit.")]


def _machine_kind(text: str) -> Kind:
    if text in _KINDS:
        return text
    if text == "other":
        raise typer.BadParameter(NO_SIGMA)
    if not split_unit(text):
        raise typer.BadParameter(f"give one of {', '.join(_KINDS)}, or an efficiency factor.")
    return amount(text, "", "55 %")


def _in_si(text: str, unit: Unit) -> float:
    """A typed value in SI. It must name its unit, unless the quantity has none or is a g-level."""
    typed_unit = (split_unit(text) or (text, ""))[1]
    symbol = "" if unit.symbol == G_LEVEL and not typed_unit else unit.symbol
    return amount(text, symbol, unit.example, signed=True)


def _option(term: Term) -> Any:
    """The annotation from which typer makes an input's option."""
    unit = term.unit
    if unit:
        about = f'{term.meaning} Such as "{unit.example}".'
        if isinstance(term.default, float):
            about += f" Default: {term.default:g}."
        option = typer.Option(
            parser=lambda text: _in_si(text, unit) if isinstance(text, str) else text,
            metavar="VALUE",
            help=about,
            show_default=False,
        )
        return Annotated[float, option]
    if term.kind == Kind:
        about = f"{term.meaning} The kinds are {', '.join(_KINDS)}."
        return Annotated[str, typer.Option(parser=_machine_kind, metavar="KIND", help=about)]
    if term.kind is int:
        return Annotated[int, typer.Option(min=0, help=term.meaning)]
    return Annotated[term.kind, typer.Option(help=term.meaning)]


def _unusual(formula: Formula, inputs: Mapping[str, Any]) -> list[str]:
    """A warning for each input that is so far from the usual that its unit may have slipped."""
    return [
        f"{inputs[term.name]:g} {term.unit.symbol} is unusual for the {term.name.replace('_', ' ')}. "
        "Check its unit."
        for term in formula.inputs
        if term.unit
        and inputs[term.name] is not None
        and not term.unit.usual[0] <= inputs[term.name] <= term.unit.usual[1]
    ]


def _for_people(value: float) -> str:
    return rounded(value) if value == 0 or 1e-3 <= abs(value) < 1e7 else f"{value:.4g}"


def _say(answer: Answer, term: Term, result: Any, wanted_unit: str) -> None:
    """Add one result: for people in a handy unit, and for programs in SI, unless a unit is wanted."""
    unit = term.unit or NUMBER
    ends = list(result) if isinstance(result, Span) else [float(result)]
    if not all(map(math.isfinite, ends)):
        raise ValueError("the formula is not defined for these inputs. Its help says where it holds")
    shown_unit = wanted_unit or unit.shown_in or unit.symbol
    shown = [convert(end, unit.symbol, shown_unit) for end in ends]
    text = f"{_for_people(shown[0])} {shown_unit}".strip()
    if shown[1:] and shown[1] < shown[2]:
        text += f" ({_for_people(shown[1])} to {_for_people(shown[2])})"
    prefix = f"{term.part}_" if term.part else ""
    keys = [term.part or "value", f"{prefix}low", f"{prefix}high"]
    values: dict[str, Any] = dict(zip(keys, shown if wanted_unit else ends, strict=False))
    values[f"{prefix}unit"] = wanted_unit or unit.symbol
    answer.add((term.part or term.name).replace("-", " ").capitalize(), text, **values)


def _work_out(formula: Formula, inputs: Mapping[str, Any], wanted_unit: str, as_json: bool) -> None:
    terms = formula.results
    symbols = [(term.unit or NUMBER).symbol for term in terms]
    fitting = [symbol for symbol in symbols if wanted_unit and is_unit_of(wanted_unit, symbol)]
    if wanted_unit and not fitting:
        units = " and ".join(symbol or "a plain number" for symbol in symbols)
        advice = " ".join(map(accepted_units, symbols))
        raise SetupError(
            f"--unit: {formula.name} gives {units}, which cannot be turned into '{wanted_unit}'. {advice}"
        )
    with answering(as_json) as answer:
        answer.warnings += _unusual(formula, inputs)
        try:
            result = formula.function(**inputs)
        except ArithmeticError:
            raise ValueError("an input is too large or too small. Check the units") from None
        for term, symbol, value in zip(terms, symbols, result if len(terms) > 1 else [result], strict=True):
            _say(answer, term, value, wanted_unit if symbol in fitting else "")


def _command(formula: Formula) -> typer.Typer:
    """A command whose options are the formula's arguments."""

    def work_out(unit: str, as_json: bool, **inputs: Any) -> None:
        _work_out(formula, inputs, unit, as_json)

    options = [(term.name, _option(term), term.default) for term in formula.inputs]
    options += [("unit", ResultUnit, ""), ("as_json", Json, False)]
    parameters = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)
        for name, annotation, default in options
    ]
    work_out.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    work_out.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.command(help=formula.description, epilog=CALC_JSON)(work_out)
    return app


def _list(known: Sequence[Formula], as_json: bool) -> None:
    if as_json:
        print(json.dumps({formula.name: formula.summary for formula in known}))
        return
    print("Usage: centrilab calc NAME [OPTIONS]\n\n`centrilab calc NAME --help` gives a formula's inputs.")
    width = max(len(formula.name) for formula in known) + 2
    for topic in sorted({formula.topic for formula in known}):
        print(f"\n{topic.capitalize()}")
        for formula in known:
            if formula.topic == topic:
                print(f"  {formula.name:<{width}}{formula.summary}")


def calc(arguments: Sequence[str]) -> None:
    """Work out the formula that the first argument names, or list the formulas if there is none."""
    known = formulas()
    names = [argument for argument in arguments if argument not in ("--help", "--json")]
    if not names:
        _list(list(known.values()), "--json" in arguments)
        return
    name = names[0].casefold().replace("_", "-")
    if name not in known:
        near = [other for other in known if name in other] or difflib.get_close_matches(name, known)
        hint = f" Did you mean {' or '.join(near)}?" if near else ""
        raise SetupError(f"There is no formula '{names[0]}'.{hint} `centrilab calc` lists them.")
    options = list(arguments)
    options.remove(names[0])
    _command(known[name])(options, prog_name=f"centrilab calc {name}")
