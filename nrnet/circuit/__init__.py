"""Circuits of named parts.

``graph`` holds what the user builds, ``wiring`` flattens and checks it, and ``plan`` orders the merges; the
last two never look at a part's values. ``sampling`` and ``interpolation`` bring the parts onto one band,
``join`` and ``pivoted`` merge two blocks, and ``reduction`` runs the plan.
"""

from .graph import Circuit

__all__ = ["Circuit"]
