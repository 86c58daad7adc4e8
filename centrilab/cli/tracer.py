"""`centrilab tracer`: residence times from a logger's file."""

from pathlib import Path
from typing import Annotated

import typer

from centrilab.cli.options import Json, Plot, measure
from centrilab.cli.output import answering, save_chart
from centrilab.errors import naming


def tracer(
    file: Path,
    flow: Annotated[float, measure("L/h", "500 L/h")],
    column: Annotated[
        str, typer.Option(help="The signal's number or heading. Default: the first after the time.")
    ] = "",
    injection: Annotated[
        float | None,
        measure(
            "s",
            "40 s",
            "On the file's time axis; from its first reading, if that is a clock. Default: 0.",
            signed=True,
        ),
    ] = None,
    time_column: Annotated[str, typer.Option(help="Its number or heading.")] = "",
    time_unit: Annotated[
        str, typer.Option(help="ms, s, min, h or day, where the heading does not say.")
    ] = "",
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Mean residence time, hold-up, V99 and dispersion number, from the response to a pulse."""
    from centrilab.campaign.tracer_settings import TracerSettings
    from centrilab.files.ledger import read_bytes
    from centrilab.report.quantities import quantity
    from centrilab.report.table import shown
    from centrilab.stages.tracer import tracer_test

    settings = TracerSettings(
        column=column, time_column=time_column, time_unit=time_unit, flow_L_h=flow, injection_s=injection
    )
    with answering(as_json) as answer, naming(file):
        test = tracer_test(read_bytes(file), settings)
        answer.add(
            "Signal",
            test.signal + " (simulated)" * test.simulated,
            signal=test.signal,
            simulated=test.simulated,
        )
        for name, value in test.values.items():
            answer.add(
                quantity(name).label, f"{shown(test.values, name)} {quantity(name).unit}", **{name: value}
            )
        answer.warnings += test.times.warnings
        if plot:
            from centrilab.report.tracer_chart import tracer_chart

            save_chart(tracer_chart(test), plot)
