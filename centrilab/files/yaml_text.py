"""YAML in which every value stays text, so that `007`, `NO` and `1:50` arrive as typed."""

import re
from typing import Any

import yaml

from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.files.text import decode
from centrilab.problems.error_codes import ErrorCode

_NOT_YAML = re.compile("[\x0b\x1b\x7f-\x84\x86-\x9f\ufffe\uffff]")  # as may be pasted into a title or note


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode) or not key.value:
                raise InputError(f"line {key.start_mark.line + 1}: a key must be a name.", ErrorCode.BAD_YAML)
            if key.value.casefold() in seen:
                raise InputError(
                    f"line {key.start_mark.line + 1}: '{key.value}' is given twice.", ErrorCode.BAD_YAML
                )
            seen.add(key.value.casefold())
        return super().construct_mapping(node, deep)


_Loader.yaml_implicit_resolvers = {}
_Loader.add_implicit_resolver("tag:yaml.org,2002:null", re.compile(r"^(?:~|null|)$"), ["~", "n", ""])
_Loader.add_implicit_resolver("tag:yaml.org,2002:merge", re.compile(r"^<<$"), ["<"])
for _tag in ("int", "float", "bool", "timestamp", "binary"):
    _Loader.add_constructor(f"tag:yaml.org,2002:{_tag}", _Loader.yaml_constructors["tag:yaml.org,2002:str"])


def _check_size(text: str) -> None:
    """Count the values as they would be with every alias written out, before any is built."""
    nodes = 0
    opened: list[tuple[str | None, int]] = []
    sizes: dict[str | None, int] = {}
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.AliasEvent):
            if any(event.anchor == anchor for anchor, _ in opened):
                raise InputError(f"the alias '{event.anchor}' contains itself.", ErrorCode.BAD_YAML)
            nodes += sizes.get(event.anchor, 1)
        elif isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, nodes))
            limits.within(len(opened), limits.YAML_DEPTH, "levels of nesting")
            nodes += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start = opened.pop()
            sizes[anchor] = nodes - start
        else:
            nodes += 1
        limits.within(nodes, limits.YAML_NODES, "values, with its aliases written out")


def read_yaml(data: bytes) -> dict[str, Any]:
    """The file's top-level mapping; an empty file is an empty one."""
    limits.within(len(data), limits.YAML_BYTES, "bytes")
    if not data.strip():
        return {}
    text = _NOT_YAML.sub("\ufffd", decode(data, typed=True)).replace("\u00a0", " ").expandtabs(4)
    try:
        _check_size(text)
        content = yaml.load(text, _Loader)
    except RecursionError:
        raise InputError("its aliases nest too deeply.", ErrorCode.TOO_LARGE) from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"line {mark.line + 1}: " if mark else ""
        problem = getattr(error, "problem", "is not YAML")
        raise InputError(
            f"{place}{problem}. Check the indentation, and put text that holds a colon in quotes.",
            ErrorCode.BAD_YAML,
        ) from None
    if not isinstance(content or {}, dict):
        raise InputError("must hold lines of the form `key: value`.", ErrorCode.BAD_YAML)
    return content or {}
