"""A line's cross-section: the solver's front door."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Real
from ..checks import frequencies, positive
from ..errors import InputError, ModelRangeError
from ..modes import LineModes
from . import limits
from .discretisation import Discretisation
from .geometry import Layer, Slot, Strip, check_layers, check_metal
from .results import waves
from .solver import Progress, Solution, solve
from .stack import Stack, wavenumber
from .truncation import Truncation


@dataclass(frozen=True)
class CrossSection:
    """Strips or slots in one plane of a stack of layers. The line runs along +y::

            z      ━━━━━━━━━━━━━━━━━━━━━━━━━━━━━  metal, unless above[-1] is infinitely thick
            ↑      ┃          above[0]         ┃
            │      ┃──────━━━━━━──━━━━━━───────┃  metal plane, z = 0
            └─→ x  ┃          below[-1]        ┃
                   ┃───────────────────────────┃
                   ┃          below[0]         ┃  walls at x = ±box_width/2
                   ━━━━━━━━━━━━━━━━━━━━━━━━━━━━━

    Attributes:
        below: The layers under the metal plane, bottom-up.
        metal: All `Strip` or all `Slot`.
        above: The layers over the metal plane, bottom-up.
        box_width: Distance between the metal side walls in m, or None for open sides.
    """

    below: Sequence[Layer]
    metal: Sequence[Strip] | Sequence[Slot]
    above: Sequence[Layer]
    box_width: float | None = None

    def __post_init__(self) -> None:
        for name in ("below", "metal", "above"):
            if not hasattr(getattr(self, name), "__iter__"):
                raise InputError(f"{name} must be a list")
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if self.box_width is not None:
            object.__setattr__(self, "box_width", positive("box_width", self.box_width))
        check_layers("below", self.below)
        check_layers("above", self.above[::-1])
        check_metal(self.metal, self.box_width)

    def modes(
        self,
        f: ArrayLike,
        *,
        tolerance: float = 1e-5,
        truncation: Truncation | None = None,
        progress: Progress | None = None,
    ) -> LineModes:
        """The line modes in both directions, by the full-wave spectral-domain Galerkin method.

        Args:
            f: One frequency or many, in Hz.
            tolerance: Relative error allowed in gamma. Impedances are held to ten times this.
            truncation: A fixed basis and spectrum in place of converged ones, to reproduce printed results.
            progress: Called as ``progress(done, total)`` while a sweep runs.
        """
        rising, rows = np.unique(frequencies(f), return_inverse=True)
        solutions = self._solve(rising, int(rows[0]), tolerance, truncation, progress)
        both = [waves(solution, rising, rows) for solution in solutions]
        centers = np.array([span.center for span in self.metal])
        return LineModes(both[0], both[-1], isinstance(self.metal[0], Slot), centers)

    def _solve(
        self, f: Real, first: int, tolerance: float, truncation: Truncation | None, progress: Progress | None
    ) -> list[Solution]:
        stack = Stack.of(self.below, self.above)
        limits.check_magnetostatic_band(stack, f)
        if self.box_width and stack.biased_along(1, 2) and not (truncation and truncation.periodic):
            raise ModelRangeError(
                "side walls can be modelled only with the bias along x: in a wall's image any other bias is"
                " reversed; leave out box_width to use open sides"
            )
        k0 = wavenumber(f)
        k_high = float((k0 * stack.largest_index(f)).max())
        setup = Discretisation(stack, tuple(self.metal), self.box_width, False, k0[0], k_high, truncation)
        return solve(setup, f, first, tolerance, progress)
