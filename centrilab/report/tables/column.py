"""What is known of a column: its name, label, unit, digits and meaning, and the field behind it."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from centrilab.analysis.estimate import Estimate
from centrilab.stages.results.run_results import RunSummary


def se_name(name: str) -> str:
    """The column of a quantity's standard error: `se` goes before the unit, as in d50_se_um."""
    return f"{name.removesuffix('_um')}_se_um" if name.endswith("_um") else f"{name}_se"


@dataclass(frozen=True)
class Quantity:
    """A column of some table."""

    name: str  # in the CSV files
    label: str  # for people
    _: KW_ONLY
    meaning: str
    unit: str = ""
    decimals: int | None = None  # where no error says how many; None shows up to five digits
    has_se: bool = False

    @property
    def heading(self) -> str:
        """The label with its unit."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def standard_error(self) -> "Quantity":
        """The column that holds this one's standard error."""
        return Quantity(
            se_name(self.name),
            f"{self.label} SE",
            meaning=f"The standard error of {self.name}.",
            unit=self.unit,
            decimals=None if self.decimals is None else self.decimals + 1,
        )


@dataclass(frozen=True, kw_only=True)
class RunQuantity(Quantity):
    """A column of tables/runs.csv, with how a run gives its value, or the reason why it has none."""

    value: Callable[[RunSummary], Estimate | float | str | bool]
    why_none: Callable[[RunSummary], str] = lambda run: ""

    def of(self, run: RunSummary) -> Estimate:
        """The run's number, with its error where that is known. Not for a column of words."""
        value = self.value(run)
        return value if isinstance(value, Estimate) else Estimate(float(value))
