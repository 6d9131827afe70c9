"""Whole two-dimensional circuits on a ferrite plate, by finite elements."""

from .circuit import PlanarCircuit
from .field import PlanarField

__all__ = ["PlanarCircuit", "PlanarField"]
