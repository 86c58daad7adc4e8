"""The array type of the analysis, which the stored records can also write as JSON."""

from typing import Annotated, Any

import numpy as np


class _AsList:
    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        from pydantic_core import core_schema

        return core_schema.no_info_plain_validator_function(
            lambda value: np.asarray(value, dtype=float),
            serialization=core_schema.plain_serializer_function_ser_schema(
                lambda array: array.tolist(), return_schema=core_schema.list_schema()
            ),
        )


Array = Annotated[np.ndarray, _AsList()]
