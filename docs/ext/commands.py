"""The reference of commands and options, from the Typer app."""

import inspect
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from typer.main import get_command

from centrilab.cli.app import app
from ext.markdown import codes, escaped, table

_VALUES = {str: "TEXT", int: "NUMBER", float: "NUMBER", Path: "PATH"}
_OPTION = re.compile(r"(?<![`\w-])--[a-z][a-z-]*(?![^`]*`(?:[^`]*`[^`]*`)*[^`]*$)")  # outside backticks


def _prose(text: str | None) -> str:
    return _OPTION.sub(r"`\g<0>`", escaped(inspect.cleandoc(text or "")))


def _is_option(parameter: Any) -> bool:
    return bool(parameter.param_type_name == "option")


def _argument(parameter: Any) -> str:
    name: str = (parameter.metavar or parameter.name).strip("[]").upper()
    return name if parameter.required else f"[{name}]"


def _choices(parameter: Any) -> Sequence[str]:
    annotation = parameter.type_descriptor.annotation
    if "|" in (parameter.metavar or ""):
        return str(parameter.metavar).strip("<>").split("|")
    return get_args(annotation) if get_origin(annotation) is Literal else ()


def _spellings(parameter: Any) -> list[str]:
    """The parameter as it is typed, with a word in place of its value."""
    if not _is_option(parameter):
        return [_argument(parameter)]
    if parameter.is_flag:
        return list(parameter.opts)
    value = (
        "CHOICE"
        if _choices(parameter)
        else parameter.metavar or _VALUES[parameter.type_descriptor.annotation]
    )
    return [f"{name} {value}" for name in parameter.opts]


def _row(parameter: Any) -> list[str]:
    choices = f" Choose from {codes(_choices(parameter))}." if _choices(parameter) else ""
    default = f"`{parameter.default}`" if parameter.default else ""
    return [
        codes(_spellings(parameter)),
        _prose(parameter.help) + choices,
        "needed" if parameter.required else default,
    ]


def commands(command: Any = None, path: str = "centrilab") -> Iterator[tuple[str, Any]]:
    """Each command that the help lists, as it is typed, with those below it."""
    command = command or get_command(app)
    yield path, command
    for name, below in getattr(command, "commands", {}).items():
        if not below.hidden:
            yield from commands(below, f"{path} {name}")


def _section(path: str, command: Any) -> Iterator[str]:
    yield f"{'#' * max(2, len(path.split()))} {path}"
    yield _prose(command.help)
    below = [(name, entry) for name, entry in commands(command, path) if name.rpartition(" ")[0] == path]
    if below:
        yield table(
            ["Command", "What it is for"],
            (
                [f"[`{name.split()[-1]}`](#{name.replace(' ', '-')})", _prose(entry.help).split("\n\n")[0]]
                for name, entry in below
            ),
        )
    elif command.params:
        arguments = [_argument(parameter) for parameter in command.params if not _is_option(parameter)]
        yield f"```text\n{' '.join([path, *arguments])} [OPTIONS]\n```"
    if command.params:
        yield table(["Argument or option", "Meaning", "Default"], map(_row, command.params))
    if command.epilog:
        yield _prose(command.epilog)


def parts() -> Iterator[str]:
    """A section for each command."""
    for path, command in commands():
        yield from _section(path, command)
