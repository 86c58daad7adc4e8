"""The config, the sheets and the trial folders, validated into typed objects."""

__all__: list[str] = []
