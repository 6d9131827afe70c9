"""Where a command may write."""

import os
from collections.abc import Iterable
from pathlib import Path

from ..errors import InputError


def output_path(given: str | None, default_name: str) -> Path:
    """The path that ``-o`` gives, or ``default_name`` in the folder that it gives, or in the current one."""
    path = Path(given or ".")
    if path.is_dir() or (given or "").endswith(("/", os.sep)):
        path /= default_name
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {path.parent} does not exist")
    return path


def refuse_inputs(output: Path, inputs: Iterable[Path]) -> None:
    """Refuse an output that is one of the inputs, under whatever name or link."""
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
        raise InputError(
            f"{output} is an input of this command, and is not overwritten; choose another with -o"
        )
