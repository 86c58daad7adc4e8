"""A module for each shape of table. Each gives `SizeTable`s, with a row for each size."""

__all__: list[str] = []
