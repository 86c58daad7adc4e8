"""`centrilab tracer`: residence times from a logger's file."""

from pathlib import Path
from typing import Annotated

import typer

from centrilab.cli.options import Json, Plot, measure
from centrilab.cli.output import answering, save_chart
from centrilab.errors import SetupError, naming


def tracer(
    file: Annotated[Path, typer.Argument(help="The logger's file.")],
    flow: Annotated[float, measure("L/h", "500 L/h", "The flow during the test.")],
    column: Annotated[
        str, typer.Option(help="The signal's number or heading. Default: the first with a pulse.")
    ] = "",
    injection: Annotated[
        float | None,
        measure(
            "s",
            "40 s",
            "When the pulse was injected, on the file's time axis. If that is a clock, count from the "
            "first reading. Default: 0.",
            signed=True,
        ),
    ] = None,
    inlet: Annotated[
        str,
        typer.Option(
            "--inlet",
            "--inlet-column",
            help="An inlet probe's number or heading. Its pulse is the injection.",
        ),
    ] = "",
    time_column: Annotated[str, typer.Option(help="The time's column, by number or heading.")] = "",
    time_unit: Annotated[
        str, typer.Option(help="The time's unit, where its heading does not say: ms, s, min, h or day.")
    ] = "",
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Mean residence time, hold-up, V99 and dispersion number, from the response to a pulse.

    V99 is the least volume to run before sampling. The results have no error bars, so repeat the test to see
    their scatter.

    With --json, the answer has `mean_residence_time_s`, `variance_s2`, `t99_s`, `holdup_L`, `v99_L`,
    `dispersion_number`, `baseline` and `injection_s`. `source` names the tab, lines and columns that were
    used, and `unused` lists the rest with the reason.
    """
    from centrilab.campaign.trial_settings import TracerSettings
    from centrilab.files.ledger import read_bytes
    from centrilab.report.tables.quantities import quantity
    from centrilab.report.tables.result_tables import tracer_row
    from centrilab.report.tables.table import shown
    from centrilab.stages.bin.tracer_test import OptionNames, tracer_test

    if inlet and injection is not None:
        raise SetupError("Give --injection or --inlet, not both.")
    settings = TracerSettings(
        column=column,
        time_column=time_column,
        time_unit=time_unit,
        flow_L_h=flow,
        injection_s=injection,
        inlet_column=inlet,
    )
    with answering(as_json) as answer, naming(file):
        test = tracer_test(read_bytes(file), settings, OptionNames(injection="--injection", inlet="--inlet"))
        signal = f"{test.signal} (simulated)" if test.simulated else test.signal
        answer.add("Signal", signal, signal=test.signal, simulated=test.simulated)
        row = tracer_row(test)
        for name, value in row.items():
            text = f"{shown(row, name)} {quantity(name).unit}"
            answer.add(quantity(name).label, text, **{name: value})
        answer.add("Read", test.source, source=test.source, unused=test.unused)
        for text in test.unused:
            answer.add("Not used", text)
        answer.warnings += test.times.warnings
        if plot:
            from centrilab.report.charts.turbidity_charts import tracer_chart

            save_chart(tracer_chart(test), plot)
