"""The workbook, and the write-up."""

__all__: list[str] = []
