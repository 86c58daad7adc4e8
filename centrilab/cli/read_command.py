"""`centrilab read`: what was understood of a file."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from centrilab.campaign.config import formats_for
from centrilab.errors import InputError, SetupError
from centrilab.instruments.hints import Hints
from centrilab.instruments.readers import read_samples
from centrilab.instruments.sample import Sample
from centrilab.report.digits import plain

_STATED = {
    "dilution": "Dilution",
    "volume_mL": "Counted volume (mL)",
    "time_s": "Time (s)",
    "aperture_um": "Aperture (µm)",
}
_SHOWN = 10


def _as_json(sample: Sample) -> dict[str, Any]:
    sizes = sample.sizes
    percentiles = {f"d{percent}_um": sizes.percentile(percent) for percent in (10, 50, 90)}
    return {
        "name": sample.name,
        "format": sample.format,
        "basis": sizes.basis,
        "kind": sample.kind,
        "edges_um": sizes.edges_um.tolist(),
        "amounts": sizes.amounts.tolist(),
        **{name: value if math.isfinite(value) else None for name, value in percentiles.items()},
        **{name: getattr(sample, name) for name in _STATED},
        "notes": [*sample.notes, *_warnings(sample)],
        "warnings": _warnings(sample),
        "source": sample.source,
        "unused": list(sample.unused),
    }


def _warnings(sample: Sample) -> list[str]:
    return [*sample.warnings, *(f"{name}: {why}" for name, why in sample.unreadable.items())]


def _describe(sample: Sample, number: int) -> str:
    sizes = sample.sizes
    rows = {
        "Format": sample.format,
        "Read from": sample.source,
        "Channels": f"{len(sizes.amounts)}, from {sizes.edges_um[0]:.4g} to {sizes.edges_um[-1]:.4g} µm",
        "Amounts": f"{sample.kind}, by {sizes.basis}; total {plain(sizes.amounts.sum())}",
    }
    for basis in dict.fromkeys((sizes.basis, "volume")):
        values = ", ".join(plain(float(f"{sizes.to(basis).percentile(p):.4g}")) for p in (10, 50, 90))
        rows[f"d10, d50, d90 by {basis}"] = (
            f"{values} µm" if sizes.amounts.any() else "none: the sample is empty"
        )
    if sample.kind == "counts":
        for name, label in _STATED.items():
            stated = getattr(sample, name)
            rows[label] = "not stated" if stated is None else f"{stated:g}"
    lines = [f"  {label:<26}{text}" for label, text in rows.items()]
    lines += [f"  Warning: {warning}" for warning in _warnings(sample)]
    lines += [f"  Note: {note}" for note in sample.notes]
    lines += [f"  Not used: {part}" for part in sample.unused]
    return "\n".join([f"#{number} {sample.name}", *lines])


def _plot(samples: Sequence[Sample], path: Path) -> None:
    from centrilab.cli.output import save_chart
    from centrilab.report.charts.size_charts import sample_chart

    save_chart(sample_chart(samples[:6]), path)


def read(
    file: Path,
    as_json: bool,
    plot: Path | None,
    sample_name: str,
    format_name: str,
    config: Path | None,
    hints: Hints,
) -> None:
    """Print a file's samples, and draw them if asked."""
    try:
        hints.check()
    except InputError as error:
        raise SetupError(str(error)) from None
    samples = read_samples(file, formats_for(file, config), format_name, sample_name, hints)
    if as_json:
        print(json.dumps([_as_json(sample) for sample in samples]))
    else:
        print("\n\n".join(_describe(sample, number) for number, sample in enumerate(samples[:_SHOWN], 1)))
        if len(samples) > _SHOWN:
            print(f"\n… and {len(samples) - _SHOWN} more. Pick one with --sample, or list all with --json.")
    if plot:
        _plot(samples, plot)
