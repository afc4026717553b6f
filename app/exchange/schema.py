"""The project file's JSON Schema, made from the model. It checks shape; loading also checks numbers and names."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from app.exchange.project_file import FORMAT
from app.methods.expected_failure.inputs import Degree
from app.methods.registry import METHODS, SHAPES
from app.model.classes import Class, without_blanks
from app.model.parts import Kind
from app.model.project import MAX_ITEMS
from app.model.quantities import Quantity
from app.model.risk_matrix import Calibration

_BARE_NUMBER = {"type": ["number", "string", "null"], "minimum": 0}


class _AsLoaded(GenerateJsonSchema):
    """Adds the short forms that the model's validators accept."""

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        full, shape = super().model_schema(schema), schema["cls"]
        if shape is Calibration:
            full.pop("required", None)
        for name, field in full.get("properties", {}).items():
            field.pop("default", None)
            if name not in full.get("required", ()):
                full["properties"][name] = {"anyOf": [field, {"type": "null"}]}
        if issubclass(shape, Quantity):
            full["description"] = f"A number, or text such as {shape.examples}."
            return {"anyOf": [_BARE_NUMBER, full]}
        if shape is Degree:
            sourced = {"type": "object", "propertyNames": {"enum": list(Quantity.model_fields)}}
            return {"anyOf": [_BARE_NUMBER, sourced, full]}
        return {"anyOf": [{"type": "string"}, full]} if issubclass(shape, Class) else full

    def function_before_schema(self, schema: core_schema.BeforeValidatorFunctionSchema) -> JsonSchemaValue:
        inner = super().function_before_schema(schema)
        if schema["function"]["function"] is without_blanks:
            return _with_blanks(inner)
        return inner | {"type": ["array", "string"]} if inner.get("type") == "array" else inner


def _with_blanks(table: JsonSchemaValue) -> JsonSchemaValue:
    if table.get("type") != "object":
        return {"anyOf": [table, {"enum": [1, 2, 3, 4, "", None]}]}
    return table | {"type": ["object", "null"], "additionalProperties": _with_blanks(table["additionalProperties"])}


def project_schema() -> dict[str, Any]:
    shapes = [shape for kind, shape in SHAPES.items() if kind is not Kind.ASSESSMENT]
    shapes += [method.inputs for method in METHODS.values()]
    found, whole = models_json_schema([(shape, "validation") for shape in shapes], schema_generator=_AsLoaded)
    rows: dict[Kind, Any] = {kind: found.get((shape, "validation")) for kind, shape in SHAPES.items()}
    rows[Kind.ASSESSMENT] = {
        "type": "object",
        "required": ["method"],
        "properties": {"method": {"enum": list(METHODS)}},
        "allOf": [
            {"if": {"properties": {"method": {"const": key}}}, "then": found[method.inputs, "validation"]}
            for key, method in METHODS.items()
        ],
    }
    details = whole["$defs"].pop(SHAPES[Kind.PROJECT].__name__)
    lists = {
        kind.plural: {"type": ["array", "null"], "items": rows[kind], "maxItems": most}
        for kind, most in MAX_ITEMS.items()
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Silroom project file",
        "type": "object",
        "required": ["format", *details["required"]],
        "additionalProperties": False,
        "properties": {"format": {"const": FORMAT}, **details["properties"], "criteria": rows[Kind.CRITERIA], **lists},
        "$defs": whole["$defs"],
    }


def write_schema() -> bytes:
    return (json.dumps(project_schema(), indent=2, ensure_ascii=False) + "\n").encode()
