"""``nrnet schema``: the design file's JSON Schema."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ..files import write_atomically
from .terminal import say


def command(
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write it here instead of printing it."),
    ] = None,
) -> None:
    """Print a JSON Schema of design files, for editors."""
    from ..design.schema import json_schema

    text = json.dumps(json_schema(), indent=1)
    if output is None:
        print(text)
    else:
        write_atomically(output, text + "\n")
        say(f"Wrote {output}")
