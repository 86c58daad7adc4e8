"""The sheared feed, the rib-velocity law, and the ranking of feed zones."""

__all__: list[str] = []
