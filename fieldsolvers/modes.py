"""What the line solver hands to the circuit layer."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .arrays import Complex, Real
from .units import C0


@dataclass(frozen=True, eq=False)
class Waves:
    """The modes of a line in one direction. Conductors are in the order in which they were given.

    Attributes:
        f: Frequencies in Hz.
        gamma: alpha + j beta in 1/m, in the wave's own direction, (frequency, mode).
        impedance: In Ω, (frequency, mode): 2P/Σ|I|² for strips, Σ|V|²/2P for slots.
        amplitudes: Strip currents or slot voltages of unit norm, (frequency, conductor, mode).
        error: Estimated relative error of gamma, (frequency, mode).
    """

    f: Real
    gamma: Complex
    impedance: Real
    amplitudes: Complex
    error: Real
    # The amplitudes averaged with the adjoint problem's, which keeps a lossy network's symmetries exact.
    _network_amplitudes: Complex = field(repr=False)
    _line_impedances: Callable[[], Real] = field(repr=False)

    @property
    def beta_over_k0(self) -> Real:
        """The effective index, (frequency, mode)."""
        return self.gamma.imag * C0 / (2 * np.pi * self.f[:, None])

    @property
    def effective_permittivity(self) -> Real:
        """(beta/k0)², (frequency, mode)."""
        return self.beta_over_k0**2

    @cached_property
    def line_impedances(self) -> Real:
        """Each conductor's impedance in each mode, in Ω, (frequency, conductor, mode); computed on first use.

        It is NaN for a conductor that a mode leaves without current or voltage.
        """
        return self._line_impedances()


@dataclass(frozen=True, eq=False)
class LineModes:
    """The modes of a line, largest forward beta first at the first frequency.

    A mode keeps its column through the sweep, and has the same column in both directions.

    Attributes:
        forward: The waves along +y.
        backward: The waves along −y.
        slots: Whether the amplitudes are slot voltages rather than strip currents.
        centers: The x of each strip or slot, in m.
    """

    forward: Waves
    backward: Waves
    slots: bool
    centers: Real

    @property
    def f(self) -> Real:
        """Frequencies in Hz."""
        return self.forward.f
