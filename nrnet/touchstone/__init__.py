"""Touchstone files, versions 1 and 2."""

from .reader import read_touchstone
from .writer import write_touchstone

__all__ = ["read_touchstone", "write_touchstone"]
