"""Chebyshev functions with the edge singularity, on each strip or in each slot.

On a span of half-width h, with t from −1 to 1 across it:

    singular   T_m(t) / (π h sqrt(1 − t²))             current along a strip, field across a slot
    regular    j k0 U_(m−1)(t) sqrt(1 − t²) / (π m)    current across a strip, field along a slot (m ≥ 1)

Their transforms ∫ f exp(jαx) dx are F = j^m J_m(αh) exp(jα center) and F k0/α, so one set of Bessel
products serves both. Only order 0 carries a net current or voltage, and those functions come first.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import linalg, special

from ..arrays import Complex, Real
from .geometry import Span

_POWERS_OF_J = np.array([1, 1j, -1, -1j])


class Basis:
    """The singular functions of the given orders on each span.

    With ``balanced``, the order-0 functions are mixed so that all but the last have no net voltage from
    the leftmost ground to the rightmost.
    """

    def __init__(
        self, metal: Sequence[Span], orders: Sequence[Sequence[int]], balanced: bool = False
    ) -> None:
        self.metal = tuple(metal)
        count = len(metal)
        pairs = [(i, 0) for i in range(count)] + [(i, m) for i in range(count) for m in orders[i] if m]
        self.owner, self.order = np.array(pairs).T
        self.size = len(pairs)
        self.ports = count - balanced
        self.mixing = np.roll(linalg.helmert(count, full=True), -1, axis=0).T if balanced else np.eye(count)

    def transforms(self, alpha: Complex | Real, origin: float = 0.0) -> tuple[Complex, Complex]:
        """F(α) and F(−α) with x counted from ``origin``, each (point, function)."""
        plus = np.empty((self.size, alpha.size), dtype=complex)
        minus = np.empty_like(plus)
        for i, span in enumerate(self.metal):
            own = self.owner == i
            order = self.order[own]
            bessel = _bessel_j(order.max(), alpha * span.width / 2)[order]
            phase = _POWERS_OF_J[order % 4, None] * np.exp(1j * alpha * (span.center - origin))
            plus[own] = bessel * phase
            minus[own] = bessel / phase if np.iscomplexobj(alpha) else bessel * phase.conj()
        return self._mixed(plus).T, self._mixed(minus).T

    def logarithmic_moments(self, smooth: Callable[[Real, Real], Real], clearance: Sequence[float]) -> Real:
        """∫∫ f_i(x) [smooth(x, x′) − ln|x − x′|] f_j(x′) dx dx′.

        ``clearance`` is each span's distance to the nearest singularity, which sets the quadrature.
        """
        points, rules = [], []
        for i, span in enumerate(self.metal):
            order = self.order[self.owner == i]
            count = order.max() + 8 + min(math.ceil(12 / convergence_rate(span, clearance[i])), 1000)
            angle = (np.arange(count) + 0.5) * np.pi / count
            points.append(span.center + span.width / 2 * np.cos(angle))
            rules.append(np.cos(order[:, None] * angle) / count)
        moments = np.empty((self.size, self.size))
        for i, span in enumerate(self.metal):
            for j in range(i + 1):
                x, other = points[i][:, None], points[j]
                kernel = smooth(x, other) - (0 if i == j else np.log(abs(x - other)))
                block = rules[i] @ np.broadcast_to(kernel, (x.size, other.size)) @ rules[j].T
                if i == j:
                    order = self.order[self.owner == i]
                    block += np.diag(np.r_[-math.log(span.width / 4), 0.5 / order[1:]])
                moments[np.ix_(self.owner == i, self.owner == j)] = block
                moments[np.ix_(self.owner == j, self.owner == i)] = block.T
        return self._mixed(self._mixed(moments).T).T

    def step_moments(self) -> Real:
        """∫∫ f_i(x) sign(x′ − x) f_j(x′) dx dx′."""
        m, n = self.order[:, None], self.order
        odd = (self.owner[:, None] == self.owner) & ((m - n) % 2 == 1)
        moments = np.where(odd, 4 / np.pi**2 / np.where(odd, n * n - m * m, 1), 0.0)
        centers = np.array([span.center for span in self.metal])
        moments[: centers.size, : centers.size] = np.sign(centers - centers[:, None])
        return self._mixed(self._mixed(moments).T).T

    def unmixed(self, coefficients: Complex) -> Complex:
        """Coefficients, (function, ...), with each order-0 function back on its own span."""
        count = len(self.metal)
        return np.concatenate([np.tensordot(self.mixing, coefficients[:count], 1), coefficients[count:]])

    def _mixed(self, rows: np.ndarray) -> np.ndarray:
        rows[: len(self.metal)] = self.mixing.T @ rows[: len(self.metal)]
        return rows


def convergence_rate(span: Span, distance: float) -> float:
    """Chebyshev coefficients fall as exp(−rate · order) when a singularity lies this far from an edge."""
    return math.acosh(1 + 2 * min(distance / span.width, 1e6))


def _bessel_j(highest: int, x: Complex | Real) -> Complex | Real:
    """J_0 to J_highest, (order, point). The recurrence is far faster than jv, and stable beyond the order."""
    values = np.empty((highest + 1, x.size), dtype=x.dtype)
    far = np.zeros(x.size, dtype=bool) if np.iscomplexobj(x) else x > highest
    values[:, ~far] = special.jv(np.arange(highest + 1)[:, None], x[~far])
    large = x[far].real
    rows = [special.j0(large), special.j1(large)]
    for order in range(1, highest):
        rows.append(2 * order / large * rows[-1] - rows[-2])
    values[:, far] = rows[: highest + 1]
    return values
