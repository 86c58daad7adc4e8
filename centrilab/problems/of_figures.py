"""Figures that the config asks for."""

from centrilab.problems.warning import DataWarning


class FigureUnknownColumn(DataWarning):
    """An entry of `report.figures` names a column that tables/runs.csv lacks, so it is not drawn."""

    code = "figure_unknown_column"
    place: int
    column: str
    suggestion: str

    def message(self) -> str:
        return (
            f"Figure {self.place} of report.figures is not drawn: '{self.column}' is not a column of "
            f"tables/runs.csv. {self.suggestion}"
        )


class FigureEmpty(DataWarning):
    """No run has what an entry of `report.figures` asks for, so it is not drawn."""

    code = "figure_empty"
    place: int
    needed: str

    def message(self) -> str:
        return (
            f"Figure {self.place} of report.figures is not drawn: no usable run has {self.needed} and meets "
            "every condition under `only`. Compare the entry with tables/runs.csv."
        )
