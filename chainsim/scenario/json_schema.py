"""The JSON Schema of scenario files, for editors.

python -m chainsim.scenario.json_schema > docs/scenario.schema.json
"""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from chainsim.scenario.scenario import Scenario
from chainsim.scenario.side_tables import TABLES

_TABLES = {
    "description": "CSV files that hold the parties and links of a large scenario.",
    "type": "object",
    "properties": {table: {"type": "string"} for table in TABLES},
    "additionalProperties": False,
}


class _ForToml(GenerateJsonSchema):
    def nullable_schema(self, schema: Any) -> JsonSchemaValue:
        """TOML has no null: a key is left out."""
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> JsonSchemaValue:
        described = super().default_schema(schema)
        return {key: value for key, value in described.items() if value is not None}

    def tagged_union_schema(self, schema: Any) -> JsonSchemaValue:
        """An empty list fits several branches, which `oneOf` would refuse."""
        return {"anyOf": super().tagged_union_schema(schema)["oneOf"]}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema() -> dict[str, Any]:
    schema = Scenario.model_json_schema(schema_generator=_ForToml)
    return {
        "$schema": _ForToml.schema_dialect,
        **schema,
        "title": "chainsim scenario",
        "description": "A supply chain on trade credit.",
        "properties": schema["properties"] | {"tables": _TABLES},
        "anyOf": [{"required": ["firms"]}, {"required": ["tables"]}],
    }


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=2))
