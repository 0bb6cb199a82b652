"""The base of the annotations that turn what people write into resolved values."""

from abc import ABC, abstractmethod
from typing import Any

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import CoreSchema, core_schema

JsonSchema = dict[str, Any]


class Reader(ABC):
    """Put in `Annotated`, it reads a value, and tells the JSON Schema and the reference what may be written."""

    @abstractmethod
    def read(self, value: object) -> Any:
        """The resolved value. Raises BadValue."""

    @abstractmethod
    def written_schema(self) -> JsonSchema:
        """A schema that admits all that `read` does. Its title says in a few words what to write."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self.read, handler(source))

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchema:
        return self.written_schema() if handler.mode == "validation" else handler(schema)
