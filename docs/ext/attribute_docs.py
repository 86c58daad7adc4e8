"""The docstrings that follow a class's attributes. Python drops them, so they are read from the source."""

import ast
import inspect
from itertools import pairwise


def attribute_docs(owner: type) -> dict[str, str]:
    """Each attribute's docstring on one line, by its name. Those of centrilab's base classes count too."""
    docs = {}
    for base in reversed(owner.__mro__):
        if not base.__module__.startswith("centrilab."):
            continue
        (definition,) = ast.parse(inspect.getsource(base)).body
        assert isinstance(definition, ast.ClassDef)
        for pair in pairwise(definition.body):
            match pair:
                case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                    docs[name] = " ".join(text.split())
    return docs
