"""The commands, their options, and the console that they print to."""

import codecs
import io
import sys
import unicodedata
from pathlib import Path
from typing import Annotated

import typer

from centrilab import __version__
from centrilab.cli import changes_command, predict_command, sigma_command, size_command, tracer_command
from centrilab.cli.options import CALC_JSON, CampaignPath, Json, Plot, measure
from centrilab.errors import InputError, SetupError
from centrilab.files.ledger import cause

# A question mark in place of these would change what a number means.
_SIGNS = {
    "−": "-", "–": "-", "—": "-", "⁻": "^-", "±": "+/-", "×": "x", "·": "*", "≥": ">=", "≤": "<=",
    "µ": "u", "μ": "u", "°": "deg", "‰": "permille", "√": "sqrt", "∞": "inf", "…": "...",
    "‘": "'", "’": "'", "“": '"', "”": '"',
}  # fmt: skip
app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _in_ascii(letter: str) -> str:
    if letter in _SIGNS:
        return _SIGNS[letter]
    if letter in "²³₀₁₂":
        return str(unicodedata.digit(letter))
    words = unicodedata.name(letter, "").split()
    if len(words) == 4 and words[0] == "GREEK" and words[2] == "LETTER":
        return words[3].capitalize() if letter.isupper() else words[3].lower()
    return letter.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def spell_out_missing_letters() -> None:
    """Have standard output and error write Sigma for Σ, and so on, where their encoding lacks a letter."""
    codecs.register_error("centrilab-spell-out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="centrilab-spell-out")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"centrilab {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Centrifuge trial data: yield, grade efficiency, calibration and feed-zone breakup.

    The exit status is 0 when a command is done, and 1 when some data were refused. It is 2 for a wrong
    command or config, or for a run that could not finish.
    """


@app.command()
def run(
    context: typer.Context,
    campaign: CampaignPath = Path("."),
    cores: Annotated[
        int | None, typer.Option("--cores", "-c", min=1, help="How many cores to use. Default: all.")
    ] = None,
    tables_only: Annotated[bool, typer.Option("--tables-only", help="Skip reports and figures.")] = False,
    opens: Annotated[bool, typer.Option("--open", help="Open the results in a browser.")] = False,
    watches: Annotated[
        bool,
        typer.Option(
            "--watch", help="Run again whenever an input is saved, once nothing has changed for 2 s."
        ),
    ] = False,
) -> None:
    """Work out every trial and write the reports. Arguments after -- go to Snakemake.

    It ends with a few lines on what differs from the run before.
    """
    if watches:
        from centrilab.cli.watching import watch

        raise typer.Exit(watch(campaign, cores, tables_only, opens, context.obj or []))
    from centrilab.cli.run_command import run

    status = run(campaign, cores, tables_only, context.obj or [])
    if opens and status in (0, 1):
        from centrilab.cli.opening import open_results

        open_results(campaign, tables_only)
    raise typer.Exit(status)


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The campaign's folder, new or old.")],
    example: Annotated[bool, typer.Option("--example", help="Write the worked example.")] = False,
    example_name: Annotated[
        str, typer.Option(metavar="NAME", help="Write a further example, such as rotor or cream.")
    ] = "",
    excel: Annotated[bool, typer.Option("--excel", help="Draft workbooks with drop-down lists.")] = False,
) -> None:
    """Start a campaign, and draft the sheets that its trial folders lack. Overwrites nothing.

    It writes a commented config.yaml, and drafts runs.csv and samples.csv from the files' names. If it finds
    a logbook, it proposes the config's lines for it instead. Where a config exists, it prints those lines for
    you to add.
    """
    from centrilab.cli.init_command import init

    init(folder, example, example_name, excel)


@app.command()
def check(
    campaign: CampaignPath = Path("."),
    record: Annotated[
        bool, typer.Option("--record", help="Also print what was used, and what was not.")
    ] = False,
    each: Annotated[
        bool, typer.Option("--all", help="Give each problem its own line, also where many have one cause.")
    ] = False,
) -> None:
    """List every problem in a campaign's inputs. Writes nothing."""
    from centrilab.cli.check_command import check

    raise typer.Exit(check(campaign, record, each))


@app.command()
def read(
    file: Annotated[Path, typer.Argument(help="A size file.")],
    as_json: Json = False,
    plot: Plot = None,
    sample: Annotated[
        str, typer.Option(help="One of the file's samples: its name, or #3 for the third.")
    ] = "",
    format_name: Annotated[str, typer.Option("--format", help="A reader, or a format in the config.")] = "",
    config: Annotated[
        Path | None,
        typer.Option(help="The config.yaml with the formats. Default: that of the file's campaign."),
    ] = None,
    basis: Annotated[
        str, typer.Option(help="number, area, volume or mass: if the file does not say, or holds several.")
    ] = "",
    unit: Annotated[
        str, typer.Option(help="The unit of the sizes, if the file does not say: nm, um or mm.")
    ] = "",
    column: Annotated[
        str, typer.Option(help="By heading or number: the amounts, or the sizes of a list of particles.")
    ] = "",
) -> None:
    """Show what is understood of an instrument's file.

    It also lists the columns, tables and tabs that it did not use. With --json, it gives every channel.
    """
    from centrilab.cli.read_command import read
    from centrilab.instruments.hints import Hints

    read(file, as_json, plot, sample, format_name, config, Hints(basis, unit, column))


@app.command()
def simulate(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write it to.")],
    truth: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A truth.yaml, as this command writes.")
    ] = None,
    trials: Annotated[
        int | None, typer.Option(help="How many trials of latex, which does not break. Default: 2.")
    ] = None,
    breaking_trials: Annotated[
        int | None, typer.Option(help="How many trials of a precipitate, which breaks. Default: 1.")
    ] = None,
    count_time: Annotated[
        float | None, measure("s", "60 s", "The time of each count. Default: 20 s.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="The seed of the random numbers. Default: 1.")] = None,
) -> None:
    """Write a simulated campaign from a stated truth, as for planning how long to count."""
    from centrilab.cli.simulate_command import simulate

    simulate(
        folder,
        truth,
        {"trials": trials, "breaking_trials": breaking_trials, "count_time_s": count_time, "seed": seed},
    )


@app.command(
    epilog=CALC_JSON,
    add_help_option=False,
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
)
def calc(context: typer.Context) -> None:
    """Work out one formula, with units. With no name, list them.

    `centrilab calc NAME --help` gives a formula's equation, range and inputs. The name may have hyphens or
    underscores. Each input needs its unit, unless it has none, and a fraction is written as `0.1` or `"10
    %"`. --unit chooses the result's unit.

    An impossible input is refused, with exit status 2. One beyond the formula's range gets a warning, and so
    does one so unusual that its unit may have slipped.
    """
    from centrilab.cli.calc_command import calc

    calc(context.args)


app.command()(predict_command.predict)
app.command()(predict_command.window)
app.command()(changes_command.diff)
app.command()(changes_command.what_if)
app.add_typer(sigma_command.app, name="sigma")
app.command()(size_command.size)
app.command()(size_command.scale)
app.command()(tracer_command.tracer)


def main() -> None:
    """Run a command. A refused file is exit status 1, and a wrong command line or config is 2."""
    spell_out_missing_letters()
    arguments = sys.argv[1:]
    cut = arguments.index("--") if arguments[:1] == ["run"] and "--" in arguments else len(arguments)
    try:
        app(arguments[:cut], prog_name="centrilab", obj=arguments[cut + 1 :])
    except (InputError, SetupError) as error:
        print(error, file=sys.stderr)
        sys.exit(1 if isinstance(error, InputError) else 2)
    except OSError as error:
        print(f"{error.filename or 'centrilab'}: {cause(error)}", file=sys.stderr)
        sys.exit(2)
