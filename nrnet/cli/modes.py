"""``nrnet modes``: the line parameters of a design's cross-sections."""

from pathlib import Path
from typing import Annotated

import typer

import nrnet

from .terminal import showing_progress


def command(
    design_file: Annotated[Path, typer.Argument(metavar="DESIGN", help="The design file.")],
    part: Annotated[
        list[str] | None, typer.Option("--part", metavar="NAME", help="Only this line; may be repeated.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print everything as JSON.")] = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print every frequency as CSV.")] = False,
) -> None:
    """Show the modes of a design's lines."""
    if as_json and as_csv:
        raise typer.BadParameter("give --json or --csv, not both")
    from . import mode_output

    design = nrnet.load_design(design_file)
    with showing_progress() as progress:
        lines = design.modes(*part or (), progress=progress)
    show = mode_output.show_json if as_json else mode_output.show_csv if as_csv else mode_output.show_tables
    show(lines)
