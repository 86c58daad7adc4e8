"""The rule `compare`: the feed zones, across trials."""

__all__: list[str] = []
