"""Circuits of named parts.

``graph`` holds what the user builds, ``wiring`` flattens and checks it, and ``plan`` orders the merges; none
of them looks at a number. ``sampling`` and ``interpolation`` bring the parts onto one band, ``join`` merges
two blocks, and ``reduction`` runs the plan.
"""

from .graph import Circuit

__all__ = ["Circuit"]
