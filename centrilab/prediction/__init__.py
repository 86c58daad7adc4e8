"""The yield of a run that has not been made: a `Plan`, its `YieldModel`, and the `Prediction` at a flow."""

__all__: list[str] = []
