"""Results as JSON, in which form they pass between the rules."""

from typing import Any, ClassVar, Self

from pydantic import ConfigDict, TypeAdapter

_ADAPTERS: dict[type, TypeAdapter[Any]] = {}


def _adapter(kind: type) -> TypeAdapter[Any]:
    """Making an adapter is slow, so each is kept."""
    if kind not in _ADAPTERS:
        _ADAPTERS[kind] = TypeAdapter(kind)
    return _ADAPTERS[kind]


class Stored:
    """A dataclass that can be written as JSON, and read back."""

    __pydantic_config__: ClassVar[ConfigDict] = ConfigDict(ser_json_inf_nan="constants")

    def to_json(self) -> bytes:
        """All of it, as JSON."""
        return _adapter(type(self)).dump_json(self)

    @classmethod
    def from_json(cls, content: bytes) -> Self:
        """Read it back. Fields that this class lacks are passed over."""
        record: Self = _adapter(cls).validate_json(content)
        return record
