"""The dilutions of runs.csv, which serve whatever states none itself."""

from collections.abc import Sequence
from dataclasses import replace

from centrilab.campaign.run import Run
from centrilab.campaign.turbidity_times import TurbidityRow
from centrilab.problems.log import Log
from centrilab.problems.of_agreement import Stated, disagreements
from centrilab.problems.of_sheets import DilutionApplied
from centrilab.stages.bin.exposure import Measured


def with_dilutions(
    run: Run, files: Sequence[Measured], readings: Sequence[TurbidityRow], log: Log
) -> tuple[Run, list[Measured], list[TurbidityRow]]:
    """The run's recorded optical densities, size files and readings, each with its stream's dilution."""
    files, readings = list(files), list(readings)
    for stream, dilution in run.dilutions.items():
        stated = Stated(dilution.factor, dilution.place)
        applied_to = {}
        for index, file in enumerate(files):
            if file.stream != stream or file.sample.kind == "shares":
                continue
            # An instrument writes a dilution of 1 where nobody typed one.
            is_untyped = (
                file.sample.kind == "counts" and file.sample.dilution == 1 and not file.listed.dilution
            )
            if file.sample.dilution is None or is_untyped:
                files[index] = replace(file, sample=replace(file.sample, dilution=dilution.factor))
                applied_to["counts"] = f"the {stream}'s counts"
            elif file.sample.kind == "counts" and not file.why_not:
                own = Stated(file.sample.dilution, str(file.listed.places.get("dilution", file.label)))
                log.add_all(disagreements(f"the {stream}'s dilution", own, [stated]), run.name, file.file)
        is_for_counts = any(file.stream == stream for file in files)
        for index, row in enumerate(readings):
            if row.stream == stream and not row.has_dilution:
                readings[index] = replace(
                    row, reading=replace(row.reading, dilution=dilution.factor), has_dilution=True
                )
                applied_to["readings"] = f"the {stream}'s readings in turbidity.csv"
            elif row.stream == stream and not is_for_counts:
                own = Stated(row.reading.dilution, "turbidity.csv")
                log.add_all(disagreements(f"the {stream}'s dilution", own, [stated]), run.name)
        column = f"od_{stream}"
        if column in run.recorded.places:
            diluted = getattr(run.recorded, column)
            run = replace(run, recorded=replace(run.recorded, **{column: diluted * dilution.factor}))
            applied_to["recorded"] = f"{column}, which is {diluted:g}"
        if dilution.factor != 1 and (len(applied_to) > 1 or "recorded" in applied_to):
            log.add(DilutionApplied(dilution.heading, dilution.factor, list(applied_to.values())), run.name)
    return run, files, readings
