"""The base of everything that is set in YAML: any letter case, either decimal mark, clear errors."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from centrilab.errors import suggest
from centrilab.files.numbers import Numbers


def _number(value: Any) -> Any:
    return Numbers().read(value.strip()) if isinstance(value, str) else value


def _word(value: Any) -> Any:
    return "-".join(value.casefold().replace("_", " ").split()) if isinstance(value, str) else value


def _listed(value: Any) -> Any:
    return [part.strip() for part in value.split(",")] if isinstance(value, str) else value


Word = BeforeValidator(_word)
Listed = BeforeValidator(_listed)  # a list that may be written without its brackets
Number = Annotated[float, BeforeValidator(_number)]
Whole = Annotated[int, BeforeValidator(_number)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]


def folded_key(key: object) -> str:
    """A key in the form in which it is looked up: its letter case, hyphens and spaces do not matter."""
    return "_".join(str(key).casefold().replace("-", " ").split())


class Settings(BaseModel):
    """A block of settings. An empty value means the default; an unknown key is an error."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, str_strip_whitespace=True)

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, given: Any) -> Any:
        if given is None:
            return {}
        if not isinstance(given, dict):
            return given
        known = {name.casefold(): name for name in cls.model_fields}
        matched = {}
        unknown = []
        for key, value in given.items():
            name = known.get(folded_key(key))
            if name is None:
                unknown.append(f"unknown key '{key}'. {suggest(str(key), cls.model_fields)}")
            elif value is not None:
                matched[name] = value
        if unknown:
            raise ValueError(" Also ".join(unknown))
        return matched


def explain(error: ValidationError) -> Iterator[str]:
    """Each of pydantic's complaints as `where: what`."""
    for item in error.errors():
        message = item["msg"].removeprefix("Value error, ")
        if item["type"] == "missing":
            message = "is needed."
        elif item["type"] in ("model_type", "dict_type"):
            message = "should be followed by indented `key: value` lines."
        elif item["type"] != "value_error":
            message = f"{message.replace('Input should', 'should')}, not '{str(item['input'])[:60]}'."
        where = ".".join(str(part) for part in item["loc"])
        yield f"{where}: {message}" if where else message
