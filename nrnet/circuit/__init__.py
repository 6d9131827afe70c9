"""Circuits of named parts.

``graph`` holds what the user builds, ``wiring`` flattens and checks it, and ``plan`` orders the merges; the
last two never look at a part's values. ``sampling`` and ``interpolation`` bring the parts onto one band,
``join`` and ``pivoted`` merge two blocks, ``reduction`` runs the plan, and ``stability`` looks at its loops.
``solution`` takes those steps in turn. ``tracing`` undoes the merges to find the waves inside, which gives
``power`` and, with the parts' own noise from ``emission``, ``noise``. ``arrangements`` wires a few plain
circuits for the other packages.
"""

from .graph import Circuit
from .noise import NoiseBudget
from .power import PortWaves, PowerFlow

__all__ = ["Circuit", "NoiseBudget", "PortWaves", "PowerFlow"]
