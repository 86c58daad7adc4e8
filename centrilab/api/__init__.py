"""The functions that `centrilab` offers to programs, on top of the stages."""

__all__: list[str] = []
