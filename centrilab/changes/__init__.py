"""What differs between two sets of results: after a correction, or under another assumption."""

__all__: list[str] = []
