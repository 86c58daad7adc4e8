"""What only one maker's files need, where no layout can serve."""

__all__: list[str] = []
