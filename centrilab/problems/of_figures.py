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
            f"figure {self.place} of report.figures is not drawn: "
            f"'{self.column}' is no column of tables/runs.csv. {self.suggestion}"
        )


class FigureEmpty(DataWarning):
    """No run has what an entry of `report.figures` asks for, so it is not drawn."""

    code = "figure_empty"
    place: int
    needed: str

    def message(self) -> str:
        return (
            f"figure {self.place} of report.figures is not drawn: no run that counts has {self.needed}, "
            "and matches all that stands under `only`. Compare it with tables/runs.csv."
        )
