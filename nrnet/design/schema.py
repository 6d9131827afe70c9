"""The design file as a JSON Schema, for completion and checking in editors."""

from typing import Any

from .document import FORMAT, Document


def json_schema() -> dict[str, Any]:
    """The keys and their types. Units and physics are checked only by `load_design`."""
    return Document.model_json_schema() | {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"nrnet design file, format {FORMAT}",
    }
