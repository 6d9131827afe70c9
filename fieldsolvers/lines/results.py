"""From roots to `Waves`: units, impedances and the phase convention."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from ..arrays import Complex, Real
from ..modes import Waves
from ..units import ETA0
from .discretisation import Discretisation
from .galerkin import Galerkin
from .power import partial_powers
from .search import Roots
from .solver import Solution
from .stack import wavenumber

# dK/dn gives the Poynting power to a few (alpha/beta)². Beyond this ratio the fields are integrated.
_LOW_LOSS = 3e-4


def waves(solution: Solution, f: Real, rows: NDArray[np.intp]) -> Waves:
    """``f`` are the rising frequencies of the solution, and ``rows`` picks the user's from them."""
    problem, roots = solution.problem, solution.roots
    n, power = roots.n.copy(), roots.slope / (8 * np.pi) * (1 / ETA0 if problem.slots else ETA0)
    bound = ~solution.overtaken | (solution.setup.box_width is not None)
    if problem.stack.lossless:
        n.imag[bound] = 0
    else:
        lossy = np.flatnonzero(bound & (abs(n.imag) > _LOW_LOSS * n.real).any(axis=1))
        power[lossy] = _powers(problem, f[lossy], roots[lossy]).sum(axis=1)
    n.imag = np.minimum(n.imag, 0)

    amplitudes = problem.basis.mixing @ roots.right
    amplitudes = amplitudes * _phase_reference(amplitudes)
    adjoint = (problem.basis.mixing @ roots.left).conj()
    adjoint = adjoint * np.exp(1j * np.angle(np.sum(adjoint.conj() * amplitudes, axis=1, keepdims=True)))
    averaged = (amplitudes + adjoint) / np.linalg.norm(amplitudes + adjoint, axis=1, keepdims=True)
    impedance = 1 / (2 * power) if problem.slots else 2 * power
    return Waves(
        f=f[rows],
        gamma=(1j * n * wavenumber(f)[:, None])[rows] + 0.0,
        impedance=impedance[rows],
        amplitudes=amplitudes[rows],
        error=np.broadcast_to(solution.error[:, None], n.shape)[rows],
        _network_amplitudes=averaged[rows],
        _line_impedances=partial(_line_impedances, solution.setup, solution.level, f, roots, impedance, rows),
    )


def coefficients(problem: Galerkin, f: Real, roots: Roots) -> Complex:
    """Every basis function's weight, (frequency × mode, unknown), for unit net amplitudes."""
    modes = roots.n.shape[1]
    net = roots.right * _phase_reference(problem.basis.mixing @ roots.right)
    expansion = problem.pencil(np.repeat(f, modes), roots.n.ravel()).expansion
    return np.einsum("tij,tj->ti", expansion, net[:, :modes].swapaxes(1, 2).reshape(-1, modes))


def _phase_reference(amplitudes: Complex) -> Complex:
    """The factor that makes the first amplitude real and positive, passing over any that are next to nothing."""
    first = np.argmax(abs(amplitudes) > 1e-4, axis=1)[:, None]
    return np.exp(-1j * np.angle(np.take_along_axis(amplitudes, first, axis=1)))


def _powers(problem: Galerkin, f: Real, roots: Roots) -> Real:
    """(frequency, conductor, mode)."""
    count, conductors, modes = roots.right.shape
    if not count:
        return np.empty(roots.right.shape)
    flat = partial_powers(problem, np.repeat(f, modes), roots.n.ravel(), coefficients(problem, f, roots))
    return flat.reshape(count, modes, conductors).swapaxes(1, 2)


def _line_impedances(
    setup: Discretisation, level: int, f: Real, roots: Roots, impedance: Real, rows: NDArray[np.intp]
) -> Real:
    if len(setup.metal) == 1:
        return impedance[rows, None]
    problem = setup.problem(level)  # built again, so that a result does not hold the weights
    powers = _powers(problem, f, roots)
    shares = powers / powers.sum(axis=1, keepdims=True)
    squares = abs(problem.basis.mixing @ roots.right) ** 2
    squares[squares < 1e-12] = np.nan
    return (impedance[:, None] * (squares / shares if setup.slots else shares / squares))[rows]
