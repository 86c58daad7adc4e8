"""The rule `bin`: a trial's folder to checked runs, with their counts in intervals."""

__all__: list[str] = []
