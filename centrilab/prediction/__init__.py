"""The yield of a run that has not been made: a `Plan`, its `Predictor`, and the `Prediction` at a flow."""

__all__: list[str] = []
