"""k and n against throughput: regression, model choice and validation."""

__all__: list[str] = []
