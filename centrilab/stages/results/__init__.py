"""What the stages hand on: values with named fields. A number that is not known is NaN."""

__all__: list[str] = []
