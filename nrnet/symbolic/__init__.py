"""Devices, circuits and circulator theory on plain SymPy matrices."""

from .devices import isolator

__all__ = ["isolator"]
