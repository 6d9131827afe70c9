"""How large the error in S is, and where on the mesh it comes from.

The error in S[out, in] is a sum over the mesh of products: the error of the field from port ``in``, times that
of the field from port ``out`` with the bias reversed. Each is gauged by the field's kinks between triangles.
Only one of the two is rough where a wave vanishes into a corner, so no triangles are wasted there.
"""

import numpy as np
from scipy import sparse
from skfem import InteriorFacetBasis

from ..arrays import Complex, Real
from ..units import MU0
from .delaunay import Flags
from .system import System

SCALE = 0.07  # the true error is up to 0.05 of the plain sum on the outlines in the tests


class Roughness:
    """The error estimate for one system.

    Attributes:
        kinks: Gives the jump of the normal slope, times the side's length, at three points on each inner side.
    """

    def __init__(self, system: System) -> None:
        self._system, grid, basis = system, system.mesh.grid, system.basis
        sides = [InteriorFacetBasis(grid, basis.elem, intorder=5, side=side) for side in (0, 1)]
        self._neighbours = np.array([side.tind for side in sides])
        self._lengths = sides[0].dx.sum(axis=1)
        normal = sides[0].normals.value * np.sqrt(sides[0].dx * self._lengths[:, None])
        left, right = ([(phi[0].grad * normal).sum(axis=0) for phi in side.basis] for side in sides)
        slopes = np.vstack([left, np.negative(right)]).T
        columns = np.broadcast_to(np.vstack([side.element_dofs for side in sides]).T, slopes.shape)
        starts = np.arange(0, slopes.size + 1, slopes.shape[-1])
        self.kinks = sparse.csr_array((slopes.ravel(), columns.ravel(), starts))[:, system.free]
        self._at_rim = np.isin(grid.facets[:, sides[0].find], grid.facets[:, system.mesh.rim]).any(axis=0)

    def error(self, f: float, forward: Complex, reverse: Complex) -> tuple[float, Real]:
        """The largest error in S, and each inner side's largest share, from kinks shaped (port, point)."""
        a, b = (np.sqrt((abs(k) ** 2).reshape(len(k), 3, -1).sum(axis=1)) for k in (forward, reverse))
        a = a * (SCALE * 4 * np.pi * f * MU0 * self._stiffness(f))
        return float((a @ b.T).max()), a.max(axis=0) * b.max(axis=0)

    def culprits(self, shares: Real, spared: float) -> Flags:
        """The fewest triangles to refine, if those left alone may have an error of ``spared`` in all."""
        rising = np.argsort(shares)
        marked = np.zeros(len(self._system.mesh), dtype=bool)
        marked[self._neighbours[:, rising[np.cumsum(shares[rising]) > spared]]] = True
        return marked

    def _stiffness(self, f: float) -> Real:
        """The size of the equation's coefficients. Their gyrotropic part acts only where it changes."""
        plate = self._system.plate
        c1, c2 = plate.reluctivities(f, self._system.bias)
        whole, bulk = (abs(c1) + abs(c2)) / 2, abs(c1 + c2) / 2
        if whole.ndim:
            bulk = bulk + abs(c1 - c2 - (c1 - c2).mean(axis=1, keepdims=True)) / 2
            whole, bulk = (part.mean(axis=1)[self._neighbours].max(axis=0) for part in (whole, bulk))
        return np.where(self._at_rim, whole, bulk) + abs(plate.wavenumber_squared(f)) * self._lengths**2 / 20
