"""From a `SizeTable` of any layout to samples, checked against what the file prints."""

__all__: list[str] = []
