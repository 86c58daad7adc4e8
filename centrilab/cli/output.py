"""What the commands share in giving their results."""

import json
import math
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from centrilab.errors import InputError, RangeWarning, SetupError

if TYPE_CHECKING:
    from centrilab.campaign.labels import Labels
    from centrilab.report.charts.chart import Chart


TO_L_H = 3.6e6  # from m³/s


def rounded(value: float, digits: int = 4) -> str:
    """For people: no exponent where it can be helped."""
    return f"{float(f'{value:.{digits}g}'):,.12g}".replace(",", " ")


def _known(value: Any) -> Any:
    """JSON has no NaN, so what is unknown is null."""
    if isinstance(value, Mapping):
        return {key: _known(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_known(inner) for inner in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@dataclass
class Answer:
    """A command's result, in lines for people and in values for programs."""

    lines: list[tuple[str, str]] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def add(self, label: str, text: str, **values: Any) -> None:
        """Add a line for people, and the same as named values for programs."""
        self.lines.append((label, text))
        self.values |= values

    def span(self, label: str, name: str, unit: str, ends: tuple[float, ...], factor: float = 1.0) -> None:
        """A value with its low and high ends. `name` has a {} where low and high go."""
        value, low, high = (end * factor for end in ends)
        text = f"{rounded(value)} {unit}"
        if low < high:
            text += f" ({rounded(low, 3)} to {rounded(high, 3)})"
        self.add(
            label, text, **{name.format(""): value, name.format("_low"): low, name.format("_high"): high}
        )


@contextmanager
def answering(as_json: bool) -> Iterator[Answer]:
    """Print the answer at the end. A formula's refusal is a wrong command line, and its warnings are kept."""
    answer = Answer()
    with warnings.catch_warnings(record=True, action="always", category=RangeWarning) as caught:
        try:
            yield answer
        except InputError:
            raise
        except (ValueError, ArithmeticError) as error:
            raise SetupError(f"No answer: {error}.") from None
    from_formulas = [str(warning.message) for warning in caught or () if warning.category is RangeWarning]
    messages = list(dict.fromkeys([*answer.warnings, *from_formulas]))
    if as_json:
        print(json.dumps(_known(answer.values | {"warnings": messages})))
    else:
        width = max(len(label) for label, _ in answer.lines) + 2
        print("\n".join(f"{label:<{width}}{text}" for label, text in answer.lines), flush=True)
    for message in messages:
        print(f"warning: {message}", file=sys.stderr)


def save_chart(chart: "Chart", path: Path, labels: "Labels | None" = None) -> None:
    """Draw a chart into a file, in the format that its name ends in."""
    from centrilab.campaign.labels import Labels
    from centrilab.report.charts.draw import draw

    extension = path.suffix.casefold().lstrip(".")
    if extension not in ("svg", "pdf", "png"):
        raise SetupError(f"--plot {path}: the name must end in .svg, .pdf or .png.")
    path.write_bytes(draw(chart.labelled(labels or Labels()), [extension], width_mm=150)[extension])
    print(f"Wrote {path}", file=sys.stderr)
