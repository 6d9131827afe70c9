"""Write a design again with other values, keeping its comments and layout."""

import os
import tomllib
import warnings
from collections.abc import Iterator, Mapping
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from ..errors import DesignError, NrnetWarning
from ..files import read_text, write_atomically
from ..studies.results import check_output
from .design import Design
from .reading import MAX_BYTES
from .variables import Keys, replaced


def rewrite(source: Path, data: dict[str, Any], changes: Mapping[Keys, object], target: Path) -> None:
    """``data`` is what ``source`` held when it was loaded."""
    files = Design(data, source).input_files[1:]
    check_output(target, files)
    changes = {
        **changes,
        **dict(_moved_paths(data["parts"], ("parts",), files, source.parent, target.parent)),
    }
    for keys, value in changes.items():
        data = replaced(data, keys, value)
    if (text := _edited(source, changes, data)) is None:
        text = tomlkit.dumps(data)
        message = f"{target} has the design as it was studied, without comments; has {source} changed since?"
        warnings.warn(message, NrnetWarning, stacklevel=4)
    write_atomically(target, text, error=DesignError)


def _edited(source: Path, changes: Mapping[Keys, object], wanted: dict[str, Any]) -> str | None:
    """The user's text with the changes, if that gives just the data that are wanted."""
    try:
        document = tomlkit.parse(read_text(source, max_bytes=MAX_BYTES))
        for keys, value in changes.items():
            table: Any = reduce(getitem, keys[:-1], document)
            table[keys[-1]] = value
        text = tomlkit.dumps(document)
        return text if tomllib.loads(text) == wanted else None
    except (ValueError, LookupError, TypeError, TOMLKitError):
        return None


def _moved_paths(
    data: Any, keys: Keys, files: list[Path], old: Path, new: Path
) -> Iterator[tuple[Keys, str]]:
    """Give each relative path of an input file as it is seen from the folder ``new``."""
    if isinstance(data, dict | list):
        for key, entry in data.items() if isinstance(data, dict) else enumerate(data):
            if key != "kind":
                yield from _moved_paths(entry, (*keys, key), files, old, new)
    elif isinstance(data, str) and not (given := Path(data.replace("\\", "/"))).is_absolute():
        if old / given in files and old.resolve() != new.resolve():
            # ".." leads out of the real folder, and not out of a link to it.
            file = (old / given).parent.resolve() / given.name
            try:
                yield keys, Path(os.path.relpath(file, new.resolve())).as_posix()
            except ValueError:  # another drive
                yield keys, file.as_posix()
