"""The JSON Schema of a process file, which gives editors completion."""

from __future__ import annotations

from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from lci.model.process import Process
from lci.model.writer import SHORT_FORMS


class _WithoutEmptyDefaults(GenerateJsonSchema):
    ignored_warning_kinds = {"skipped-choice", "non-serializable-default"}  # noqa: RUF012


def json_schema() -> dict[str, Any]:
    """Pydantic's schema, widened by the short forms that a file may use."""
    schema = Process.model_json_schema(schema_generator=_WithoutEmptyDefaults)
    parts = schema["$defs"]
    for model in SHORT_FORMS:
        parts[model.__name__] = {"anyOf": [parts[model.__name__], {"type": ["string", "number"]}]}
    parts["Parameter"]["properties"]["value"] = {
        "type": ["number", "string"],
        "description": "A number in the parameter's unit, or a switch's choice.",
    }
    number_or_text = {"type": ["number", "string"]}
    table = {"type": "string", "description": "A CSV or Excel file beside this one, or the rows themselves."}
    parts["Parameter"]["properties"] |= {
        "table": table,
        **dict.fromkeys(("min", "max", "low", "high"), number_or_text),
    }
    parts["Parameter"]["properties"]["choices"]["type"] = ["object", "array"]
    for name in ("Flow", "Reference"):
        parts[name]["properties"]["amount"] = number_or_text
        parts[name]["required"] = ["flow"]
    parts["Flow"]["properties"]["table"] = table
    parts["Flow"]["anyOf"] = [{"required": parts["Flow"].pop("required")}, {"required": ["table"]}]
    schema["properties"]["include"] = {
        "type": ["array", "string"],
        "description": "Files beside this one with the parameters, units, sources or system that processes "
        "share.",
    }
    for field in parts["Metadata"]["properties"].values():
        if "enum" in field.get("items", {}):
            field["type"] = ["array", "string"]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": "lci process file"}
