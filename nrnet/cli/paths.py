"""Where a command may write."""

import os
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
