"""Tables, and the quantities that are their columns."""

__all__: list[str] = []
