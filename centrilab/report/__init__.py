"""Tables, figures, workbook and pages, as bytes."""

__all__: list[str] = []
