"""What the commands share in giving their results."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from centrilab.errors import SetupError

if TYPE_CHECKING:
    from centrilab.report.chart import Chart


def save_chart(chart: "Chart", path: Path) -> None:
    from centrilab.report.draw import draw

    extension = path.suffix.casefold().lstrip(".")
    if extension not in ("svg", "pdf", "png"):
        raise SetupError(f"--plot {path}: the name must end in .svg, .pdf or .png.")
    path.write_bytes(draw(chart, [extension], width_mm=150)[extension])
    print(f"Wrote {path}", file=sys.stderr)
